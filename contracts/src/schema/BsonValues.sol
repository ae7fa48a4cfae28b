// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonNumbers} from "../internal/BsonNumbers.sol";
import "../internal/BsonSpec.sol";
import {BsonUtf8} from "../internal/BsonUtf8.sol";
import {BSON_PART_ANY, BSON_PART_CHOICE, BSON_PART_VARIANT, BsonContext} from "./BsonContext.sol";
import "./BsonTable.sol";

/// @notice The schema's rule for reading one value, whatever form it has. Its element has been measured.
/// @dev Each function gives the member's word, and either the element's end or its fault. Addresses are below 2^32, so
/// no sum of them overflows.
library BsonValues {
    function read(BsonContext context, uint256 row, uint256 ptr, uint256 payload, uint256 next)
        internal
        pure
        returns (uint256 value, uint256)
    {
        uint256 kind = BsonTable.kindOf(row);
        if (kind == BSON_KIND_ANY) return context.part(BSON_PART_ANY)(context, row, ptr, payload, next);
        if (kind == BSON_KIND_CHOICE) return context.part(BSON_PART_CHOICE)(context, row, ptr, payload, next);
        uint256 fault = BSON_WRONG_TYPE;
        if (kind >= BSON_KIND_INT && kind <= BSON_KIND_AMOUNT) {
            (value, fault) = _number(row, BsonMemory.byteAt(ptr), payload);
        } else if (BsonMemory.byteAt(ptr) == BsonMemory.byteAt(row)) {
            (value, fault) = kind <= BSON_KIND_BYTES ? _copied(row, payload, next) : _word(row, payload, next);
        }
        // Text that is not UTF-8 has an address of its own.
        return (value, fault == 0 ? next : uint32(fault) == 0 ? fault | ptr : fault);
    }

    /// @dev A union or versions, from a document whose frame is sound.
    function variant(BsonContext context, uint256 row, uint256 start, uint256 last)
        internal
        pure
        returns (uint256, uint256)
    {
        return context.part(BSON_PART_VARIANT)(context, row, 0, start, last);
    }

    /// @dev A string, or a binary of subtype 0.
    function _copied(uint256 row, uint256 payload, uint256 next) private pure returns (uint256 value, uint256 fault) {
        unchecked {
            payload += 4;
            if (BsonTable.kindOf(row) == BSON_KIND_TEXT) {
                uint256 invalid = BsonUtf8.findInvalid(payload, --next);
                if (invalid != next) return (0, BSON_INVALID_UTF8 | invalid);
            } else if (BsonMemory.byteAt(payload++) != 0) {
                return (0, BSON_WRONG_TYPE);
            }
            if (!BsonTable.allows(row, next - payload)) return (0, BSON_OUT_OF_RANGE);
            value = BsonMemory.addressOf(BsonMemory.copy(payload, next));
        }
    }

    /// @dev A value that fits a word, and is no number. Its type byte is the right one.
    function _word(uint256 row, uint256 payload, uint256 next) private pure returns (uint256 value, uint256 fault) {
        uint256 kind = BsonTable.kindOf(row);
        if (kind == BSON_KIND_BOOL) return (BsonMemory.byteAt(payload), 0);
        if (kind == BSON_KIND_DATE) {
            // JavaScript gives a datetime that a `Date` cannot hold another type.
            value = uint256(BsonMemory.int64At(payload));
            return (value, BsonTable.allows(row, value) ? 0 : BSON_WRONG_TYPE);
        }
        unchecked {
            uint256 size = BsonTable.parameterOf(row);
            if (kind != BSON_KIND_OBJECT_ID) {
                uint256 subtype = BsonMemory.byteAt(payload + 4);
                // Other libraries write an address as a plain binary.
                if (kind == BSON_KIND_ADDRESS && subtype == BSON_SUBTYPE_ADDRESS) subtype = 0;
                if (subtype != (kind == BSON_KIND_UUID ? BSON_SUBTYPE_UUID : 0)) return (0, BSON_WRONG_TYPE);
                payload += 5;
                if (next - payload != size) {
                    return (0, kind == BSON_KIND_FIXED_BYTES ? BSON_OUT_OF_RANGE : BSON_WRONG_TYPE);
                }
            }
            value = BsonMemory.load(payload) >> 256 - 8 * size;
            if (kind != BSON_KIND_ADDRESS) value <<= 256 - 8 * size;
        }
    }

    /// @dev An integer from any whole number; or an amount in its units, from any number that a decimal could hold.
    function _number(uint256 row, uint256 typ, uint256 payload) private pure returns (uint256 value, uint256 fault) {
        bool isNegative;
        int256 exponent;
        (isNegative, value, exponent, fault) = _parts(typ, payload);
        unchecked {
            if (BsonTable.kindOf(row) == BSON_KIND_AMOUNT) {
                // A double with a fraction is no amount at all.
                if (fault == BSON_INEXACT) return (0, BSON_WRONG_TYPE);
                (uint256 coefficient,) = BsonNumbers.trimToDecimal(value);
                if (!BsonNumbers.fitsDecimal(coefficient)) fault = BSON_INEXACT;
                exponent += int256(BsonTable.parameterOf(row));
            }
            if (fault != 0) return (0, fault);
            if (value != 0 && (value = BsonNumbers.tryShiftDecimal(value, exponent)) == 0) {
                return (0, exponent < 0 ? BSON_INEXACT : BSON_OUT_OF_RANGE);
            }
            if (isNegative) value = 0 - value;
            bool fits = BsonTable.kindOf(row) == BSON_KIND_UINT ? !isNegative : int256(value) < 0 == isNegative;
            if (!fits || !BsonTable.allows(row, value)) fault = BSON_OUT_OF_RANGE;
        }
    }

    /// @dev Any number, as a sign and `magnitude * 10^exponent`.
    function _parts(uint256 typ, uint256 payload)
        private
        pure
        returns (bool isNegative, uint256 magnitude, int256 exponent, uint256 fault)
    {
        int256 number = BsonMemory.int64At(payload);
        if (typ == BSON_INT32) {
            number = int32(number);
        } else if (typ == BSON_DECIMAL128) {
            uint256 bits = BsonMemory.uint128At(payload);
            if (!BsonNumbers.isFinite(bits)) return (false, 0, 0, BSON_NOT_FINITE);
            (number, exponent) = BsonNumbers.finiteParts(bits);
        } else if (typ == BSON_DOUBLE) {
            bool isSafe;
            (isSafe, number) = BsonNumbers.safeInteger(uint64(uint256(number)));
            if (!isSafe) return (false, 0, 0, BSON_INEXACT);
        } else if (typ != BSON_INT64) {
            uint256 header = typ == BSON_BINARY ? BsonMemory.load(payload) >> BSON_BINARY_HEADER_SHIFT : 0;
            unchecked {
                number = int256(BsonMemory.load(payload + 5));
            }
            if (header == BSON_UINT256_HEADER) return (false, uint256(number), 0, 0);
            if (header != BSON_INT256_HEADER) return (false, 0, 0, BSON_WRONG_TYPE);
        }
        return (number < 0, BsonNumbers.abs(number), exponent, 0);
    }
}
