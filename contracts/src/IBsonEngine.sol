// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonUtils} from "./BsonUtils.sol";
import {IBsonErrors} from "./IBsonErrors.sol";

/// @notice `BsonUtils` behind an ABI. The contract `BsonEngine` and the crate `evm-bson-abi` give the same bytes
/// for every call, revert data included.
/// @dev A document crosses as its BSON bytes. A value crosses as its type byte and then its payload, and empty
/// bytes mean unset. An error in a value gives its offset as if it were the nameless first field of a document.
interface IBsonEngine is IBsonErrors {
    /// @notice A document's top-level names and values.
    function fromBytes(bytes calldata doc) external pure returns (bytes[] memory names, bytes[] memory values);

    /// @notice The document of these names and values.
    function toBytes(bytes[] calldata names, bytes[] calldata values) external pure returns (bytes memory);

    /// @notice `toBytes(fromBytes(doc))`.
    function roundTrip(bytes calldata doc) external pure returns (bytes memory);

    /// @notice The length of `roundTrip(doc)`.
    function sizeDocument(bytes calldata doc) external pure returns (uint32);

    /// @notice The first value of this name, or unset.
    function getBsonMapValue(bytes calldata doc, bytes calldata name) external pure returns (bytes memory);

    /// @notice The document with one more field, and its count of fields.
    function appendBsonMap(bytes calldata doc, bytes calldata name, bytes calldata value)
        external
        pure
        returns (bytes memory, uint32);

    /// @notice The array value with one more item, and its count of items.
    function appendBsonValue(bytes calldata array, bytes calldata value) external pure returns (bytes memory, uint32);

    /// @notice The array value with one more document of one field, and its count of items.
    function appendBsonValue(bytes calldata array, bytes calldata name, bytes calldata value)
        external
        pure
        returns (bytes memory, uint32);

    /// @notice The document in an envelope with its hash and the current block.
    function wrapForTransmit(bytes calldata doc) external view returns (bytes memory envelope);

    /// @notice The same envelope, with a version.
    function wrapForTransmit(bytes calldata doc, uint32 version) external view returns (bytes memory envelope);

    /// @notice A document value.
    function createBsonDocument(bytes[] calldata names, bytes[] calldata values) external pure returns (bytes memory);

    /// @notice An array value.
    function createBsonArray(bytes[] calldata values) external pure returns (bytes memory);

    /// @notice An int32.
    function createBsonInt32(int32 number) external pure returns (bytes memory);

    /// @notice An int64.
    function createBsonInt64(int64 number) external pure returns (bytes memory);

    /// @notice A boolean.
    function createBsonBool(bool flag) external pure returns (bytes memory);

    /// @notice A null.
    function createBsonNull() external pure returns (bytes memory);

    /// @notice A string.
    function createBsonString(bytes calldata text) external pure returns (bytes memory);

    /// @notice A binary.
    function createBsonBinary(bytes calldata data) external pure returns (bytes memory);

    /// @notice A binary of 32 bytes.
    function createBsonBinary(bytes32 word) external pure returns (bytes memory);

    /// @notice An address.
    function createBsonAddress(address account) external pure returns (bytes memory);

    /// @notice A uint256.
    function createBsonUint256(uint256 number) external pure returns (bytes memory);

    /// @notice An int256.
    function createBsonInt256(int256 number) external pure returns (bytes memory);

    /// @notice A double from its 8 bytes.
    function createBsonDouble(bytes calldata data) external pure returns (bytes memory);

    /// @notice A whole decimal.
    function createBsonDecimal128(int128 whole) external pure returns (bytes memory);

    /// @notice A decimal: `(222, 11, 4)` is 222.0011.
    function createBsonDecimal128(int128 whole, uint128 fraction, int8 digits) external pure returns (bytes memory);

    /// @notice A decimal: `(223, 77)` and `(22377, -2)` are 223.77.
    function createBsonDecimal128(int128 whole, int128 fractionOrShift) external pure returns (bytes memory);

