// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonUtils} from "../BsonUtils.sol";
import {IBsonErrors} from "../IBsonErrors.sol";
import {BsonMemory} from "./BsonMemory.sol";
import {BsonScan} from "./BsonScan.sol";
import "./BsonSpec.sol";

/// @notice Bytes to the structs of `BsonUtils`, in one pass and without recursion.
/// @dev `_readAny` is the decoder, in plain Solidity. `_readUsual` does the same for common elements in assembly, for
/// far less gas, and stops at any other. Addresses are below 2^32, so no sum of them overflows.
library BsonDecoder {
    /// @dev An open document or array.
    struct Level {
        /// The address of its terminator.
        uint256 last;
        /// The address of its newest item's slot. Until it closes, its list's length word holds where its room ends.
        uint256 slot;
        /// The address of the `items` field that points at its list.
        uint256 holder;
        /// What a slot points at, counted from an element's `BsonValue`: `MAP` in a document, zero in an array.
        uint256 part;
        uint256 parent;
    }

    // `_readUsual` lays an element out as one block: its `BsonValue`, its `BsonMap`, then the rest of these.
    uint256 private constant INT = 0x20;
    uint256 private constant STR = 0x40;
    uint256 private constant MAP = 0xa0;
    uint256 private constant ARRAY = 0xe0;
    uint256 private constant DOCUMENT = 0x100;
    uint256 private constant NAME = 0x120;
    uint256 private constant REST = 0x160;
    /// @dev The slot that Solidity keeps zero, and so an empty list.
    uint256 private constant EMPTY = 0x60;
    /// @dev Bit `t` is set for boolean, datetime and int64, which are read into `v_int` alike.
    uint256 private constant WIDE_INTEGERS = 0x40300;
    /// @dev A new list has room for its length and eight items.
    uint256 private constant FIRST_ROOM = 0x120;

    /// @dev Fills `document`.
    function decode(bytes memory data, BsonUtils.BsonDocument memory document, uint256 maxDepth) internal pure {
        unchecked {
            uint256 base = BsonScan.frame(data);
            uint256 holder;
            assembly ("memory-safe") {
                holder := document
            }
            uint256 level = _open(0, base + data.length - 1, holder, MAP);
            uint256 levelsLeft = maxDepth - 1;
            uint256 ptr = base + 4;
            while (true) {
                (ptr, level, levelsLeft) = _readUsual(ptr, level, levelsLeft);
                if (level == 0) return;
                uint256 parent = level;
                (ptr, level) = _readAny(ptr, level, levelsLeft != 0, base);
                if (level != parent) --levelsLeft;
            }
        }
    }

    /// @dev Reads the element at `ptr`. Returns the next, which is inside it if it has children, and that one's level.
    function _readAny(uint256 ptr, uint256 level, bool canNest, uint256 base)
        private
        pure
        returns (uint256 next, uint256)
    {
        unchecked {
            Level memory open = _asLevel(level);
            uint256 payload;
            (payload, next) = BsonScan.inspect(ptr, open.last, base);
            BsonUtils.BsonMap memory field;
            field.name = BsonMemory.copy(ptr + 1, payload - 1);
            uint256 typ = BsonMemory.byteAt(ptr);
            field.value.typ = bytes1(uint8(typ));
            _add(open, field);
            if (BSON_CONTAINERS >> typ & 1 == 0) {
                _readScalar(field.value, typ, payload, next);
                return (next, level);
            }
            if (!canNest) revert IBsonErrors.TooDeep(ptr - base);
            if (typ == BSON_CODE_WITH_SCOPE) {
                field.value.v_str = BsonMemory.copy(payload + 8, BsonScan.scopeOf(payload) - 1);
                payload = BsonScan.scopeOf(payload);
            }
            assembly ("memory-safe") {
                // The value's `v_arr` is its fourth word, and its `v_doc` the fifth.
                ptr := mload(sub(add(mload(add(field, 32)), 0x80), shl(5, eq(typ, BSON_ARRAY))))
            }
            level = _open(level, next - 1, ptr, typ == BSON_ARRAY ? 0 : MAP);
            return (payload + 4, level);
        }
    }

    function _readScalar(BsonUtils.BsonValue memory value, uint256 typ, uint256 payload, uint256 next) private pure {
        unchecked {
            if (typ == BSON_INT32) {
                value.v_int = BsonMemory.int32At(payload);
            } else if (typ == BSON_DATETIME || typ == BSON_INT64) {
                value.v_int = BsonMemory.int64At(payload);
            } else if (typ == BSON_BOOLEAN) {
                value.v_int = int256(BsonMemory.byteAt(payload));
            } else if (typ == BSON_BINARY) {
                uint256 subtype = BsonMemory.byteAt(payload + 4);
                value.v_int = int256(subtype);
                value.v_str = BsonMemory.copy(payload + (subtype == BSON_SUBTYPE_OLD_BINARY ? 9 : 5), next);
            } else if (typ == BSON_STRING || typ == BSON_CODE || typ == BSON_SYMBOL) {
                value.v_str = BsonMemory.copy(payload + 4, next - 1);
            } else {
                value.v_str = BsonMemory.copy(payload, next);
            }
        }
    }

    /// @dev Adds to the open list, and first moves a full one to twice the room.
    function _add(Level memory open, BsonUtils.BsonMap memory field) private pure {
        assembly ("memory-safe") {
            let slot := mload(add(open, 0x20))
            let holder := mload(add(open, 0x40))
            if eq(add(slot, 32), mload(mload(holder))) {
                let used := sub(slot, mload(holder))
                let list := mload(0x40)
                mcopy(add(list, 32), add(mload(holder), 32), used)
                mstore(holder, list)
                slot := add(list, used)
                mstore(list, add(add(slot, used), 32))
                mstore(0x40, mload(list))
            }
            if iszero(mload(add(open, 0x60))) { field := mload(add(field, 32)) }
            mstore(add(slot, 32), field)
            mstore(add(open, 0x20), add(slot, 32))
        }
    }

    function _open(uint256 parent, uint256 last, uint256 holder, uint256 part) private pure returns (uint256 level) {
        assembly ("memory-safe") {
            level := mload(0x40)
            let list := add(level, 0xa0)
            mstore(level, last)
            mstore(add(level, 0x20), list)
            mstore(add(level, 0x40), holder)
            mstore(add(level, 0x60), part)
            mstore(add(level, 0x80), parent)
            mstore(holder, list)
            mstore(list, add(list, FIRST_ROOM))
            mstore(0x40, add(list, FIRST_ROOM))
        }
    }

    /// @dev Reads elements and closes levels until it meets an element that is not usual, as `BsonScan.step` means it,
    /// a string of 255 bytes or more, or a full list. Returns that element and its level, which is zero once the top
    /// document is closed.
    function _readUsual(uint256 start, uint256 firstLevel, uint256 firstLevelsLeft)
        private
        pure
        returns (uint256 ptr, uint256 level, uint256 levelsLeft)
    {
        (ptr, level, levelsLeft) = (start, firstLevel, firstLevelsLeft);
        // Inside the loop, the optimizer would fetch this constant from the code each time.
        uint256 low = BSON_LOW_BITS;
        assembly ("memory-safe") {
            let node := mload(0x40)
            let slot := mload(add(level, 0x20))
            let full := mload(mload(mload(add(level, 0x40))))
            for {} 1 {} {
                if eq(ptr, mload(level)) {
                    let list := mload(mload(add(level, 0x40)))
                    mstore(list, shr(5, sub(slot, list)))
                    level := mload(add(level, 0x80))
                    if iszero(level) { break }
                    levelsLeft := add(levelsLeft, 1)
                    slot := mload(add(level, 0x20))
                    full := mload(mload(mload(add(level, 0x40))))
                    ptr := add(ptr, 1)
                    continue
                }
                let word := mload(ptr)
                // How many bytes of the word follow the name's terminator; see `BsonMemory.firstZero`.
                let next :=
                    mulmod(
                        and(add(div(not(or(or(add(and(word, low), low), word), low)), 0x7f80), low), not(low)),
                        2,
                        255
                    )
                slot := add(slot, 32)
                if iszero(mul(next, sub(full, slot))) { break }

                // A `break` leaves `ptr` at the element, for `_readAny`.
                // The block is claimed only once the value proves usual.
                mstore(add(node, NAME), sub(30, next))
                mstore(add(node, add(NAME, 32)), shl(8, shl(shl(3, next), shr(shl(3, next), word))))
                mstore(add(node, MAP), add(node, NAME))
                mstore(add(node, add(MAP, 32)), node)
                mstore(add(node, 0x60), add(node, ARRAY))
                mstore(add(node, 0x80), add(node, DOCUMENT))
                mstore(add(node, ARRAY), EMPTY)
                mstore(add(node, DOCUMENT), EMPTY)
                mstore(slot, add(node, mload(add(level, 0x60))))
                let typ := byte(0, word)
                mstore(node, shl(248, typ))
                // From here `next` is the payload's address, until it moves past the payload.
                next := sub(add(ptr, 32), next)
                word := mload(next)

                // A length past what is read of it becomes so large that it fails the check of bounds.
                if eq(typ, BSON_STRING) {
                    let size := or(byte(0, word), and(word, shl(224, 0xffffff)))
                    word := add(add(next, 3), size)
                    if iszero(mul(size, lt(word, mload(level)))) { break }
                    if byte(0, mload(word)) { break }
                    ptr := add(word, 1)
                    mstore(add(node, INT), 0)
                    mstore(add(node, STR), add(node, REST))
                    mstore(add(node, REST), sub(size, 1))
                    node := add(node, add(REST, 31))
                    mcopy(add(node, 1), add(next, 4), size)
                    node := add(node, size)
                    mstore(node, 0)
                    node := and(add(node, 31), not(31))
                    continue
                }
                if lt(sub(typ, 3), 3) {
                    let size := or(or(byte(0, word), shl(8, byte(1, word))), and(word, shl(224, 0xffff)))
                    if eq(typ, BSON_BINARY) {
                        next := add(next, 5)
                        if or(gt(add(next, size), mload(level)), eq(byte(4, word), BSON_SUBTYPE_OLD_BINARY)) {
                            break
                        }
                        ptr := add(next, size)
                        mstore(add(node, INT), byte(4, word))
                        mstore(add(node, STR), add(node, REST))
                        mstore(add(node, REST), size)
                        node := add(node, add(REST, 32))
                        mcopy(node, next, size)
                        node := add(node, size)
                        mstore(node, 0)
                        node := and(add(node, 31), not(31))
                        continue
                    }
                    word := add(next, sub(size, 1))
                    if iszero(mul(and(gt(size, 4), lt(word, mload(level))), levelsLeft)) { break }
                    if byte(0, mload(word)) { break }
                    ptr := add(next, 4)
                    mstore(add(node, INT), 0)
                    mstore(add(node, STR), EMPTY)
                    // As `_open` does. `typ` becomes 1 for an array, and `next` the holder.
                    mstore(add(level, 0x20), slot)
                    typ := sub(typ, BSON_DOCUMENT)
                    next := sub(add(node, DOCUMENT), shl(5, typ))
                    node := add(node, REST)
                    mstore(node, word)
                    mstore(add(node, 0x40), next)
                    mstore(add(node, 0x60), mul(iszero(typ), MAP))
                    mstore(add(node, 0x80), level)
                    level := node
                    levelsLeft := sub(levelsLeft, 1)
                    slot := add(node, 0xa0)
                    full := add(slot, FIRST_ROOM)
                    mstore(next, slot)
                    mstore(slot, full)
                    node := full
                    continue
                }

                if eq(typ, BSON_INT32) {
                    if gt(add(next, 4), mload(level)) { break }
                    ptr := add(next, 4)
                    word := or(
                        or(byte(0, word), shl(8, byte(1, word))),
                        or(shl(16, byte(2, word)), shl(24, byte(3, word)))
                    )
                    mstore(add(node, INT), signextend(3, word))
                    mstore(add(node, STR), EMPTY)
                    node := add(node, REST)
                    continue
                }
                let size := sub(byte(typ, BSON_SIZES), 1)
                next := add(next, size)
                if or(gt(size, 16), gt(next, mload(level))) { break }
                word := and(word, not(shr(shl(3, size), not(0))))
                if iszero(and(shr(typ, WIDE_INTEGERS), 1)) {
                    mstore(add(node, INT), 0)
                    mstore(add(node, STR), add(node, REST))
                    mstore(add(node, REST), size)
                    mstore(add(node, add(REST, 32)), word)
                    node := add(node, add(REST, 64))
                    ptr := next
                    continue
                }
                word := shr(192, word)
                word := or(and(shr(8, word), 0x00ff00ff00ff00ff), shl(8, and(word, 0x00ff00ff00ff00ff)))
                word := or(and(shr(16, word), 0x0000ffff0000ffff), shl(16, and(word, 0x0000ffff0000ffff)))
                word := signextend(7, or(shr(32, word), shl(32, word)))
                if and(eq(typ, BSON_BOOLEAN), gt(word, 1)) { break }
                mstore(add(node, INT), word)
                mstore(add(node, STR), EMPTY)
                node := add(node, REST)
                ptr := next
            }
            mstore(0x40, node)
            if level { mstore(add(level, 0x20), sub(slot, 32)) }
        }
    }

    function _asLevel(uint256 level) private pure returns (Level memory open) {
        assembly ("memory-safe") {
            open := level
        }
    }
}
