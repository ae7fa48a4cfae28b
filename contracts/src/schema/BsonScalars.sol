// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonNumbers} from "../internal/BsonNumbers.sol";
import "../internal/BsonSpec.sol";
import {BsonUtf8} from "../internal/BsonUtf8.sol";
import "./BsonTable.sol";

/// @notice The schema's rule for writing one value that is within its limits. Its element already has its name and its usual type byte.
/// @dev Each function returns the end of what it wrote, or the kind of a fault. Addresses are below 2^32, so no sum of
/// them overflows.
library BsonScalars {
    /// @dev The string at `value`.
    function text(uint256 value, uint256 payload) internal pure returns (uint256 end) {
        uint256 doubt;
        assembly ("memory-safe") {
            let size := add(mload(value), 1)
            mstore(payload, shl(248, size))
            payload := add(payload, 4)
            end := add(payload, size)
            mcopy(payload, add(value, 32), size)
            mstore8(sub(end, 1), 0)
            doubt := or(gt(size, 32), and(shr(sub(256, shl(3, size)), mload(payload)), BSON_NOT_ASCII))
        }
        if (doubt == 0) return end;
        unchecked {
            BsonMemory.storeInt32(payload - 4, end - payload);
        }
        if (BsonUtf8.findInvalid(payload, end) != end) return BSON_INVALID_UTF8;
    }

    /// @dev The bytes at `value`, as a binary of subtype 0.
    function binary(uint256 value, uint256 payload) internal pure returns (uint256) {
        uint256 size = BsonMemory.load(value);
        unchecked {
            return BsonMemory.storeRange(_little(payload, size, 5), value + 32, value + 32 + size);
        }
    }

    /// @dev With just `scale` decimals, or as many as 34 digits allow.
    function amount(uint256 units, uint256 scale, uint256 payload) internal pure returns (uint256) {
        unchecked {
            uint256 head = BSON_EXPONENT_BIAS - scale;
            if (!BsonNumbers.fitsDecimal(units)) {
                head |= units >> 255 << 14;
                int256 zeros;
                (units, zeros) = BsonNumbers.trimToDecimal(BsonNumbers.abs(int256(units)));
                if (!BsonNumbers.fitsDecimal(units)) return BSON_INEXACT;
                head += uint256(zeros);
            }
            BsonMemory.store(payload, BsonMemory.reverse128(head << 113 | units) << 128);
            return payload + 16;
        }
    }

    /// @dev An integer, a boolean, a date, or bytes of a fixed size.
    function word(uint256 row, uint256 value, uint256 ptr, uint256 payload) internal pure returns (uint256) {
        (uint256 kind, uint256 size) = (BsonTable.kindOf(row), BsonTable.parameterOf(row));
        uint256 typ = BsonMemory.byteAt(ptr);
        uint256 subtype = kind == BSON_KIND_UUID ? BSON_SUBTYPE_UUID : 0;
        unchecked {
            if (kind <= BSON_KIND_UINT) {
                bool isSigned = kind == BSON_KIND_INT;
                // In its own type, or in the narrowest of int32, int64 and the 256-bit types.
                if (size != 0) {
                    isSigned = isSigned && int256(value) < 0;
                    size = isSigned ? ~value : value;
                    typ = size >> 31 == 0 ? BSON_INT32 : size >> 63 == 0 ? BSON_INT64 : BSON_BINARY;
                    BsonMemory.storeByte(ptr, typ);
                }
                if (typ == BSON_INT32) {
                    BsonMemory.storeInt32(payload, value);
                    return payload + 4;
                }
                (subtype, size) = (isSigned ? BSON_SUBTYPE_INT256 : BSON_SUBTYPE_UINT256, 32);
            } else if (kind == BSON_KIND_ADDRESS) {
                (subtype, value) = (BSON_SUBTYPE_ADDRESS, value << 96);
            }
            if (typ > BSON_OBJECT_ID) return _little(payload, value, typ == BSON_BOOLEAN ? 1 : 8);
            if (typ == BSON_BINARY) {
                BsonMemory.store(payload, (size << 32 | subtype) << BSON_BINARY_HEADER_SHIFT);
                payload += 5;
            }
            BsonMemory.store(payload, value);
            return payload + size;
        }
    }

    /// @dev The low `size` bytes of `value`, lowest first. `size` is at most 16.
    function _little(uint256 payload, uint256 value, uint256 size) private pure returns (uint256) {
        BsonMemory.store(payload, BsonMemory.reverse128(uint128(value)) << 128);
        unchecked {
            return payload + size;
        }
    }
}
