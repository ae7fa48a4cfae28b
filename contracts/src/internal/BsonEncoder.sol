// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonUtils} from "../BsonUtils.sol";
import {IBsonErrors} from "../IBsonErrors.sol";
import {BsonMemory} from "./BsonMemory.sol";
import {BsonScan} from "./BsonScan.sol";
import "./BsonSpec.sol";

/// @notice The structs of `BsonUtils` to bytes, in one pass and without recursion.
/// @dev The size is not known beforehand, so the bytes grow in free memory. Nothing may allocate meanwhile, and since
/// merely declaring a struct does, a `value` here is the address of a `BsonValue`.
///
/// A `level` packs the open document: from the top, the levels left to open, its value, and the address of its
/// length prefix, 32 bits each. While a value is open, the 31 spare bytes of its `typ` hold its parent's level and
/// place, so no stack is needed. Addresses are below 2^32, so the unchecked sums cannot overflow.
///
/// The loop is one block of assembly because calls between small functions would double its gas. It leaves the block
/// for plain Solidity to write a rare type, or to refuse a value.
library BsonEncoder {
    /// @dev Stands for a payload's address when the name before it holds a zero byte.
    uint256 private constant BAD_NAME = 1;

    function encode(BsonUtils.BsonMap[] memory fields, uint256 maxDepth) internal pure returns (bytes memory data) {
        uint256 level;
        uint256 lastSlot;
        // One more than the next index, in an array.
        uint256 index;
        uint256 slot;
        uint256 out;
        // Inside the loop, the optimizer would fetch this constant from the code each time.
        uint256 low = BSON_LOW_BITS;
        assembly ("memory-safe") {
            data := mload(0x40)
            out := add(data, 36)
            level := or(shl(64, sub(maxDepth, 1)), add(data, 32))
            slot := fields
            lastSlot := add(fields, shl(5, mload(fields)))
        }
        while (true) {
            uint256 payload;
            assembly ("memory-safe") {
                for {} 1 {} {
                    if eq(slot, lastSlot) {
                        mstore8(out, 0)
                        out := add(out, 1)
                        let prefix := and(level, 0xffffffff)
                        let size := sub(out, prefix)
                        mstore8(prefix, size)
                        mstore8(add(prefix, 1), shr(8, size))
                        mstore8(add(prefix, 2), shr(16, size))
                        payload := and(shr(32, level), 0xffffffff)
                        if iszero(payload) { break }
                        level := mload(payload)
                        mstore(payload, shl(248, byte(0, level)))
                        if eq(byte(0, level), BSON_CODE_WITH_SCOPE) {
                            prefix := sub(sub(prefix, mload(mload(add(payload, 0x40)))), 9)
                            for { size := sub(out, prefix) } size { size := shr(8, size) } {
                                mstore8(prefix, size)
                                prefix := add(prefix, 1)
                            }
                        }
                        slot := and(level, 0xffffffff)
                        lastSlot := and(shr(32, level), 0xffffffff)
                        index := and(shr(64, level), 0xffffffff)
                        level := shr(104, shl(8, level))
                        continue
                    }

                    slot := add(slot, 32)
                    let value := mload(slot)
                    switch index
                    case 0 {
                        let size := mload(mload(value))
                        let word := mload(add(mload(value), 32))
                        mstore(add(out, 1), word)
                        payload := add(add(out, 2), size)
                        // A name that fills a word, or has a zero byte; see `BsonMemory.storeName`.
                        word := not(or(or(add(and(word, low), low), word), low))
                        if iszero(lt(word, shr(shl(3, size), not(0)))) {
                            if mload(mload(add(value, 32))) {
                                mcopy(add(out, 1), add(mload(value), 32), size)
                                // Padding with ones leaves only the name's own zeros to find.
                                mstore(sub(payload, 1), not(0))
                                size := 0
                                for { let cursor := add(out, 1) } lt(cursor, payload) { cursor := add(cursor, 32) } {
                                    word := mload(cursor)
                                    size := or(size, not(or(or(add(and(word, low), low), word), low)))
                                }
                                if size {
                                    payload := BAD_NAME
                                    break
                                }
                            }
                        }
                        value := mload(add(value, 32))
                    }
                    default {
                        payload := add(out, 3)
                        mstore8(add(out, 1), add(0x2f, index))
                        if gt(index, 10) {
                            let digits := sub(index, 1)
                            for { let rest := digits } gt(rest, 9) { rest := div(rest, 10) } {
                                payload := add(payload, 1)
                            }
                            for { let cursor := sub(payload, 2) } digits { cursor := sub(cursor, 1) } {
                                mstore8(cursor, add(0x30, mod(digits, 10)))
                                digits := div(digits, 10)
                            }
                        }
                        index := add(index, gt(mload(value), 0))
                    }
                    let typ := byte(0, mload(value))
                    mstore8(out, typ)
                    // The name's terminator, and zeros for the upper bytes of a length.
                    mstore(sub(payload, 1), 0)

                    if eq(typ, BSON_STRING) {
                        value := mload(add(value, 0x40))
                        typ := add(mload(value), 1)
                        mstore8(payload, typ)
                        mstore8(add(payload, 1), shr(8, typ))
                        mstore8(add(payload, 2), shr(16, typ))
                        out := add(payload, 4)
                        mcopy(out, add(value, 32), mload(value))
                        out := add(out, typ)
                        mstore8(sub(out, 1), 0)
                        continue
                    }
                    if eq(typ, BSON_INT32) {
                        typ := mload(add(value, 0x20))
                        mstore8(payload, typ)
                        mstore8(add(payload, 1), shr(8, typ))
                        if gt(typ, 0xffff) {
                            if xor(typ, signextend(3, typ)) { break }
                            mstore8(add(payload, 2), shr(16, typ))
                            mstore8(add(payload, 3), shr(24, typ))
                        }
                        out := add(payload, 4)
                        continue
                    }
                    if and(shr(typ, BSON_CONTAINERS), gt(level, 0xffffffffffffffff)) {
                        if eq(typ, BSON_CODE_WITH_SCOPE) {
                            let code := mload(add(value, 0x40))
                            mstore8(add(payload, 4), add(mload(code), 1))
                            mstore8(add(payload, 5), shr(8, add(mload(code), 1)))
                            mstore8(add(payload, 6), shr(16, add(mload(code), 1)))
                            mcopy(add(payload, 8), add(code, 32), mload(code))
                            payload := add(add(payload, 9), mload(code))
                            mstore(sub(payload, 1), 0)
                        }
                        mstore(
                            value,
                            or(or(shl(248, typ), shl(96, level)), or(or(shl(64, index), shl(32, lastSlot)), slot))
                        )
                        level := or(or(shl(64, sub(shr(64, level), 1)), shl(32, value)), payload)
                        out := add(payload, 4)
                        // `v_arr` is the value's fourth word and `v_doc` its fifth; each starts with its `items`.
                        index := eq(typ, BSON_ARRAY)
                        slot := mload(mload(sub(add(value, 0x80), shl(5, index))))
                        lastSlot := add(slot, shl(5, mload(slot)))
                        continue
                    }
                    let word := mload(add(value, 0x40))
                    if and(eq(typ, BSON_DECIMAL128), eq(mload(word), 16)) {
                        mstore(payload, mload(add(word, 32)))
                        out := add(payload, 16)
                        continue
                    }
                    word := mload(add(value, 0x20))
                    if and(or(eq(typ, BSON_DATETIME), eq(typ, BSON_INT64)), eq(word, signextend(7, word))) {
                        word := or(and(shr(8, word), 0x00ff00ff00ff00ff), shl(8, and(word, 0x00ff00ff00ff00ff)))
                        word := or(and(shr(16, word), 0x0000ffff0000ffff), shl(16, and(word, 0x0000ffff0000ffff)))
                        mstore(payload, shl(192, or(shr(32, word), shl(32, word))))
                        out := add(payload, 8)
                        continue
                    }
                    if and(and(eq(typ, BSON_BINARY), lt(word, 256)), iszero(eq(word, BSON_SUBTYPE_OLD_BINARY))) {
                        value := mload(add(value, 0x40))
                        typ := mload(value)
                        mstore8(payload, typ)
                        mstore8(add(payload, 1), shr(8, typ))
                        mstore8(add(payload, 2), shr(16, typ))
                        mstore8(add(payload, 4), word)
                        out := add(payload, 5)
                        mcopy(out, add(value, 32), typ)
                        out := add(out, typ)
                        continue
                    }
                    if typ { break }
                }
            }
            if (payload == 0) break;
            out = _writeRare(slot, index, out, payload);
        }
        assembly ("memory-safe") {
            mstore(data, sub(out, add(data, 32)))
            mstore8(add(data, 35), shr(24, mload(data)))
            mstore(out, 0)
            mstore(0x40, and(add(out, 31), not(31)))
        }
        // This also refuses any length that needed a fourth byte.
        if (data.length > BSON_MAX_SIZE) revert IBsonErrors.TooLarge(0);
    }

    /// @dev Writes the payload of the element at `ptr`, or says why the loop could not. Callers can build values by
    /// hand, so each is checked against its type.
    function _writeRare(uint256 slot, uint256 index, uint256 ptr, uint256 payload) private pure returns (uint256 out) {
        uint256 typ;
        uint256 integer;
        bytes memory data;
        assembly ("memory-safe") {
            let value := mload(slot)
            if iszero(index) { value := mload(add(value, 32)) }
            typ := byte(0, mload(value))
            integer := mload(add(value, 0x20))
            data := mload(add(value, 0x40))
        }
        unchecked {
            uint256 base = BsonMemory.load(0x40) + 32;
            if (payload == BAD_NAME) revert IBsonErrors.InvalidName(ptr - base);
            if (typ == BSON_BINARY && integer == BSON_SUBTYPE_OLD_BINARY) {
                BsonMemory.storeInt64(payload, int256(integer << 32 | data.length + 4));
                BsonMemory.storeInt32(payload + 5, data.length);
                return BsonMemory.storeBytes(payload + 9, data);
            }
            if (typ == BSON_CODE || typ == BSON_SYMBOL) {
                BsonMemory.storeInt32(payload, data.length + 1);
                return BsonMemory.storeBytes(payload + 4, data) + 1;
            }
            if (typ == BSON_BOOLEAN) {
                if (integer > 1) revert IBsonErrors.InvalidBoolean(ptr - base);
                BsonMemory.storeInt32(payload, integer);
                return payload + 1;
            }
            if (BSON_CONTAINERS >> typ & 1 != 0) revert IBsonErrors.TooDeep(ptr - base);
            if (typ == BSON_BINARY || typ == BSON_INT32 || typ == BSON_INT64 || typ == BSON_DATETIME) {
                revert IBsonErrors.OutOfRange(ptr - base);
            }
            // The other types keep their whole payload in `v_str`. Reading the element back checks it.
            out = BsonMemory.storeBytes(payload, data);
            (, uint256 next) = BsonScan.inspect(ptr, out, base);
            if (next != out) revert IBsonErrors.InvalidLength(ptr - base);
        }
    }
}
