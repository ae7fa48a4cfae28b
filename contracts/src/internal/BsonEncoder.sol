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
/// The loop writes strings and int32s itself, since they are the commonest and a call costs gas. It leaves the assembly
/// for plain Solidity to write a rare type, or to refuse a value.
library BsonEncoder {
    /// @dev Stands for a payload's address when the name before it holds a zero byte.
    uint256 private constant BAD_NAME = 1;
    uint256 private constant ADDRESS = 0xffffffff;
    // Where the members of a `BsonValue` lie. Its `v_arr` is the word before `DOC`.
    uint256 private constant INT = 0x20;
    uint256 private constant STR = 0x40;
    uint256 private constant DOC = 0x80;
    // The parts of a `level`, above its prefix.
    uint256 private constant VALUE = 32;
    uint256 private constant LEVELS_LEFT = 64;
    // The parts of an open value's `typ`, above its parent's `slot`.
    uint256 private constant LAST_SLOT = 32;
    uint256 private constant INDEX = 64;
    uint256 private constant LEVEL = 96;
    uint256 private constant TYPE = 248;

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
            level := or(shl(LEVELS_LEFT, sub(maxDepth, 1)), add(data, 32))
            slot := fields
            lastSlot := add(fields, shl(5, mload(fields)))
        }
        while (true) {
            uint256 payload;
            assembly ("memory-safe") {
                // Invariant: the open list is written up to and including `slot`, and its bytes end at `out`.
                for {} 1 {} {
                    if eq(slot, lastSlot) {
                        mstore8(out, 0)
                        out := add(out, 1)
                        let saved := close(level, out)
                        if iszero(saved) {
                            payload := 0
                            break
                        }
                        slot := and(saved, ADDRESS)
                        lastSlot := and(shr(LAST_SLOT, saved), ADDRESS)
                        index := and(shr(INDEX, saved), ADDRESS)
                        level := shr(add(LEVEL, 8), shl(8, saved))
                        continue
                    }

                    slot := add(slot, 32)
                    let value := mload(slot)
                    switch index
                    case 0 {
                        // In a document the slot holds a `BsonMap`: a name, and then the value.
                        let name := mload(value)
                        value := mload(add(value, 32))
                        let word := mload(add(name, 32))
                        mstore(add(out, 1), word)
                        payload := add(add(out, 2), mload(name))
                        // A name that fills a word, or has a zero byte; see `BsonMemory.storeName`.
                        if iszero(
                            lt(not(or(or(add(and(word, low), low), word), low)), shr(shl(3, mload(name)), not(0)))
                        ) {
                            if mload(value) {
                                if writeLongName(out, name) {
                                    payload := BAD_NAME
                                    break
                                }
                            }
                        }
                    }
                    default {
                        payload := add(out, 3)
                        mstore8(add(out, 1), add(0x2f, index))
                        if gt(index, 10) { payload := writeLongKey(out, sub(index, 1)) }
                        index := add(index, gt(mload(value), 0))
                    }
                    let typ := byte(0, mload(value))
                    mstore8(out, typ)
                    // The name's terminator, and zeros for the upper bytes of a length.
                    mstore(sub(payload, 1), 0)

                    if eq(typ, BSON_STRING) {
                        let text := mload(add(value, STR))
                        let size := add(mload(text), 1)
                        mstore8(payload, size)
                        mstore8(add(payload, 1), shr(8, size))
                        mstore8(add(payload, 2), shr(16, size))
                        mcopy(add(payload, 4), add(text, 32), mload(text))
                        out := add(add(payload, 4), size)
                        mstore8(sub(out, 1), 0)
                        continue
                    }
                    if eq(typ, BSON_INT32) {
                        let integer := mload(add(value, INT))
                        mstore8(payload, integer)
                        mstore8(add(payload, 1), shr(8, integer))
                        if gt(integer, 0xffff) {
                            if xor(integer, signextend(3, integer)) { break }
                            mstore8(add(payload, 2), shr(16, integer))
                            mstore8(add(payload, 3), shr(24, integer))
                        }
                        out := add(payload, 4)
                        continue
                    }
                    if and(shr(typ, BSON_CONTAINERS), gt(shr(LEVELS_LEFT, level), 0)) {
                        if eq(typ, BSON_CODE_WITH_SCOPE) { payload := writeCode(payload, mload(add(value, STR))) }
                        let place := or(or(shl(INDEX, index), shl(LAST_SLOT, lastSlot)), slot)
                        mstore(value, or(or(shl(TYPE, typ), shl(LEVEL, level)), place))
                        level := or(or(shl(LEVELS_LEFT, sub(shr(LEVELS_LEFT, level), 1)), shl(VALUE, value)), payload)
                        out := add(payload, 4)
                        index := eq(typ, BSON_ARRAY)
                        slot := mload(mload(sub(add(value, DOC), shl(5, index))))
                        lastSlot := add(slot, shl(5, mload(slot)))
                        continue
                    }
                    let end := writeScalar(payload, value, typ)
                    if end {
                        out := end
                        continue
                    }
                    // An unset slot has no type, and is left out.
                    if typ { break }
                }

                // Writes the length of a level that ends at `end`. Returns what its value saved, or zero at the top.
                function close(closing, end) -> saved {
                    let prefix := and(closing, ADDRESS)
                    mstore8(prefix, sub(end, prefix))
                    mstore8(add(prefix, 1), shr(8, sub(end, prefix)))
                    mstore8(add(prefix, 2), shr(16, sub(end, prefix)))
                    let value := and(shr(VALUE, closing), ADDRESS)
                    if iszero(value) { leave }
                    saved := mload(value)
                    mstore(value, shl(TYPE, byte(0, saved)))
                    if eq(byte(0, saved), BSON_CODE_WITH_SCOPE) {
                        let cursor := sub(sub(prefix, mload(mload(add(value, STR)))), 9)
                        for { let rest := sub(end, cursor) } rest { rest := shr(8, rest) } {
                            mstore8(cursor, rest)
                            cursor := add(cursor, 1)
                        }
                    }
                }

                // Returns a word that is not zero if the name holds a zero byte.
                function writeLongName(element, name) -> zeros {
                    let end := add(add(element, 1), mload(name))
                    mcopy(add(element, 1), add(name, 32), mload(name))
                    // Padding with ones leaves only the name's own zeros to find.
                    mstore(end, not(0))
                    for { let cursor := add(element, 1) } lt(cursor, end) { cursor := add(cursor, 32) } {
                        let word := mload(cursor)
                        zeros := or(
                            zeros,
                            not(or(or(add(and(word, BSON_LOW_BITS), BSON_LOW_BITS), word), BSON_LOW_BITS))
                        )
                    }
                }

                // Returns the address after the key's terminator.
                function writeLongKey(element, position) -> next {
                    next := add(element, 3)
                    for { let rest := position } gt(rest, 9) { rest := div(rest, 10) } { next := add(next, 1) }
                    for { let cursor := sub(next, 2) } position { cursor := sub(cursor, 1) } {
                        mstore8(cursor, add(0x30, mod(position, 10)))
                        position := div(position, 10)
                    }
                }

                function writeCode(ptr, code) -> scope {
                    let size := add(mload(code), 1)
                    mstore8(add(ptr, 4), size)
                    mstore8(add(ptr, 5), shr(8, size))
                    mstore8(add(ptr, 6), shr(16, size))
                    mcopy(add(ptr, 8), add(code, 32), mload(code))
                    scope := add(add(ptr, 8), size)
                    mstore(sub(scope, 1), 0)
                }

                // A sound decimal, datetime, int64 or binary. Returns its end, or zero for any other value.
                function writeScalar(ptr, value, typ) -> end {
                    let content := mload(add(value, STR))
                    if and(eq(typ, BSON_DECIMAL128), eq(mload(content), 16)) {
                        mstore(ptr, mload(add(content, 32)))
                        end := add(ptr, 16)
                        leave
                    }
                    let integer := mload(add(value, INT))
                    if and(or(eq(typ, BSON_DATETIME), eq(typ, BSON_INT64)), eq(integer, signextend(7, integer))) {
                        let pairs := or(and(shr(8, integer), BSON_EVEN_BYTES), shl(8, and(integer, BSON_EVEN_BYTES)))
                        let halves := or(and(shr(16, pairs), BSON_EVEN_PAIRS), shl(16, and(pairs, BSON_EVEN_PAIRS)))
                        mstore(ptr, shl(192, or(shr(32, halves), shl(32, halves))))
                        end := add(ptr, 8)
                        leave
                    }
                    // A binary's integer is its subtype.
                    if and(and(eq(typ, BSON_BINARY), lt(integer, 256)), iszero(eq(integer, BSON_SUBTYPE_OLD_BINARY))) {
                        let size := mload(content)
                        mstore8(ptr, size)
                        mstore8(add(ptr, 1), shr(8, size))
                        mstore8(add(ptr, 2), shr(16, size))
                        mstore8(add(ptr, 4), integer)
                        mcopy(add(ptr, 5), add(content, 32), size)
                        end := add(add(ptr, 5), size)
                    }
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
