// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonNumbers} from "../internal/BsonNumbers.sol";
import "../internal/BsonSpec.sol";
import {BsonUtf8} from "../internal/BsonUtf8.sol";
import {BSON_PART_ANY, BSON_PART_CHOICE, BsonContext} from "./BsonContext.sol";
import "./BsonTable.sol";

/// @notice The schema's rule for writing one value. Its element already has its name and its usual type byte.
/// @dev Each function returns the end of what it wrote, or the kind of a fault. Addresses are below 2^32, so no sum of
/// them overflows.
library BsonScalars {
    function write(BsonContext context, uint256 row, uint256 value, uint256 ptr, uint256 payload)
        internal
        pure
        returns (uint256 end)
    {
        uint256 kind = BsonTable.kindOf(row);
        if (kind == BSON_KIND_ANY || kind == BSON_KIND_CHOICE) {
            (, end) = context.part(
                kind == BSON_KIND_ANY ? BSON_PART_ANY : BSON_PART_CHOICE
            )(context, row, value, ptr, payload);
            return end;
        }
        if (!BsonTable.allows(row, kind <= BSON_KIND_BYTES ? BsonMemory.load(value) : value)) return BSON_OUT_OF_RANGE;
        unchecked {
            if (kind <= BSON_KIND_BYTES) {
                (value, end) = (value + 32, value + 32 + BsonMemory.load(value));
                if (kind == BSON_KIND_TEXT) {
                    return BsonUtf8.findInvalid(value, end) == end ? putString(payload, value, end) : BSON_INVALID_UTF8;
                }
                BsonMemory.storeInt64(payload, int256(end - value));
                return BsonMemory.storeRange(payload + 5, value, end);
            }
            if (kind <= BSON_KIND_UINT) return _integer(row, value, ptr, payload);
            if (kind == BSON_KIND_AMOUNT) return _amount(int256(value), BsonTable.parameterOf(row), payload);
            if (kind == BSON_KIND_BOOL) return _little(payload, value, 1);
            if (kind == BSON_KIND_DATE) return _little(payload, value, 8);
            if (kind == BSON_KIND_ADDRESS) return _binary(payload, BSON_SUBTYPE_ADDRESS, value << 96, 20);
            if (kind != BSON_KIND_OBJECT_ID) {
                return
                    _binary(payload, kind == BSON_KIND_UUID ? BSON_SUBTYPE_UUID : 0, value, BsonTable.parameterOf(row));
            }
            BsonMemory.store(payload, value);
            return payload + 12;
        }
    }

    /// @dev A string of the bytes from `start` up to `end`.
    function putString(uint256 payload, uint256 start, uint256 end) internal pure returns (uint256) {
        unchecked {
            BsonMemory.storeInt32(payload, end - start + 1);
            return BsonMemory.storeRange(payload + 4, start, end) + 1;
        }
    }

    /// @dev In its own type, or in the narrowest of int32, int64 and the 256-bit types.
    function _integer(uint256 row, uint256 value, uint256 ptr, uint256 payload) private pure returns (uint256) {
        uint256 typ = BsonMemory.byteAt(row);
        bool isSigned = BsonTable.kindOf(row) == BSON_KIND_INT;
        if (BsonTable.parameterOf(row) != 0) {
            isSigned = isSigned && int256(value) < 0;
            uint256 size = isSigned ? ~value : value;
            typ = size >> 31 == 0 ? BSON_INT32 : size >> 63 == 0 ? BSON_INT64 : BSON_BINARY;
            BsonMemory.storeByte(ptr, typ);
        }
        if (typ != BSON_BINARY) return _little(payload, value, typ == BSON_INT32 ? 4 : 8);
        return _binary(payload, isSigned ? BSON_SUBTYPE_INT256 : BSON_SUBTYPE_UINT256, value, 32);
    }

    /// @dev With just `scale` decimals, or as many as 34 digits allow.
    function _amount(int256 units, uint256 scale, uint256 payload) private pure returns (uint256) {
        (uint256 bits, int256 zeros) = BsonNumbers.trimToDecimal(BsonNumbers.abs(units));
        if (!BsonNumbers.fitsDecimal(bits)) return BSON_INEXACT;
        unchecked {
            bits |= BSON_EXPONENT_BIAS + uint256(zeros) - scale << 113 | (uint256(units) >> 255) << 127;
            return _little(payload, bits, 16);
        }
    }

    /// @dev The low `size` bytes of `value`, lowest first. `size` is at most 16.
    function _little(uint256 payload, uint256 value, uint256 size) private pure returns (uint256) {
        BsonMemory.store(payload, BsonMemory.reverse128(uint128(value)) << 128);
        unchecked {
            return payload + size;
        }
    }

    /// @dev The first `size` bytes of `word`.
    function _binary(uint256 payload, uint256 subtype, uint256 word, uint256 size) private pure returns (uint256) {
        unchecked {
            BsonMemory.store(payload, (size << 32 | subtype) << BSON_BINARY_HEADER_SHIFT);
            BsonMemory.store(payload + 5, word);
            return payload + 5 + size;
        }
    }
}
