// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonUtils} from "./BsonUtils.sol";
import {IBsonEngine} from "./IBsonEngine.sol";
import {BsonDecoder} from "./internal/BsonDecoder.sol";
import {BsonEncoder} from "./internal/BsonEncoder.sol";
import {BsonMemory} from "./internal/BsonMemory.sol";
import {BSON_ARRAY, BSON_MAX_DEPTH, BSON_MAX_SIZE} from "./internal/BsonSpec.sol";

/// @notice The reference implementation of `IBsonEngine`, which documents each function.
contract BsonEngine is IBsonEngine {
    function fromBytes(bytes calldata doc) external pure returns (bytes[] memory names, bytes[] memory values) {
        BsonUtils.BsonMap[] memory fields = BsonUtils.fromBytes(doc).items;
        names = new bytes[](fields.length);
        values = new bytes[](fields.length);
        for (uint256 i; i < fields.length; ++i) {
            (names[i], values[i]) = (fields[i].name, _encode(fields[i].value));
        }
    }

    function toBytes(bytes[] calldata names, bytes[] calldata values) external pure returns (bytes memory) {
        return BsonUtils.toBytes(BsonUtils.BsonDocument(_decodeFields(names, values)));
    }

    function roundTrip(bytes calldata doc) external pure returns (bytes memory) {
        return BsonUtils.toBytes(BsonUtils.fromBytes(doc));
    }

    function sizeDocument(bytes calldata doc) external pure returns (uint32) {
        return BsonUtils.sizeDocument(BsonUtils.fromBytes(doc));
    }

    function getBsonMapValue(bytes calldata doc, bytes calldata name) external pure returns (bytes memory) {
        return _encode(BsonUtils.getBsonMapValue(BsonUtils.fromBytes(doc), name));
    }

    function appendBsonMap(bytes calldata doc, bytes calldata name, bytes calldata value)
        external
        pure
        returns (bytes memory, uint32)
    {
        BsonUtils.BsonDocument memory document = BsonUtils.fromBytes(doc);
        uint32 length = BsonUtils.appendBsonMap(document, BsonUtils.BsonMap(name, _decode(value)));
        return (BsonUtils.toBytes(document), length);
    }

    function appendBsonValue(bytes calldata array, bytes calldata value) external pure returns (bytes memory, uint32) {
        BsonUtils.BsonValue memory list = _decodeArray(array);
        uint32 length = BsonUtils.appendBsonValue(list.v_arr, _decode(value));
        return (_encode(list), length);
    }

    function appendBsonValue(bytes calldata array, bytes calldata name, bytes calldata value)
        external
        pure
        returns (bytes memory, uint32)
    {
        BsonUtils.BsonValue memory list = _decodeArray(array);
        uint32 length = BsonUtils.appendBsonValue(list.v_arr, BsonUtils.BsonMap(name, _decode(value)));
        return (_encode(list), length);
    }

    function wrapForTransmit(bytes calldata doc) external view returns (bytes memory envelope) {
        (envelope,) = BsonUtils.wrapForTransmit(BsonUtils.fromBytes(doc));
    }

    function wrapForTransmit(bytes calldata doc, uint32 version) external view returns (bytes memory envelope) {
        (envelope,) = BsonUtils.wrapForTransmit(BsonUtils.fromBytes(doc), version);
    }

    function createBsonDocument(bytes[] calldata names, bytes[] calldata values) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonDocument(_decodeFields(names, values)));
    }

    function createBsonArray(bytes[] calldata values) external pure returns (bytes memory) {
        _checkSize(_totalSize(values));
        BsonUtils.BsonValue[] memory items = new BsonUtils.BsonValue[](values.length);
        for (uint256 i; i < items.length; ++i) {
            items[i] = _decode(values[i]);
        }
        return _encode(BsonUtils.createBsonArray(items));
    }

    function createBsonInt32(int32 number) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonInt32(number));
    }

    function createBsonInt64(int64 number) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonInt64(number));
    }

    function createBsonBool(bool flag) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonBool(flag));
    }

    function createBsonNull() external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonNull());
    }

    function createBsonString(bytes calldata text) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonString(text));
    }

    function createBsonBinary(bytes calldata data) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonBinary(data));
    }

    function createBsonBinary(bytes32 word) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonBinary(word));
    }

    function createBsonAddress(address account) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonAddress(account));
    }

    function createBsonUint256(uint256 number) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonUint256(number));
    }

    function createBsonInt256(int256 number) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonInt256(number));
    }

    function createBsonDouble(bytes calldata data) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonDouble(data));
    }

    function createBsonDecimal128(int128 whole) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonDecimal128(whole));
    }

    function createBsonDecimal128(int128 whole, uint128 fraction, int8 digits) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonDecimal128(whole, fraction, digits));
    }

    function createBsonDecimal128(int128 whole, int128 fractionOrShift) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonDecimal128(whole, fractionOrShift));
    }

    function createBsonDatetime(int64 millis) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonDatetime(millis));
    }

    function createBsonDatetime(uint16 year, uint8 month, uint8 day) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonDatetime(year, month, day));
    }

    function createBsonDatetime(uint16 year, uint8 month, uint8 day, uint8 hour, uint8 minute, uint8 second, uint16 ms)
        external
        pure
        returns (bytes memory)
    {
        return _encode(BsonUtils.createBsonDatetime(year, month, day, hour, minute, second, ms));
    }

    function createBsonDatetime(bytes calldata text) external pure returns (bytes memory) {
        return _encode(BsonUtils.createBsonDatetime(text));
    }

    function isUnset(bytes calldata value) external pure returns (bool) {
        return BsonUtils.isUnset(_decode(value));
    }

    function isBsonNull(bytes calldata value) external pure returns (bool) {
        return BsonUtils.isBsonNull(_decode(value));
    }

    function getBsonBool(bytes calldata value) external pure returns (bool) {
        return BsonUtils.getBsonBool(_decode(value));
    }

    function getBsonInt32(bytes calldata value) external pure returns (int32) {
        return BsonUtils.getBsonInt32(_decode(value));
    }

    function getBsonInt64(bytes calldata value) external pure returns (int64) {
        return BsonUtils.getBsonInt64(_decode(value));
    }

    function getBsonUint256(bytes calldata value) external pure returns (uint256) {
        return BsonUtils.getBsonUint256(_decode(value));
    }

    function getBsonInt256(bytes calldata value) external pure returns (int256) {
        return BsonUtils.getBsonInt256(_decode(value));
    }

    function getBsonAddress(bytes calldata value) external pure returns (address) {
        return BsonUtils.getBsonAddress(_decode(value));
    }

    function getBsonString(bytes calldata value) external pure returns (bytes memory) {
        return BsonUtils.getBsonString(_decode(value));
    }

    function getBsonBinary(bytes calldata value) external pure returns (bytes memory) {
        return BsonUtils.getBsonBinary(_decode(value));
    }

    function getBsonDatetime(bytes calldata value) external pure returns (int64) {
        return BsonUtils.getBsonDatetime(_decode(value));
    }

    function getBsonDatetimeMDY(bytes calldata value) external pure returns (uint256, uint256, uint256) {
        return BsonUtils.getBsonDatetimeMDY(_decode(value));
    }

    function getBsonDatetimeMDYHMS(bytes calldata value)
        external
        pure
        returns (uint256, uint256, uint256, uint256, uint256, uint256, uint256)
    {
        return BsonUtils.getBsonDatetimeMDYHMS(_decode(value));
    }

    function getDecimal128RawValue(bytes calldata value) external pure returns (int128, int8) {
        return BsonUtils.getDecimal128RawValue(_decode(value));
    }

    function getDecimal128(bytes calldata value) external pure returns (int128, uint128, int8) {
        return BsonUtils.getDecimal128(_decode(value));
    }

    function compareDecimal128(bytes calldata left, bytes calldata right) external pure returns (int256) {
        BsonUtils.BsonValue memory first = _decode(left);
        return BsonUtils.compareDecimal128(first, _decode(right));
    }

    function getDoubleParts(bytes calldata value) external pure returns (int64, int16) {
        return BsonUtils.getDoubleParts(_decode(value));
    }

    function getDoubleFixed(bytes calldata value, uint8 decimals) external pure returns (int256) {
        return BsonUtils.getDoubleFixed(_decode(value), decimals);
    }

    function isLeap(uint16 year) external pure returns (bool) {
        return BsonUtils.isLeap(year);
    }

    function mdyhmsToMillis(uint16 year, uint8 month, uint8 day, uint8 hour, uint8 minute, uint8 second, uint16 ms)
        external
        pure
        returns (int64)
    {
        return BsonUtils.mdyhmsToMillis(year, month, day, hour, minute, second, ms);
    }

    function millisToStruct(int64 millis) external pure returns (BsonUtils.DateTime memory) {
        return BsonUtils.millisToStruct(millis);
    }

    function floorDiv(int64 dividend, int64 divisor) external pure returns (int64) {
        return BsonUtils.floorDiv(dividend, divisor);
    }

    function floorMod(int64 dividend, int64 divisor) external pure returns (int64) {
        return BsonUtils.floorMod(dividend, divisor);
    }

    function uintToString(uint256 number) external pure returns (bytes memory) {
        return BsonUtils.uintToString(number);
    }

    /// @dev Reads a value as the one nameless field of a document, which does not count as a level.
    function _decode(bytes calldata value) private pure returns (BsonUtils.BsonValue memory unset) {
        if (value.length == 0) return unset;
        bytes memory document = bytes.concat(bytes4(0), value[0], bytes1(0), value[1:], bytes1(0));
        BsonMemory.storeInt32(BsonMemory.dataOf(document), document.length);
        BsonUtils.BsonDocument memory holder;
        BsonDecoder.decode(document, holder, BsonMemory.opaque(BSON_MAX_DEPTH + 1));
        if (holder.items.length != 1) revert InvalidLength(0);
        return holder.items[0].value;
    }

    function _encode(BsonUtils.BsonValue memory value) private pure returns (bytes memory) {
        if (BsonUtils.isUnset(value)) return "";
        BsonUtils.BsonMap[] memory holder = new BsonUtils.BsonMap[](1);
        holder[0].value = value;
        bytes memory document = BsonEncoder.encode(holder, BsonMemory.opaque(BSON_MAX_DEPTH + 1));
        // The type byte takes the place of the empty name's terminator.
        document[5] = value.typ;
        uint256 base = BsonMemory.dataOf(document);
        return BsonMemory.copy(base + 5, base + document.length - 1);
    }

    /// @dev An unset value reads as an empty array.
    function _decodeArray(bytes calldata array) private pure returns (BsonUtils.BsonValue memory list) {
        list = _decode(array);
        if (!BsonUtils.isUnset(list) && uint8(list.typ) != BSON_ARRAY) revert WrongType(0);
        list.typ = bytes1(uint8(BSON_ARRAY));
    }

    function _decodeFields(bytes[] calldata names, bytes[] calldata values)
        private
        pure
        returns (BsonUtils.BsonMap[] memory fields)
    {
        _checkSize(_totalSize(names) + _totalSize(values));
        if (names.length != values.length) revert InvalidLength(0);
        fields = new BsonUtils.BsonMap[](names.length);
        for (uint256 i; i < fields.length; ++i) {
            fields[i] = BsonUtils.BsonMap(names[i], _decode(values[i]));
        }
    }

    /// @dev Items may overlap in calldata, so a small call could stand for a great deal of work.
    function _totalSize(bytes[] calldata list) private pure returns (uint256 size) {
        for (uint256 i; i < list.length; ++i) {
            size += list[i].length;
        }
    }

    function _checkSize(uint256 size) private pure {
        if (size > BSON_MAX_SIZE) revert TooLarge(0);
    }
}
