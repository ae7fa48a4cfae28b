// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonMemory} from "../internal/BsonMemory.sol";
import {BSON_ADDRESS_PREFIX, BSON_EXPONENT_BIAS} from "../internal/BsonSpec.sol";
import {BsonUtf8} from "../internal/BsonUtf8.sol";
import {BsonContext} from "./BsonContext.sol";
import "./BsonTable.sol";

/// @notice Writes the fields of a struct for as long as each has its usual form.
/// @dev This exists only for gas, and refuses nothing. It stops at the first field that it does not write whole, and
/// leaves that to the plain Solidity of `BsonTableWriter`. Like that, it writes beyond the free memory pointer.
///
/// Text that is long or not ASCII is checked afterwards. Until then such strings are a list, whose newest is in the
/// scratch space, and each of which has its distance from the one before it in the three zeros of its length.
library BsonUsualWriter {
    /// @dev Writes the fields of `value` from the row `first` on, at `ptr`. It has the type of a part.
    /// @return row The first that it did not write.
    /// @return next The end of what it wrote.
    function write(BsonContext, uint256 first, uint256 value, uint256, uint256 ptr)
        internal
        pure
        returns (uint256 row, uint256 next)
    {
        uint256 doubts;
        assembly ("memory-safe") {
            // Reverses the order of the low eight bytes, whose upper neighbours must be zero.
            function reverse(word) -> reversed {
                word := xor(word, mul(and(xor(word, shr(8, word)), 0xff00ff00ff00ff), 0x101))
                // From two copies, each rotation puts two pairs in their places.
                word := mul(word, 0x10000000000000001)
                reversed := or(and(shr(16, word), 0xffff0000ffff0000), and(shr(48, word), 0xffff0000ffff))
            }

            // As `BsonTable.allows`, of a member that is a number or has a length.
            function isOutside(cursor, member) -> isIt {
                if lt(byte(BSON_ROW_KIND, mload(cursor)), BSON_KIND_CHOICE) { member := mload(member) }
                let limits := add(add(cursor, shr(240, mload(add(cursor, 28)))), 1)
                let size := byte(31, mload(sub(limits, 32)))
                member := sub(member, sar(sub(256, shl(3, size)), mload(limits)))
                isIt := gt(member, shr(sub(256, shl(3, size)), mload(add(limits, size))))
            }

            // A block is followed by a word that has no form.
            function run(cursor, pos, source) -> nextRow, nextPos {
                for {} 1 { cursor := add(cursor, 32) } {
                    let field := mload(cursor)
                    let member := mload(add(source, and(field, 0xffff)))
                    if and(field, BSON_ROW_EXTRAS) {
                        if isAbsent(field, source) {
                            if isBlank(field, member) { continue }
                            break
                        }
                        if and(field, shl(BSON_FLAGS_SHIFT, BSON_LIMITED)) {
                            if isOutside(cursor, member) { break }
                        }
                    }
                    mstore(pos, field)
                    // It moves to the end of the value.
                    let payload := add(pos, byte(BSON_ROW_HEAD_SIZE, field))
                    switch byte(BSON_ROW_FORM, field)
                    case 1 {
                        let size := mload(member)
                        member := add(member, 32)
                        mstore(payload, shl(248, add(size, 1)))
                        // The high bit of any of its bytes, with the upper half folded onto the lower.
                        field := shr(sub(256, shl(3, size)), mload(member))
                        if or(shr(5, size), and(or(field, shr(128, field)), 0x80808080808080808080808080808080)) {
                            if or(gt(size, 254), shr(24, sub(payload, mload(0)))) { break }
                            mstore(payload, or(mload(payload), shl(224, sub(payload, mload(0)))))
                            mstore(0, payload)
                        }
                        payload := add(payload, 4)
                        mcopy(payload, member, size)
                        mstore8(add(payload, size), 0)
                        payload := add(add(payload, size), 1)
                    }
                    case 2 {
                        if shr(64, member) { break }
                        // Its last two bytes are twice the biased exponent, lowest first.
                        let exponent := shl(1, sub(BSON_EXPONENT_BIAS, byte(BSON_ROW_PARAMETER, field)))
                        exponent := and(shr(8, mul(exponent, 0x10001)), 0xffff)
                        mstore(payload, shl(128, or(shl(64, reverse(member)), exponent)))
                        payload := add(payload, 16)
                    }
                    case 3 {
                        if shr(31, member) { break }
                        member := mul(member, 0x100000001)
                        mstore(payload, shl(224, or(and(shr(8, member), 0xff00ff00), and(shr(24, member), 0xff00ff))))
                        payload := add(payload, 4)
                    }
                    case 4 {
                        payload := document(cursor, member, payload)
                        if iszero(payload) { break }
                    }
                    case 5 {
                        if shr(sub(63, byte(BSON_ROW_PARAMETER, field)), member) { break }
                        mstore(payload, shl(192, reverse(member)))
                        payload := add(payload, 8)
                    }
                    case 6 {
                        mstore(payload, shl(56, or(shl(160, BSON_ADDRESS_PREFIX), member)))
                        payload := add(payload, 25)
                    }
                    case 7 {
                        mstore(payload, 0)
                        member := items(add(add(cursor, and(shr(32, field), 0xffff)), 32), member, add(payload, 4))
                        if iszero(member) { break }
                        payload := close(payload, member)
                    }
                    default { break }
                    pos := payload
                }
                nextRow := cursor
                nextPos := pos
            }

            // The end of a whole document, or zero.
            function document(cursor, source, start) -> nextPos {
                // A shared blank does not lie at a whole word.
                if and(source, 31) { leave }
                mstore(start, 0)
                cursor, source := run(add(add(cursor, and(shr(32, mload(cursor)), 0xffff)), 32), add(start, 4), source)
                // Only a row has a kind.
                if iszero(byte(BSON_ROW_KIND, mload(cursor))) { nextPos := close(start, source) }
            }

            function isAbsent(field, source) -> isIt {
                if and(field, shl(BSON_FLAGS_SHIFT, BSON_FLAGGED)) {
                    isIt := iszero(mload(sub(add(source, and(field, 0xffff)), 32)))
                }
            }

            // Of a field that is only optional, and no struct.
            function isBlank(field, member) -> isIt {
                if lt(byte(BSON_ROW_KIND, field), BSON_KIND_CHOICE) { member := mload(member) }
                isIt := iszero(or(member, and(byte(BSON_ROW_FLAGS, field), BSON_NULLABLE)))
                isIt := and(isIt, gt(byte(BSON_ROW_KIND, field), BSON_KIND_ANY))
            }

            // The end of an array's items, or zero.
            function items(cursor, list, pos) -> nextPos {
                let slot := list
                for { let index := 0 } lt(index, mload(list)) { index := add(index, 1) } {
                    mstore(pos, mload(cursor))
                    // Its key, from the last digit.
                    let key := add(0x30, mod(index, 10))
                    let size := 1
                    for { let rest := div(index, 10) } rest { rest := div(rest, 10) } {
                        key := or(key, shl(shl(3, size), add(0x30, mod(rest, 10))))
                        size := add(size, 1)
                    }
                    mstore(add(pos, 1), shl(sub(256, shl(3, size)), key))
                    pos := add(add(pos, 2), size)
                    slot := add(slot, 32)
                    if eq(byte(BSON_ROW_FORM, mload(cursor)), 4) {
                        pos := document(cursor, mload(slot), pos)
                        if iszero(pos) { leave }
                        continue
                    }
                    key, pos := run(cursor, pos, slot)
                    if eq(key, cursor) { leave }
                }
                nextPos := pos
            }

            // Gives the document at `start` its terminator and its length, which was zero, and returns its end.
            function close(start, last) -> nextPos {
                mstore8(last, 0)
                nextPos := add(last, 1)
                last := sub(nextPos, start)
                mstore8(start, last)
                if shr(8, last) {
                    mstore8(add(start, 1), shr(8, last))
                    mstore8(add(start, 2), shr(16, last))
                    mstore8(add(start, 3), shr(24, last))
                }
            }

            mstore(0, sub(ptr, 1))
            row, next := run(first, ptr, value)
            doubts := mload(0)
        }
        if (doubts >= ptr && !_areTexts(doubts, ptr)) return (first, ptr);
    }

    /// @dev Takes the strings from `start` on out of their list, and says whether they are UTF-8.
    function _areTexts(uint256 text, uint256 start) private pure returns (bool) {
        unchecked {
            do {
                uint256 word = BsonMemory.load(text);
                BsonMemory.store(text, word & ~(uint256(0xffffff) << 224));
                uint256 size = (word >> 248) - 1;
                if (size < 32) {
                    if (BsonUtf8.faultsIn(BsonMemory.load(text + size - 28) << 256 - 8 * size) != 0) return false;
                } else if (BsonUtf8.findInvalid(text + 4, text + 4 + size) != text + 4 + size) {
                    return false;
                }
                text -= uint24(word >> 224);
            } while (text >= start);
        }
        return true;
    }
}