    /// @notice A datetime from milliseconds since 1970.
    function createBsonDatetime(int64 millis) external pure returns (bytes memory);

    /// @notice A datetime at midnight UTC.
    function createBsonDatetime(uint16 year, uint8 month, uint8 day) external pure returns (bytes memory);

    /// @notice A datetime from its calendar fields.
    function createBsonDatetime(uint16 year, uint8 month, uint8 day, uint8 hour, uint8 minute, uint8 second, uint16 ms)
        external
        pure
        returns (bytes memory);

    /// @notice A datetime from text.
    function createBsonDatetime(bytes calldata text) external pure returns (bytes memory);

    /// @notice Whether there is no value at all.
    function isUnset(bytes calldata value) external pure returns (bool);

    /// @notice Whether the value is a null.
    function isBsonNull(bytes calldata value) external pure returns (bool);

    /// @notice A boolean.
    function getBsonBool(bytes calldata value) external pure returns (bool);

    /// @notice An int32, int64 or datetime that fits.
    function getBsonInt32(bytes calldata value) external pure returns (int32);

    /// @notice An int32, int64 or datetime.
    function getBsonInt64(bytes calldata value) external pure returns (int64);

    /// @notice Any integer that is not negative.
    function getBsonUint256(bytes calldata value) external pure returns (uint256);

    /// @notice Any integer that fits.
    function getBsonInt256(bytes calldata value) external pure returns (int256);

    /// @notice An address, or a plain binary of 20 bytes.
    function getBsonAddress(bytes calldata value) external pure returns (address);

    /// @notice A string or a binary.
    function getBsonString(bytes calldata value) external pure returns (bytes memory);

    /// @notice A binary of any subtype.
    function getBsonBinary(bytes calldata value) external pure returns (bytes memory);

    /// @notice Milliseconds since 1970.
    function getBsonDatetime(bytes calldata value) external pure returns (int64);

    /// @notice The year, month and day.
    function getBsonDatetimeMDY(bytes calldata value) external pure returns (uint256, uint256, uint256);

    /// @notice The calendar fields, from year to millisecond.
    function getBsonDatetimeMDYHMS(bytes calldata value)
        external
        pure
        returns (uint256, uint256, uint256, uint256, uint256, uint256, uint256);

    /// @notice A decimal's coefficient and exponent.
    function getDecimal128RawValue(bytes calldata value) external pure returns (int128, int8);

    /// @notice A decimal's whole part, fraction and count of digits.
    function getDecimal128(bytes calldata value) external pure returns (int128, uint128, int8);

    /// @notice -1, 0 or 1, by exact value.
    function compareDecimal128(bytes calldata left, bytes calldata right) external pure returns (int256);

    /// @notice A double's odd mantissa and power of two.
    function getDoubleParts(bytes calldata value) external pure returns (int64, int16);

    /// @notice A double times `10^decimals`, exactly.
    function getDoubleFixed(bytes calldata value, uint8 decimals) external pure returns (int256);

    /// @notice Whether the year has a 29 February.
    function isLeap(uint16 year) external pure returns (bool);

    /// @notice Milliseconds since 1970.
    function mdyhmsToMillis(uint16 year, uint8 month, uint8 day, uint8 hour, uint8 minute, uint8 second, uint16 ms)
        external
        pure
        returns (int64);

    /// @notice The calendar fields of an instant.
    function millisToStruct(int64 millis) external pure returns (BsonUtils.DateTime memory);

    /// @notice Division that rounds toward minus infinity.
    function floorDiv(int64 dividend, int64 divisor) external pure returns (int64);

    /// @notice The remainder of `floorDiv`.
    function floorMod(int64 dividend, int64 divisor) external pure returns (int64);

    /// @notice The decimal digits of a number.
    function uintToString(uint256 number) external pure returns (bytes memory);
}
