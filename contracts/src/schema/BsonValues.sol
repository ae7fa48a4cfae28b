// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonAny} from "../BsonAny.sol";
import "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonNumbers} from "../internal/BsonNumbers.sol";
import "../internal/BsonSpec.sol";
import {BsonValidator} from "../internal/BsonValidator.sol";
import {BsonCursor} from "./BsonCursor.sol";
import {BsonUsual} from "./BsonUsual.sol";

/// @notice Reads the value at a cursor by the rule of a schema, which is that of `Schema.decode` in JavaScript.
/// @dev A function that records a fault returns a value that means nothing. Only the first fault counts, so each
/// checks the type first, and may then go on regardless. Addresses are below 2^32, so no sum of them overflows.
library BsonValues {
    /// @dev Records a fault at the element, and returns a position where nothing matches.
    function fail(BsonCursor memory field, uint256 kind) internal pure returns (uint256) {
        return field.input.fail(kind | field.start);
    }

    function isNull(BsonCursor memory field) internal pure returns (bool) {
        return _type(field) == BSON_NULL;
    }

    function asBool(BsonCursor memory field) internal pure returns (bool) {
        _expect(field, _type(field) == BSON_BOOLEAN);
        return BsonUsual.byteAt(field.payload) == 1;
    }

    /// @dev A datetime that a JavaScript `Date` can hold. JavaScript gives any other another type.
    function asDate(BsonCursor memory field) internal pure returns (int64) {
        int256 millis = BsonMemory.int64At(field.payload);
        _expect(field, _type(field) == BSON_DATETIME && BsonNumbers.abs(millis) <= BSON_MAX_DATE);
        return int64(millis);
    }

    function asObjectId(BsonCursor memory field) internal pure returns (bytes12) {
        _expect(field, _type(field) == BSON_OBJECT_ID);
        return bytes12(BsonUsual.wordAt(field.payload));
    }

    function asUuid(BsonCursor memory field) internal pure returns (bytes16) {
        _expect(field, _isBinary(field, BSON_UUID_HEADER));
        return bytes16(_binaryWord(field));
    }

    /// @dev An address, or a plain binary of 20 bytes.
    function asAddress(BsonCursor memory field) internal pure returns (address) {
        _expect(field, _isBinary(field, BSON_ADDRESS_HEADER) || _isBinary(field, BSON_PLAIN_20_HEADER));
        return address(bytes20(_binaryWord(field)));
    }

    function asString(BsonCursor memory field, uint256 max) internal pure returns (string memory text) {
        if (_type(field) == BSON_STRING) (text,) = BsonUsual.readString(field.payload, field.input);
        else fail(field, BSON_WRONG_TYPE);
        if (bytes(text).length > max) fail(field, BSON_OUT_OF_RANGE);
    }

    /// @dev A binary of subtype 0, of `least` to `most` bytes.
    function asBytes(BsonCursor memory field, uint256 least, uint256 most) internal pure returns (bytes memory data) {
        bool isPlain = _type(field) == BSON_BINARY && BsonUsual.byteAt(field.payload + 4) == 0;
        if (isPlain) (data,) = BsonUsual.readBytes(field.payload);
        else fail(field, BSON_WRONG_TYPE);
        if (data.length < least || data.length > most) fail(field, BSON_OUT_OF_RANGE);
    }

    /// @dev Any whole number that fits an integer of this many bits.
    function asInt(BsonCursor memory field, uint256 bits) internal pure returns (int256) {
        (bool isNegative, uint256 magnitude, int256 exponent) = _number(field, BSON_INEXACT);
        return _signed(field, isNegative, _shifted(field, magnitude, exponent), bits);
    }

    /// @dev Any whole number that fits an unsigned integer of this many bits.
    function asUint(BsonCursor memory field, uint256 bits) internal pure returns (uint256 value) {
        (bool isNegative, uint256 magnitude, int256 exponent) = _number(field, BSON_INEXACT);
        value = _shifted(field, magnitude, exponent);
        if (isNegative || value >> bits != 0) fail(field, BSON_OUT_OF_RANGE);
    }

    /// @dev A decimal, or a whole number that a decimal could hold, in units of `10^-scale`.
    function asAmount(BsonCursor memory field, uint8 scale) internal pure returns (int256) {
        (bool isNegative, uint256 magnitude, int256 exponent) = _number(field, BSON_WRONG_TYPE);
        (uint256 coefficient,) = BsonNumbers.trimToDecimal(magnitude);
        if (!BsonNumbers.fitsDecimal(coefficient)) fail(field, BSON_INEXACT);
        unchecked {
            return _signed(field, isNegative, _shifted(field, magnitude, exponent + int256(uint256(scale))), 256);
        }
    }

    /// @dev Any valid value.
    function asAny(BsonCursor memory field) internal pure returns (BsonAny memory value) {
        uint256 fault = BsonValidator.valueFault(_type(field), field.payload, field.end, field.input.depth());
        if (fault != 0) field.input.fail(fault);
        bytes memory payload = BsonMemory.copy(field.payload, field.end);
        value.holder = abi.encodePacked(uint32(0), uint8(_type(field)), hex"00", payload, hex"00");
        BsonMemory.storeInt32(BsonMemory.dataOf(value.holder), value.holder.length);
    }

    /// @dev For a choice among strings: the hash of the text, or zero for any other type.
    function textChoice(BsonCursor memory field) internal pure returns (bytes32) {
        if (_type(field) != BSON_STRING) return 0;
        return keccak256(BsonMemory.copy(field.payload + 4, field.end - 1));
    }

    /// @dev For a choice among numbers: an int32 or a whole double, or else a number that is no int32.
    function numberChoice(BsonCursor memory field) internal pure returns (int256) {
        if (_type(field) == BSON_INT32) return BsonMemory.int32At(field.payload);
        (bool isSafe, int256 value) = _safeInteger(field);
        return isSafe && _type(field) == BSON_DOUBLE ? value : type(int256).max;
    }

    /// @dev For a choice among booleans: 0 or 1, or else 2.
    function boolChoice(BsonCursor memory field) internal pure returns (uint256) {
        return _type(field) == BSON_BOOLEAN ? BsonUsual.byteAt(field.payload) : 2;
    }

    /// @dev Refuses a value that is none of the choices.
    function failChoice(BsonCursor memory field) internal pure returns (uint256) {
        return fail(field, BSON_INVALID_VALUE);
    }

    /// @dev Any number, as `magnitude * 10^exponent`. `doubleFault` is for a double that is no safe integer.
    function _number(BsonCursor memory field, uint256 doubleFault)
        private
        pure
        returns (bool isNegative, uint256 magnitude, int256 exponent)
    {
        uint256 typ = _type(field);
        int256 value = 0;
        if (typ == BSON_INT32) {
            value = int32(uint32(BsonUsual.uint32At(field.payload)));
        } else if (typ == BSON_INT64) {
            value = BsonMemory.int64At(field.payload);
        } else if (typ == BSON_DECIMAL128) {
            uint256 bits = BsonMemory.uint128At(field.payload);
            if (BsonNumbers.isFinite(bits)) (value, exponent) = BsonNumbers.decimalParts(bits, 0);
            else fail(field, BSON_NOT_FINITE);
        } else if (typ == BSON_DOUBLE) {
            bool isSafe;
            (isSafe, value) = _safeInteger(field);
            if (!isSafe) fail(field, doubleFault);
        } else {
            if (_isBinary(field, BSON_UINT256_HEADER)) return (false, uint256(_binaryWord(field)), 0);
            _expect(field, _isBinary(field, BSON_INT256_HEADER));
            value = int256(uint256(_binaryWord(field)));
        }
        return (value < 0, BsonNumbers.abs(value), exponent);
    }

    function _shifted(BsonCursor memory field, uint256 magnitude, int256 shift) private pure returns (uint256 shifted) {
        shifted = BsonNumbers.tryShiftDecimal(magnitude, shift);
        if (shifted == 0 && magnitude != 0) fail(field, shift < 0 ? BSON_INEXACT : BSON_OUT_OF_RANGE);
    }

    function _signed(BsonCursor memory field, bool isNegative, uint256 magnitude, uint256 bits)
        private
        pure
        returns (int256)
    {
        // A negative number's magnitude is at least 1, and may be one more than a positive one's.
        unchecked {
            if ((isNegative ? magnitude - 1 : magnitude) >> bits - 1 != 0) fail(field, BSON_OUT_OF_RANGE);
            return isNegative ? -int256(magnitude) : int256(magnitude);
        }
    }

    function _safeInteger(BsonCursor memory field) private pure returns (bool, int256) {
        return BsonNumbers.safeInteger(uint64(uint256(BsonMemory.int64At(field.payload))));
    }

    function _isBinary(BsonCursor memory field, uint256 header) private pure returns (bool) {
        return _type(field) == BSON_BINARY && BsonMemory.load(field.payload) >> BSON_BINARY_HEADER_SHIFT == header;
    }

    function _binaryWord(BsonCursor memory field) private pure returns (bytes32) {
        unchecked {
            return BsonUsual.wordAt(field.payload + 5);
        }
    }

    function _expect(BsonCursor memory field, bool hasRightType) private pure {
        if (!hasRightType) fail(field, BSON_WRONG_TYPE);
    }

    function _type(BsonCursor memory field) private pure returns (uint256) {
        return BsonUsual.byteAt(field.start);
    }
}
