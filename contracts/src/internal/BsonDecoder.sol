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

    // Where the members of a `Level` lie. Its first list follows it.
    uint256 private constant SLOT = 0x20;
    uint256 private constant HOLDER = 0x40;
    uint256 private constant PART = 0x60;
    uint256 private constant PARENT = 0x80;
    uint256 private constant FIRST_LIST = 0xa0;

    // `_readUsual` lays an element out as one block: its `BsonValue`, its `BsonMap`, then the rest of these.
    uint256 private constant INT = 0x20;
    uint256 private constant STR = 0x40;
    uint256 private constant ARR = 0x60;
    uint256 private constant DOC = 0x80;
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
            return (payload + 4, _open(level, next - 1, _holderIn(field.value), typ == BSON_ARRAY ? 0 : MAP));
        }
    }

    /// @dev The address of the value's `v_arr.items` or `v_doc.items`.
    function _holderIn(BsonUtils.BsonValue memory value) private pure returns (uint256 holder) {
        uint256 member = uint8(value.typ) == BSON_ARRAY ? ARR : DOC;
        assembly ("memory-safe") {
            holder := mload(add(value, member))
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
            let slot := mload(add(open, SLOT))
            let holder := mload(add(open, HOLDER))
            if eq(add(slot, 32), mload(mload(holder))) {
                let used := sub(slot, mload(holder))
                let list := mload(0x40)
                mcopy(add(list, 32), add(mload(holder), 32), used)
                mstore(holder, list)
                slot := add(list, used)
                mstore(list, add(add(slot, used), 32))
                mstore(0x40, mload(list))
            }
            // An array holds just the field's value.
            let item := field
            if iszero(mload(add(open, PART))) { item := mload(add(field, 32)) }
            mstore(add(slot, 32), item)
            mstore(add(open, SLOT), add(slot, 32))
        }
    }

    function _open(uint256 parent, uint256 last, uint256 holder, uint256 part) private pure returns (uint256 level) {
        assembly ("memory-safe") {
            level := mload(0x40)
            let list := add(level, FIRST_LIST)
            mstore(level, last)
            mstore(add(level, SLOT), list)
            mstore(add(level, HOLDER), holder)
            mstore(add(level, PART), part)
            mstore(add(level, PARENT), parent)
            mstore(holder, list)
            mstore(list, add(list, FIRST_ROOM))
            mstore(0x40, add(list, FIRST_ROOM))
        }
    }

    /// @dev Reads elements and closes levels until it meets an element that is not usual, as `BsonScan.step` means it,
    /// a string of 255 bytes or more, or a full list. Returns that element and its level, which is zero once the top
    /// document is closed.
    ///
    /// An element is laid out at `node`, the start of free memory, and claims its block only once it proves usual. A
    /// `read…` returns the next element, or else zero. A length that has more bytes than
    /// are read of it becomes so large that it fails the check of bounds.
    function _readUsual(uint256 start, uint256 firstLevel, uint256 firstLevelsLeft)
        private
        pure
        returns (uint256 ptr, uint256 level, uint256 levelsLeft)
    {
        (ptr, level, levelsLeft) = (start, firstLevel, firstLevelsLeft);
        // Inside the loop, the optimizer would fetch this constant from the code each time.
        uint256 low = BSON_LOW_BITS;
        assembly ("memory-safe") {
            // Invariant: all before `ptr` is read, and `ptr` is an element of `level` or its terminator. `slot` is the
            // newest item of that level's list, which has room up to `full`.
            let slot := mload(add(level, SLOT))
            let full := mload(mload(mload(add(level, HOLDER))))
            for {} 1 {} {
                if eq(ptr, mload(level)) {
                    let list := mload(mload(add(level, HOLDER)))
                    mstore(list, shr(5, sub(slot, list)))
                    level := mload(add(level, PARENT))
                    if iszero(level) { break }
                    levelsLeft := add(levelsLeft, 1)
                    slot := mload(add(level, SLOT))
                    full := mload(mload(mload(add(level, HOLDER))))
                    ptr := add(ptr, 1)
                    continue
                }
                let head := mload(ptr)
                let typ := byte(0, head)
                // How many bytes of the word follow the name's terminator; see `BsonMemory.firstZero`.
                let spare :=
                    mulmod(
                        and(add(div(not(or(or(add(and(head, low), low), head), low)), 0x7f80), low), not(low)),
                        2,
                        255
                    )
                slot := add(slot, 32)
                if iszero(mul(spare, sub(full, slot))) { break }

                let node := mload(0x40)
                mstore(node, shl(248, typ))
                mstore(add(node, NAME), sub(30, spare))
                mstore(add(node, add(NAME, 32)), and(shl(8, head), shl(shl(3, spare), not(0xff))))
                mstore(add(node, MAP), add(node, NAME))
                mstore(add(node, add(MAP, 32)), node)
                mstore(add(node, ARR), add(node, ARRAY))
                mstore(add(node, DOC), add(node, DOCUMENT))
                mstore(add(node, ARRAY), EMPTY)
                mstore(add(node, DOCUMENT), EMPTY)
                mstore(slot, add(node, mload(add(level, PART))))

                let payload := sub(add(ptr, 32), spare)
                // Strings and int32s are the commonest, and a call for each would cost 7% more.
                if eq(typ, BSON_STRING) {
                    let size := or(byte(0, mload(payload)), and(mload(payload), BSON_LENGTH_PAST_ONE_BYTE))
                    let terminator := add(add(payload, 3), size)
                    if iszero(mul(size, lt(terminator, mload(level)))) { break }
                    if byte(0, mload(terminator)) { break }
                    ptr := add(terminator, 1)
                    mstore(add(node, INT), 0)
                    mstore(add(node, STR), add(node, REST))
                    mstore(add(node, REST), sub(size, 1))
                    mcopy(add(node, add(REST, 32)), add(payload, 4), size)
                    mstore(add(add(node, add(REST, 31)), size), 0)
                    mstore(0x40, add(node, and(add(size, add(REST, 62)), not(31))))
                    continue
                }
                if eq(typ, BSON_INT32) {
                    if gt(add(payload, 4), mload(level)) { break }
                    ptr := add(payload, 4)
                    let word := mload(payload)
                    let bits :=
                        or(or(byte(0, word), shl(8, byte(1, word))), or(shl(16, byte(2, word)), shl(24, byte(3, word))))
                    mstore(add(node, INT), signextend(3, bits))
                    mstore(add(node, STR), EMPTY)
                    mstore(0x40, add(node, REST))
                    continue
                }
                if gt(sub(typ, BSON_DOCUMENT), 1) {
                    let next := readScalar(node, payload, mload(level), typ)
                    if iszero(next) { break }
                    ptr := next
                    continue
                }
                let child := openChild(node, payload, level, sub(BSON_ARRAY, typ))
                if iszero(mul(child, levelsLeft)) { break }
                mstore(add(level, SLOT), slot)
                level := child
                levelsLeft := sub(levelsLeft, 1)
                slot := add(child, FIRST_LIST)
                full := add(slot, FIRST_ROOM)
                mstore(slot, full)
                mstore(0x40, full)
                ptr := add(payload, 4)
            }
            if level { mstore(add(level, SLOT), sub(slot, 32)) }

            // As `_open` does, for a document or an array. Returns its level, whose list the loop starts.
            function openChild(node, payload, parent, isDocument) -> child {
                let prefix := mload(payload)
                let size := or(or(byte(0, prefix), shl(8, byte(1, prefix))), and(prefix, BSON_LENGTH_PAST_TWO_BYTES))
                let last := add(payload, sub(size, 1))
                if iszero(and(gt(size, 4), lt(last, mload(parent)))) { leave }
                if byte(0, mload(last)) { leave }
                mstore(add(node, INT), 0)
                mstore(add(node, STR), EMPTY)
                child := add(node, REST)
                let holder := add(add(node, ARRAY), shl(5, isDocument))
                mstore(child, last)
                mstore(add(child, HOLDER), holder)
                mstore(add(child, PART), mul(isDocument, MAP))
                mstore(add(child, PARENT), parent)
                mstore(holder, add(child, FIRST_LIST))
            }

            function readScalar(node, payload, last, typ) -> next {
                let word := mload(payload)
                if eq(typ, BSON_BINARY) {
                    next := readBinary(node, payload, last, word)
                    leave
                }
                let size := sub(byte(typ, BSON_SIZES), 1)
                if or(gt(size, 16), gt(add(payload, size), last)) { leave }
                let value := and(word, not(shr(shl(3, size), not(0))))
                if and(shr(typ, WIDE_INTEGERS), 1) {
                    let stored := shr(192, value)
                    let pairs := or(and(shr(8, stored), BSON_EVEN_BYTES), shl(8, and(stored, BSON_EVEN_BYTES)))
                    let halves := or(and(shr(16, pairs), BSON_EVEN_PAIRS), shl(16, and(pairs, BSON_EVEN_PAIRS)))
                    let integer := signextend(7, or(shr(32, halves), shl(32, halves)))
                    if and(eq(typ, BSON_BOOLEAN), gt(integer, 1)) { leave }
                    next := add(payload, size)
                    mstore(add(node, INT), integer)
                    mstore(add(node, STR), EMPTY)
                    mstore(0x40, add(node, REST))
                    leave
                }
                next := add(payload, size)
                mstore(add(node, INT), 0)
                mstore(add(node, STR), add(node, REST))
                mstore(add(node, REST), size)
                mstore(add(node, add(REST, 32)), value)
                mstore(0x40, add(node, add(REST, 64)))
            }

            function readBinary(node, payload, last, prefix) -> next {
                let size := or(or(byte(0, prefix), shl(8, byte(1, prefix))), and(prefix, BSON_LENGTH_PAST_TWO_BYTES))
                let end := add(add(payload, 5), size)
                if or(gt(end, last), eq(byte(4, prefix), BSON_SUBTYPE_OLD_BINARY)) { leave }
                next := end
                mstore(add(node, INT), byte(4, prefix))
                mstore(add(node, STR), add(node, REST))
                mstore(add(node, REST), size)
                mcopy(add(node, add(REST, 32)), add(payload, 5), size)
                let dataEnd := add(add(node, add(REST, 32)), size)
                mstore(dataEnd, 0)
                mstore(0x40, and(add(dataEnd, 31), not(31)))
            }
        }
    }

    function _asLevel(uint256 level) private pure returns (Level memory open) {
        assembly ("memory-safe") {
            open := level
        }
    }
}
