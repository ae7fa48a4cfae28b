// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonMemory} from "../internal/BsonMemory.sol";
import {BSON_ADDRESS_PREFIX, BSON_EXPONENT_BIAS, BSON_LOW_BITS, BSON_NOT_ASCII} from "../internal/BsonSpec.sol";
import {BsonUtf8} from "../internal/BsonUtf8.sol";
import "./BsonTable.sol";

/// @notice Reads the fields of a document for as long as each has its usual form.
/// @dev This exists only for gas, and refuses nothing. It stops at the first element that it does not take whole, and
/// leaves that to the plain Solidity of `BsonTableReader`. So all that it must get right is that what it does take,
/// the plain code would have taken with the same result.
///
/// Bounds are checked for each document, not for each field. Positions only grow, by under 300 bytes a field, and the
/// result counts only if they have not passed the terminator.
///
/// Text that is long or not ASCII is checked afterwards. Until then such strings are a list, whose newest is in the
/// scratch space, and each of which has the address of the one before it above its length.
library BsonUsualReader {
    /// @dev Reads elements from `ptr` into the struct `value`. For a block of items, `ptr` is at one item's value.
    /// @param found Has bit `n` set for each row `n` of the block that has been read, counting from 1.
    /// @return The same, afterwards.
    /// @return The first element that it did not take; or zero if it has met a fault, and all its work is void.
    function read(uint256 head, uint256 ptr, uint256 last, uint256 value, uint256 found)
        internal
        pure
        returns (uint256, uint256)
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
            function isOutside(row, member) -> isIt {
                if lt(byte(BSON_ROW_KIND, mload(row)), BSON_KIND_CHOICE) { member := and(mload(member), 0xffffffff) }
                let limits := add(add(row, shr(240, mload(add(row, 28)))), 1)
                let size := byte(31, mload(sub(limits, 32)))
                member := sub(member, sar(sub(256, shl(3, size)), mload(limits)))
                isIt := gt(member, shr(sub(256, shl(3, size)), mload(add(limits, size))))
            }

            // The fields from `row` on, while they come in that order. Gives the first that it did not take. A block is
            // followed by a word that has no form.
            function run(row, pos, limit, target) -> nextRow, next {
                for {} 1 { row := add(row, 32) } {
                    let field := mload(row)
                    let payload := byte(BSON_ROW_HEAD_SIZE, field)
                    if shr(sub(256, shl(3, payload)), xor(mload(pos), field)) { break }
                    payload := add(pos, payload)
                    // The value's first word becomes its member, and `payload` moves to its end.
                    let member := mload(payload)
                    switch byte(BSON_ROW_FORM, field)
                    case 1 {
                        let size := byte(0, member)
                        if or(shr(232, shl(8, member)), iszero(size)) { break }
                        member := mload(0x40)
                        mstore(0x40, add(member, and(add(size, 63), not(31))))
                        mstore(member, sub(size, 1))
                        payload := add(payload, 4)
                        mcopy(add(member, 32), payload, size)
                        if or(gt(size, 32), and(shr(sub(256, shl(3, size)), mload(payload)), BSON_NOT_ASCII)) {
                            mstore(member, or(mload(member), shl(32, mload(0))))
                            mstore(0, member)
                        }
                        payload := add(payload, size)
                    }
                    case 2 {
                        // Its last two bytes are twice the biased exponent, lowest first.
                        let exponent := shl(1, sub(BSON_EXPONENT_BIAS, byte(BSON_ROW_PARAMETER, field)))
                        if xor(shr(192, shl(64, member)), and(shr(8, mul(exponent, 0x10001)), 0xffff)) { break }
                        member := reverse(shr(192, member))
                        payload := add(payload, 16)
                    }
                    case 3 {
                        member := mul(shr(224, member), 0x100000001)
                        member := or(and(shr(8, member), 0xff00ff00), and(shr(24, member), 0xff00ff))
                        if shr(31, member) { break }
                        payload := add(payload, 4)
                    }
                    case 4 {
                        member, payload := document(add(row, and(shr(32, field), 0xffff)), payload, limit)
                        if iszero(payload) { break }
                    }
                    case 5 {
                        member := reverse(shr(192, member))
                        if shr(sub(63, byte(BSON_ROW_PARAMETER, field)), member) { break }
                        payload := add(payload, 8)
                    }
                    case 6 {
                        if xor(shr(216, member), BSON_ADDRESS_PREFIX) { break }
                        member := shr(96, shl(40, member))
                        payload := add(payload, 25)
                    }
                    case 7 {
                        member, payload := array(add(row, and(shr(32, field), 0xffff)), payload, limit)
                        if iszero(payload) { break }
                    }
                    default { break }
                    if and(field, BSON_ROW_EXTRAS) {
                        if and(field, shl(BSON_FLAGS_SHIFT, BSON_LIMITED)) { if isOutside(row, member) { break } }
                        if and(field, shl(BSON_FLAGS_SHIFT, BSON_FLAGGED)) {
                            mstore(sub(add(target, and(field, 0xffff)), 32), 1)
                        }
                    }
                    mstore(add(target, and(field, 0xffff)), member)
                    pos := payload
                }
                nextRow := row
                next := pos
            }

            // The terminator of the document or array at `start`, if its frame is sound. Otherwise zero.
            function terminator(start, limit) -> end {
                end := mul(shr(224, mload(start)), 0x100000001)
                end := or(and(shr(8, end), 0xff00ff00), and(shr(24, end), 0xff00ff))
                end := mul(add(start, sub(end, 1)), and(gt(end, 4), iszero(gt(add(start, end), limit))))
                if byte(0, mload(end)) { end := 0 }
            }

            // A whole document and its end, or zero for its end.
            function document(block_, start, limit) -> target, next {
                limit := terminator(start, limit)
                if iszero(limit) { leave }
                target := mload(0x40)
                mstore(0x40, add(target, and(mload(block_), 0xffff)))
                // What lies past the end of calldata is zeros.
                calldatacopy(target, calldatasize(), and(mload(block_), 0xffff))
                next, start := run(add(block_, 32), add(start, 4), limit, target)
                // Only a row has a kind.
                if byte(BSON_ROW_KIND, mload(next)) {
                    next, start := fields(block_, start, limit, target, sub(shl(shr(5, sub(next, block_)), 1), 2))
                    start := mul(start, fill(block_, target, next))
                }
                next := mul(add(limit, 1), eq(start, limit))
            }

            // Gives each field that was not read its blank. Says whether they were all optional.
            function fill(block_, target, taken) -> isWhole {
                isWhole := 1
                for { let index := and(shr(48, mload(block_)), 0xffff) } index { index := sub(index, 1) } {
                    if and(shr(index, taken), 1) { continue }
                    let field := mload(add(block_, shl(5, index)))
                    isWhole := and(isWhole, byte(BSON_ROW_FLAGS, field))
                    if lt(byte(BSON_ROW_KIND, field), BSON_KIND_CHOICE) {
                        mstore(add(target, and(field, 0xffff)), 0x60)
                    }
                }
            }

            // A whole array and its end, or zero for its end. It takes room for as many items as its bytes could hold.
            function array(block_, pos, limit) -> list, next {
                limit := terminator(pos, limit)
                if iszero(limit) { leave }
                list := mload(0x40)
                mstore(0x40, add(list, shl(5, add(div(sub(limit, pos), byte(BSON_ROW_PARAMETER, mload(block_))), 2))))
                let row := add(block_, 32)
                let slot := list
                for { pos := add(pos, 4) } lt(pos, limit) {} {
                    if xor(byte(0, mload(pos)), byte(0, mload(row))) { leave }
                    // To the terminator of its key.
                    for { pos := add(pos, 1) } byte(0, mload(pos)) {} { pos := add(pos, 1) }
                    slot := add(slot, 32)
                    if eq(byte(BSON_ROW_FORM, mload(row)), 4) {
                        block_, pos := document(add(row, and(shr(32, mload(row)), 0xffff)), add(pos, 1), limit)
                        if iszero(pos) { leave }
                        mstore(slot, block_)
                        continue
                    }
                    block_, pos := run(row, add(pos, 1), limit, slot)
                    if eq(block_, row) { leave }
                }
                mstore(list, shr(5, sub(slot, list)))
                next := mul(add(limit, 1), eq(pos, limit))
            }

            // Runs of fields in any order, each found by its first name. A field that is taken twice ends past any limit.
            function fields(block_, pos, limit, target, taken) -> allTaken, next {
                for {} lt(pos, limit) {} {
                    let first := find(block_, pos)
                    next, pos := run(first, pos, limit, target)
                    if eq(next, first) { break }
                    next := sub(shl(shr(5, sub(next, block_)), 1), shl(shr(5, sub(first, block_)), 1))
                    if and(taken, next) { pos := not(0) }
                    taken := or(taken, next)
                }
                allTaken := taken
                next := pos
            }

            // As `BsonTable.find`, for the short name of the element at `pos`.
            function find(block_, pos) -> row {
                let key := mload(add(pos, 1))
                // As in `BsonMemory.firstZero`: how many bytes of the word follow the name's terminator.
                let low := BSON_LOW_BITS
                low := mulmod(
                    and(add(div(not(or(or(add(and(key, low), low), key), low)), 0x7f80), low), not(low)),
                    2,
                    255
                )
                key := or(shr(104, shl(shl(3, low), shr(shl(3, low), key))), sub(33, low))
                let slot := add(shr(240, mload(add(block_, 26))), shl(1, mod(key, shr(240, mload(add(block_, 28))))))
                for { slot := add(block_, slot) } 1 { slot := add(slot, 2) } {
                    row := add(block_, shr(240, mload(slot)))
                    if or(eq(row, block_), eq(shr(104, mload(add(row, 1))), key)) { break }
                }
            }

            mstore(0, 0)
            if iszero(found) {
                found, ptr := run(add(head, 32), ptr, last, value)
                found := sub(shl(shr(5, sub(found, head)), 1), 2)
            }
            // Only a block of items has no index.
            if and(mload(head), 0xffff00000000) { found, ptr := fields(head, ptr, last, value, found) }
            doubts := mload(0)
        }
        return (found, ptr > last || doubts != 0 && !areTexts(doubts) ? 0 : ptr);
    }

    /// @dev Takes strings out of their list, and says whether each has its terminator and is UTF-8.
    function areTexts(uint256 text) internal pure returns (bool) {
        unchecked {
            do {
                uint256 length = BsonMemory.load(text);
                BsonMemory.store(text, uint32(length));
                uint256 end = text + 32 + uint32(length);
                if (BsonMemory.byteAt(end) != 0) return false;
                if (uint32(length) < 32) {
                    if (BsonUtf8.faultsIn(BsonMemory.load(end - 31) << 248 - 8 * uint256(uint32(length))) != 0) {
                        return false;
                    }
                } else if (BsonUtf8.findInvalid(text + 32, end) != end) {
                    return false;
                }
                text = length >> 32;
            } while (text != 0);
        }
        return true;
    }
}
