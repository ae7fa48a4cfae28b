// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IBsonErrors} from "./IBsonErrors.sol";
import {BsonCalendar} from "./internal/BsonCalendar.sol";
import {BsonDecoder} from "./internal/BsonDecoder.sol";
import {BsonEncoder} from "./internal/BsonEncoder.sol";
import {BsonMemory} from "./internal/BsonMemory.sol";
import {BsonNumbers} from "./internal/BsonNumbers.sol";
import "./internal/BsonSpec.sol";

/// @notice BSON as a tree of structs that a contract can build, read and change.
/// @dev To read a few fields or to write a document once, `BsonReader` and `BsonWriter` cost far less.
/// A getter reads an unset value as zero or empty, and reverts with `WrongType` on another type.
library BsonUtils {
    /// @dev `typ` is the BSON type byte, and zero means unset.
    /// `v_int` holds an integer, a datetime, a boolean, or a binary's subtype.
    /// `v_str` holds text, a binary's bytes, or the whole payload of any other type.
    /// `v_doc` holds a document, or the scope of code.
    struct BsonValue {
        bytes1 typ;
        int256 v_int;
        bytes v_str;
        BsonArray v_arr;
        BsonDocument v_doc;
    }

    struct BsonMap {
        bytes name;
        BsonValue value;
    }

    struct BsonDocument {
        BsonMap[] items;
    }

    struct BsonArray {
        BsonValue[] items;
    }

    struct DateTime {
        uint16 v_year;
        uint8 v_month;
        uint8 v_day;
        uint8 v_hour;
        uint8 v_minute;
        uint8 v_second;
        uint16 v_ms;
    }

    // Documents

    /// @notice Reads a document into a copy. Checks all structure, but neither UTF-8 nor duplicate names.
    function fromBytes(bytes memory data) internal pure returns (BsonDocument memory document) {
        BsonDecoder.decode(data, document, BsonMemory.opaque(BSON_MAX_DEPTH));
    }

    /// @notice Writes a document. Skips unset values, and reverts on a zero byte in a name.
    function toBytes(BsonDocument memory document) internal pure returns (bytes memory) {
        return BsonEncoder.encode(document.items, BsonMemory.opaque(BSON_MAX_DEPTH));
    }

    /// @notice The length of `toBytes`, at the same cost.
    function sizeDocument(BsonDocument memory document) internal pure returns (uint32) {
        return uint32(toBytes(document).length);
    }

    /// @notice The first value of this name, or an unset one. It is the document's own value, not a copy.
    function getBsonMapValue(BsonDocument memory document, bytes memory name)
        internal
        pure
        returns (BsonValue memory unset)
    {
        bytes32 wanted = keccak256(name);
        for (uint256 i; i < document.items.length; ++i) {
            BsonMap memory field = document.items[i];
            if (keccak256(field.name) == wanted && field.value.typ != 0) return field.value;
        }
        return unset;
    }

    /// @notice Adds a field, even if its name is taken, and returns the new length. Copies the list of fields.
    function appendBsonMap(BsonDocument memory document, BsonMap memory field) internal pure returns (uint32) {
        // Both lists are laid out alike.
        BsonArray memory array;
        BsonValue memory value = field.value;
        assembly ("memory-safe") {
            array := document
            value := field
        }
        return appendBsonValue(array, value);
    }

    /// @notice Adds an item and returns the new length. Copies the list of items.
    /// @dev The list never grows in place, because the caller may hold it or share it with another value.
    function appendBsonValue(BsonArray memory array, BsonValue memory value) internal pure returns (uint32 length) {
        assembly ("memory-safe") {
            let items := mload(0x40)
            length := add(mload(mload(array)), 1)
            let size := shl(5, length)
            mcopy(items, mload(array), size)
            mstore(items, length)
            mstore(array, items)
            items := add(items, size)
            mstore(items, value)
            mstore(0x40, add(items, 32))
        }
    }

    /// @notice Adds a document of one field and returns the new length.
    function appendBsonValue(BsonArray memory array, BsonMap memory field) internal pure returns (uint32) {
        return appendBsonValue(array, createBsonDocument(field));
    }

    /// @notice The document in an envelope with its hash and the current block, and the gas that this took.
    function wrapForTransmit(BsonDocument memory document) internal view returns (bytes memory, uint256) {
        return wrapForTransmit(document, 0);
    }

    /// @notice As above, with a version that must fit int32. Version zero is not written.
    function wrapForTransmit(BsonDocument memory document, uint32 version)
        internal
        view
        returns (bytes memory envelope, uint256 gasUsed)
    {
        uint256 gasBefore = gasleft();
        bytes memory payload = toBytes(document);
        // forge-lint: disable-next-line(block-timestamp)
        if ((block.number | block.timestamp) >> 63 != 0 || version >> 31 != 0) revert IBsonErrors.OutOfRange(0);
        BsonMap[] memory fields = new BsonMap[](5);
        fields[0] = BsonMap("payload", createBsonBinary(payload));
        fields[1] = BsonMap("keccak256", createBsonBinary(keccak256(payload)));
        fields[2] = BsonMap("blockNum", _number(BSON_INT64, int256(block.number)));
        fields[3] = BsonMap("blockTimestamp", _number(BSON_INT64, int256(block.timestamp)));
        if (version != 0) fields[4] = BsonMap("version", createBsonInt32(int32(version)));
        envelope = toBytes(BsonDocument(fields));
        gasUsed = gasBefore - gasleft();
    }

    // Making values. Each keeps the bytes or the list that it is given, without a copy.

    /// @notice A document of these fields.
    function createBsonDocument(BsonMap[] memory fields) internal pure returns (BsonValue memory value) {
        value.typ = bytes1(uint8(BSON_DOCUMENT));
        value.v_doc.items = fields;
    }

    /// @notice A document of one field.
    function createBsonDocument(BsonMap memory field) internal pure returns (BsonValue memory value) {
        value.typ = bytes1(uint8(BSON_DOCUMENT));
        appendBsonMap(value.v_doc, field);
    }

    /// @notice An array of these items.
    function createBsonArray(BsonValue[] memory items) internal pure returns (BsonValue memory value) {
        value.typ = bytes1(uint8(BSON_ARRAY));
        value.v_arr.items = items;
    }

    /// @notice An int32.
    function createBsonInt32(int32 number) internal pure returns (BsonValue memory value) {
        value.typ = bytes1(uint8(BSON_INT32));
        value.v_int = number;
    }

    /// @notice An int64.
    function createBsonInt64(int64 number) internal pure returns (BsonValue memory) {
        return _number(BSON_INT64, number);
    }

    /// @notice A boolean.
    function createBsonBool(bool flag) internal pure returns (BsonValue memory) {
        return _number(BSON_BOOLEAN, flag ? int256(1) : int256(0));
    }

    /// @notice A null, which is set.
    function createBsonNull() internal pure returns (BsonValue memory) {
        return _number(BSON_NULL, 0);
    }

    /// @notice A string. Its UTF-8 is not checked.
    function createBsonString(bytes memory text) internal pure returns (BsonValue memory) {
        return _bytes(BSON_STRING, 0, text);
    }

    /// @notice A binary of subtype 0.
    function createBsonBinary(bytes memory data) internal pure returns (BsonValue memory) {
        return _bytes(BSON_BINARY, 0, data);
    }

    /// @notice A binary of subtype 0, 32 bytes long.
    function createBsonBinary(bytes32 word) internal pure returns (BsonValue memory) {
        return _bytes(BSON_BINARY, 0, abi.encode(word));
    }

    /// @notice An address: a binary of subtype 0xE2.
    function createBsonAddress(address account) internal pure returns (BsonValue memory) {
        return _bytes(BSON_BINARY, BSON_SUBTYPE_ADDRESS, abi.encodePacked(account));
    }

    /// @notice A uint256: a binary of subtype 0xE0.
    function createBsonUint256(uint256 number) internal pure returns (BsonValue memory) {
        return _bytes(BSON_BINARY, BSON_SUBTYPE_UINT256, abi.encode(number));
    }

    /// @notice An int256: a binary of subtype 0xE1.
    function createBsonInt256(int256 number) internal pure returns (BsonValue memory) {
        return _bytes(BSON_BINARY, BSON_SUBTYPE_INT256, abi.encode(number));
    }

    /// @notice A double from exactly 8 little-endian bytes.
    function createBsonDouble(bytes memory data) internal pure returns (BsonValue memory) {
        if (data.length != 8) revert IBsonErrors.InvalidLength(0);
        return _bytes(BSON_DOUBLE, 0, data);
    }

    /// @notice A whole number as a decimal. In every form, more than 34 digits revert.
    function createBsonDecimal128(int128 whole) internal pure returns (BsonValue memory) {
        return createBsonDecimal128(whole, 0, 0);
    }

    /// @notice `(222, 11, 4)` is 222.0011 and `(-5, 25, 2)` is -5.25. With negative `digits`, `whole` is already
    /// shifted: `(22233, 0, -2)` is 222.33.
    function createBsonDecimal128(int128 whole, uint128 fraction, int8 digits)
        internal
        pure
        returns (BsonValue memory)
    {
        int256 shift = digits < 0 ? int8(0) : digits;
        // A uint128 has at most 39 digits.
        if (shift < 39 && fraction >= 10 ** uint256(shift)) revert IBsonErrors.InvalidDecimal();
        uint256 shifted = BsonNumbers.shiftDecimal(BsonNumbers.abs(whole), shift, 0);
        if (shifted > type(uint128).max) revert IBsonErrors.OutOfRange(0);
        int256 coefficient = BsonNumbers.withSign(whole < 0, shifted + fraction, 0);
        bytes16 packed = BsonNumbers.packDecimal(coefficient, -int256(BsonNumbers.abs(digits)));
        return _bytes(BSON_DECIMAL128, 0, abi.encodePacked(packed));
    }

    /// @notice `(223, 77)` is 223.77. A negative second argument is a shift: `(23377, -2)` is 233.77.
    function createBsonDecimal128(int128 whole, int128 fractionOrShift) internal pure returns (BsonValue memory) {
        if (fractionOrShift < 0) return createBsonDecimal128(whole, 0, _toInt8(fractionOrShift));
        int8 digits = 0;
        for (int256 rest = fractionOrShift; rest != 0; rest /= 10) {
            ++digits;
        }
        return createBsonDecimal128(whole, uint128(fractionOrShift), digits);
    }

    /// @notice A datetime from milliseconds since 1970.
    function createBsonDatetime(int64 millis) internal pure returns (BsonValue memory) {
        return _number(BSON_DATETIME, millis);
    }

    /// @notice A datetime at midnight UTC.
    function createBsonDatetime(uint16 year, uint8 month, uint8 day) internal pure returns (BsonValue memory) {
        return _number(BSON_DATETIME, BsonCalendar.midnight(year, month, day));
    }

    /// @notice A datetime from its calendar fields, as `mdyhmsToMillis` reads them.
    function createBsonDatetime(uint16 year, uint8 month, uint8 day, uint8 hour, uint8 minute, uint8 second, uint16 ms)
        internal
        pure
        returns (BsonValue memory)
    {
        return createBsonDatetime(mdyhmsToMillis(year, month, day, hour, minute, second, ms));
    }

    /// @notice Reads `YYYYMMDD`, `YYYY-MM-DD` or `YYYY-MM-DDThh:mm:ss[.sss][Z]`; also `/` for `-`, a space for `T`.
    function createBsonDatetime(bytes memory text) internal pure returns (BsonValue memory) {
        return _number(BSON_DATETIME, BsonCalendar.parse(text));
    }

    // Reading values

    /// @notice Whether there is no value at all.
    function isUnset(BsonValue memory value) internal pure returns (bool) {
        return value.typ == 0;
    }

    /// @notice Whether the field has no value at all.
    function isUnset(BsonMap memory field) internal pure returns (bool) {
        return field.value.typ == 0;
    }

    /// @notice Whether the value is a BSON null.
    function isBsonNull(BsonValue memory value) internal pure returns (bool) {
        return uint8(value.typ) == BSON_NULL;
    }

    /// @notice A boolean.
    function getBsonBool(BsonValue memory value) internal pure returns (bool) {
        return _isSetTo(value, BSON_BOOLEAN) && value.v_int != 0;
    }

    /// @notice An int32, int64 or datetime that fits.
    function getBsonInt32(BsonValue memory value) internal pure returns (int32 number) {
        int64 wide = getBsonInt64(value);
        number = int32(wide);
        if (number != wide) revert IBsonErrors.OutOfRange(0);
    }

    /// @notice An int32, int64 or datetime.
    function getBsonInt64(BsonValue memory value) internal pure returns (int64 number) {
        uint256 typ = uint8(value.typ);
        if (typ != BSON_INT32 && typ != BSON_INT64 && !_isSetTo(value, BSON_DATETIME)) return 0;
        number = int64(value.v_int);
        if (number != value.v_int) revert IBsonErrors.OutOfRange(0);
    }

    /// @notice Any of the four integer types, if it is not negative.
    function getBsonUint256(BsonValue memory value) internal pure returns (uint256) {
        if (_isBinary(value, BSON_SUBTYPE_UINT256, 32)) return uint256(bytes32(value.v_str));
        int256 number = getBsonInt256(value);
        if (number < 0) revert IBsonErrors.OutOfRange(0);
        return uint256(number);
    }

    /// @notice Any of the four integer types, if it fits.
    function getBsonInt256(BsonValue memory value) internal pure returns (int256) {
        uint256 word = uint256(bytes32(value.v_str));
        if (_isBinary(value, BSON_SUBTYPE_INT256, 32)) return int256(word);
        if (_isBinary(value, BSON_SUBTYPE_UINT256, 32)) return BsonNumbers.withSign(false, word, 0);
        if (uint8(value.typ) == BSON_DATETIME) revert IBsonErrors.WrongType(0);
        return getBsonInt64(value);
    }

    /// @notice An address, or a plain binary of 20 bytes.
    function getBsonAddress(BsonValue memory value) internal pure returns (address) {
        if (value.typ == 0) return address(0);
        if (!_isBinary(value, BSON_SUBTYPE_ADDRESS, 20) && !_isBinary(value, 0, 20)) revert IBsonErrors.WrongType(0);
        return address(bytes20(value.v_str));
    }

    /// @notice A string or a binary, not copied.
    function getBsonString(BsonValue memory value) internal pure returns (bytes memory) {
        return uint8(value.typ) == BSON_STRING ? value.v_str : getBsonBinary(value);
    }

    /// @notice A binary of any subtype, not copied.
    function getBsonBinary(BsonValue memory value) internal pure returns (bytes memory data) {
        if (_isSetTo(value, BSON_BINARY)) data = value.v_str;
    }

    /// @notice Milliseconds since 1970, from a datetime, an int64 or an int32.
    function getBsonDatetime(BsonValue memory value) internal pure returns (int64) {
        return getBsonInt64(value);
    }

    /// @notice The year, month and day, in this order despite the name.
    function getBsonDatetimeMDY(BsonValue memory value) internal pure returns (uint256, uint256, uint256) {
        DateTime memory date = millisToStruct(getBsonInt64(value));
        return (date.v_year, date.v_month, date.v_day);
    }

    /// @notice The year, month, day, hour, minute, second and millisecond.
    function getBsonDatetimeMDYHMS(BsonValue memory value)
        internal
        pure
        returns (uint256, uint256, uint256, uint256, uint256, uint256, uint256)
    {
        DateTime memory date = millisToStruct(getBsonInt64(value));
        return (date.v_year, date.v_month, date.v_day, date.v_hour, date.v_minute, date.v_second, date.v_ms);
    }

    /// @notice The signed coefficient and the exponent: 107.78 is `(10778, -2)`.
    function getDecimal128RawValue(BsonValue memory value) internal pure returns (int128, int8) {
        (int256 coefficient, int256 exponent) = BsonNumbers.decimalParts(_decimalBits(value), 0);
        return (int128(coefficient), _toInt8(exponent));
    }

    /// @notice The whole part, the fraction and its digit count: 107.78 is `(107, 78, 2)`. Between -1 and 0 these
    /// cannot hold the sign, so it reverts with `SignLost`.
    function getDecimal128(BsonValue memory value) internal pure returns (int128 whole, uint128 fraction, int8 digits) {
        (int256 coefficient, int256 exponent) = getDecimal128RawValue(value);
        uint256 magnitude = BsonNumbers.abs(coefficient);
        if (exponent < 0) {
            digits = _toInt8(-exponent);
            // A coefficient has at most 34 digits, so any larger scale gives the same parts.
            uint256 scale = 10 ** uint256(exponent < -34 ? int256(34) : -exponent);
            (magnitude, fraction) = (magnitude / scale, uint128(magnitude % scale));
            if (magnitude == 0 && coefficient < 0) revert IBsonErrors.SignLost("getDecimal128RawValue");
        } else {
            magnitude = BsonNumbers.shiftDecimal(magnitude, exponent, 0);
            if (magnitude >> 127 != 0) revert IBsonErrors.OutOfRange(0);
        }
        whole = int128(BsonNumbers.withSign(coefficient < 0, magnitude, 0));
    }

    /// @notice -1, 0 or 1 by exact value, so 1.0 equals 1.00. Reverts on NaN.
    function compareDecimal128(BsonValue memory left, BsonValue memory right) internal pure returns (int256) {
        return BsonNumbers.compareDecimals(_decimalBits(left), _decimalBits(right));
    }

    /// @notice A double as `mantissa * 2^exponent`, with an odd mantissa: 1.5 is `(3, -1)`. Zero is `(0, 0)`.
    function getDoubleParts(BsonValue memory value) internal pure returns (int64, int16) {
        (int256 mantissa, int256 exponent) = BsonNumbers.doubleParts(_doubleBits(value), 0);
        return (int64(mantissa), int16(exponent));
    }

    /// @notice A double times `10^decimals`, exactly: 1.5 with 2 decimals is 150, and 0.1 reverts with `Inexact`.
    function getDoubleFixed(BsonValue memory value, uint8 decimals) internal pure returns (int256) {
        (bool isNegative, uint256 magnitude) = BsonNumbers.scaleDouble(_doubleBits(value), decimals, 0);
        return BsonNumbers.withSign(isNegative, magnitude, 0);
    }

    // Dates and arithmetic

    /// @notice Whether the year has a 29 February.
    function isLeap(uint16 year) internal pure returns (bool) {
        return BsonCalendar.isLeap(year);
    }

    /// @notice Milliseconds since 1970. Hour 24 and minute or second 60 roll over; other impossible dates revert.
    function mdyhmsToMillis(uint16 year, uint8 month, uint8 day, uint8 hour, uint8 minute, uint8 second, uint16 ms)
        internal
        pure
        returns (int64)
    {
        // Year 65535 ends below 2^51 milliseconds.
        unchecked {
            return int64(BsonCalendar.midnight(year, month, day) + BsonCalendar.timeOfDay(hour, minute, second, ms));
        }
    }

    /// @notice The calendar fields of an instant in years 0 to 65535.
    function millisToStruct(int64 millis) internal pure returns (DateTime memory) {
        return BsonCalendar.split(millis);
    }

    /// @notice Division that rounds toward minus infinity.
    function floorDiv(int64 dividend, int64 divisor) internal pure returns (int64) {
        int256 quotient = (int256(dividend) - floorMod(dividend, divisor)) / divisor;
        if (quotient > type(int64).max) revert IBsonErrors.OutOfRange(0);
        return int64(quotient);
    }

    /// @notice The remainder of `floorDiv`, which has the divisor's sign.
    function floorMod(int64 dividend, int64 divisor) internal pure returns (int64 remainder) {
        if (divisor == 0) revert IBsonErrors.DivisionByZero();
        remainder = dividend % divisor;
        if (remainder != 0 && (remainder < 0) != (divisor < 0)) remainder += divisor;
    }

    /// @notice The decimal digits of a number.
    function uintToString(uint256 number) internal pure returns (bytes memory) {
        uint256 start = BsonMemory.dataOf(new bytes(79));
        return BsonMemory.copy(start, BsonMemory.storeDigits(start, number));
    }

    function _number(uint256 typ, int256 number) private pure returns (BsonValue memory value) {
        value.typ = bytes1(uint8(typ));
        value.v_int = number;
    }

    function _bytes(uint256 typ, uint256 subtype, bytes memory data) private pure returns (BsonValue memory value) {
        value.typ = bytes1(uint8(typ));
        value.v_int = int256(subtype);
        value.v_str = data;
    }

    /// @dev False if the value is unset; reverts if it has another type.
    function _isSetTo(BsonValue memory value, uint256 typ) private pure returns (bool isSet) {
        isSet = value.typ != 0;
        if (isSet && uint8(value.typ) != typ) revert IBsonErrors.WrongType(0);
    }

    function _isBinary(BsonValue memory value, uint256 subtype, uint256 length) private pure returns (bool) {
        return uint8(value.typ) == BSON_BINARY && uint256(value.v_int) == subtype && value.v_str.length == length;
    }

    function _decimalBits(BsonValue memory value) private pure returns (uint256) {
        if (!_isSetTo(value, BSON_DECIMAL128)) return BsonNumbers.ZERO_DECIMAL;
        if (value.v_str.length != 16) revert IBsonErrors.InvalidLength(0);
        return BsonMemory.uint128At(BsonMemory.dataOf(value.v_str));
    }

    function _doubleBits(BsonValue memory value) private pure returns (uint64) {
        if (!_isSetTo(value, BSON_DOUBLE)) return 0;
        if (value.v_str.length != 8) revert IBsonErrors.InvalidLength(0);
        return uint64(uint256(BsonMemory.int64At(BsonMemory.dataOf(value.v_str))));
    }

    function _toInt8(int256 number) private pure returns (int8) {
        if (number != int8(number)) revert IBsonErrors.OutOfRange(0);
        return int8(number);
    }
}
