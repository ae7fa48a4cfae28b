// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonUtils} from "../BsonUtils.sol";
import {IBsonErrors} from "../IBsonErrors.sol";
import {BsonMemory} from "./BsonMemory.sol";
import {BsonScan} from "./BsonScan.sol";
import "./BsonSpec.sol";

/// @notice The structs of `BsonUtils` to bytes, in one pass and without recursion.
/// @dev The size is not known beforehand, so the bytes grow in free memory, above one word for each level that
/// may be open, and move down over those words at the end. Nothing may allocate in between, and since
/// merely declaring a struct does, a `value` here is the address of a `BsonValue`.
///
/// A `level` packs the open document: from the top, its code's length prefix if it is a scope, its own length
/// prefix, one more than its next index if it is an array, and its last item's slot, 32 bits each.
/// Addresses are below 2^32, so the unchecked sums cannot overflow.
library BsonEncoder {
    uint256 private constant ONE_INDEX = 1 << 32;
    uint256 private constant STACK_SIZE = 100 * 32;

    function encode(BsonUtils.BsonDocument memory document, uint256 maxDepth) internal pure returns (bytes memory) {
        unchecked {
            uint256 base = BsonMemory.load(0x40) + STACK_SIZE;
            // The stack ends at `base`, so reaching it is the depth check.
            uint256 stack = base - (maxDepth - 1) * 32;
            uint256 slot;
            uint256 level;
            assembly ("memory-safe") {
                slot := mload(document)
                level := or(shl(64, base), add(slot, shl(5, mload(slot))))
            }
            uint256 out = base + 4;
            while (true) {
                while (slot < uint32(level)) {
                    slot += 32;
                    uint256 value;
                    uint256 typ;
                    uint256 ptr = out;
                    (value, typ, out) = _writeHead(slot, uint32(level >> 32), ptr, base);
                    if (typ == 0) continue;
                    if (uint32(level >> 32) != 0) level += ONE_INDEX;
                    if (typ - BSON_DOCUMENT < 2 || typ == BSON_CODE_WITH_SCOPE) {
                        if (stack == base) revert IBsonErrors.TooDeep(ptr - base);
                        assembly ("memory-safe") {
                            mstore(stack, or(shl(128, slot), level))
                        }
                        stack += 32;
                        (slot, level, out) = _open(value, typ, out);
                    } else {
                        out = _writeScalar(value, typ, out, ptr - base);
                    }
                }
                out = _close(level, out);
                if (uint32(level >> 64) == base) break;
                stack -= 32;
                level = BsonMemory.load(stack);
                (slot, level) = (level >> 128, uint128(level));
            }
            return _keep(base, out - base);
        }
    }

    /// @dev Writes an item's type and name at `ptr`. For an unset one it writes nothing and returns type zero.
    function _writeHead(uint256 slot, uint256 index, uint256 ptr, uint256 base)
        private
        pure
        returns (uint256 value, uint256 typ, uint256 out)
    {
        bytes memory name;
        assembly ("memory-safe") {
            value := mload(slot)
            if iszero(index) {
                name := mload(value)
                value := mload(add(value, 32))
            }
            typ := byte(0, mload(value))
            mstore8(ptr, typ)
        }
        if (typ == 0) return (value, 0, ptr);
        unchecked {
            if (index != 0) return (value, typ, BsonMemory.storeDigits(ptr + 1, index - 1) + 1);
            out = BsonMemory.storeName(ptr + 1, name);
            if (out == 0) revert IBsonErrors.InvalidName(ptr - base);
        }
    }

    function _open(uint256 value, uint256 typ, uint256 ptr)
        private
        pure
        returns (uint256 slot, uint256 level, uint256 out)
    {
        if (typ == BSON_CODE_WITH_SCOPE) (level, ptr) = (ptr << 96, _writeString(ptr + 4, _bytesOf(value)));
        assembly ("memory-safe") {
            // `v_arr` is the value's fourth word and `v_doc` its fifth; each starts with its `items`.
            let isArray := eq(typ, BSON_ARRAY)
            slot := mload(mload(sub(add(value, 0x80), shl(5, isArray))))
            level := or(or(level, shl(64, ptr)), or(shl(32, isArray), add(slot, shl(5, mload(slot)))))
            out := add(ptr, 4)
        }
    }

    function _bytesOf(uint256 value) private pure returns (bytes memory data) {
        assembly ("memory-safe") {
            data := mload(add(value, 0x40))
        }
    }

    function _close(uint256 level, uint256 ptr) private pure returns (uint256 out) {
        assembly ("memory-safe") {
            mstore8(ptr, 0)
        }
        unchecked {
            out = ptr + 1;
            BsonMemory.storeInt32(uint32(level >> 64), out - uint32(level >> 64));
            if (level >> 96 != 0) BsonMemory.storeInt32(level >> 96, out - (level >> 96));
        }
    }

    /// @dev Callers can build values by hand, so each is checked against its type.
    function _writeScalar(uint256 value, uint256 typ, uint256 ptr, uint256 offset)
        private
        pure
        returns (uint256)
    {
        int256 integer;
        bytes memory data;
        assembly ("memory-safe") {
            integer := mload(add(value, 0x20))
            data := mload(add(value, 0x40))
        }
        unchecked {
            if (typ == BSON_STRING) return _writeString(ptr, data);
            if (typ == BSON_DECIMAL128 && data.length == 16) return BsonMemory.storeBytes(ptr, data);
            if (typ == BSON_INT32) {
                if (integer != int32(integer)) revert IBsonErrors.OutOfRange(offset);
                BsonMemory.storeInt32(ptr, uint256(integer));
                return ptr + 4;
            }
            if (typ == BSON_DATETIME || typ == BSON_INT64) {
                if (integer != int64(integer)) revert IBsonErrors.OutOfRange(offset);
                BsonMemory.storeInt64(ptr, integer);
                return ptr + 8;
            }
            if (typ == BSON_BINARY) {
                if (uint256(integer) > 0xFF) revert IBsonErrors.OutOfRange(offset);
                return _writeBinary(ptr, uint256(integer), data);
            }
            if (typ == BSON_BOOLEAN) {
                if (uint256(integer) > 1) revert IBsonErrors.InvalidBoolean(offset);
                BsonMemory.storeInt32(ptr, uint256(integer));
                return ptr + 1;
            }
            if (typ == BSON_CODE || typ == BSON_SYMBOL) return _writeString(ptr, data);
            return _writeRaw(ptr, data, offset);
        }
    }

    function _writeString(uint256 ptr, bytes memory text) private pure returns (uint256) {
        unchecked {
            BsonMemory.storeInt32(ptr, text.length + 1);
            return BsonMemory.storeBytes(ptr + 4, text) + 1;
        }
    }

    function _writeBinary(uint256 ptr, uint256 subtype, bytes memory data) private pure returns (uint256) {
        unchecked {
            uint256 innerPrefix = subtype == BSON_SUBTYPE_OLD_BINARY ? 4 : 0;
            BsonMemory.storeInt32(ptr, data.length + innerPrefix);
            BsonMemory.storeInt32(ptr + 4, subtype);
            if (innerPrefix != 0) BsonMemory.storeInt32(ptr + 5, data.length);
            return BsonMemory.storeBytes(ptr + 5 + innerPrefix, data);
        }
    }

    /// @dev The other types keep their whole payload in `v_str`. Reading the element back checks it.
    function _writeRaw(uint256 ptr, bytes memory payload, uint256 offset) private pure returns (uint256 out) {
        unchecked {
            out = BsonMemory.storeBytes(ptr, payload);
            uint256 base = BsonMemory.load(0x40) + STACK_SIZE;
            (,, uint256 next) = BsonScan.scan(base + offset, out, 0, 0);
            if (next == 0) (, next) = BsonScan.inspect(base + offset, out, base);
            if (next != out) revert IBsonErrors.InvalidLength(offset);
        }
    }

    function _keep(uint256 base, uint256 size) private pure returns (bytes memory) {
        if (size > BSON_MAX_SIZE) revert IBsonErrors.TooLarge(0);
        unchecked {
            return BsonMemory.copy(base, base + size);
        }
    }
}
