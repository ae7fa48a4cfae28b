// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonBuilder, BsonWriter} from "../BsonWriter.sol";
import {IBsonErrors} from "../IBsonErrors.sol";
import {BSON_TOO_DEEP, BsonFaults} from "./BsonFaults.sol";
import {BsonMemory} from "./BsonMemory.sol";
import {BSON_BINARY, BSON_CONTAINERS, BSON_DOCUMENT, BSON_MAX_DEPTH} from "./BsonSpec.sol";
import {BsonUtf8} from "./BsonUtf8.sol";
import {BsonValidator} from "./BsonValidator.sol";

uint256 constant BSON_FIRST_CAPACITY = 256;
// Room for a head with an index, any value of a fixed size, and a word that a store may write past it.
uint256 constant BSON_SLACK = 96;

/// @notice The memory behind a `BsonBuilder`: its room, its open levels, and the head of each element.
/// @dev Sums of memory addresses and lengths cannot overflow.
library BsonBuffer {
    uint256 private constant LOW_BITS = 0x7f7f7f7f7f7f7f7f7f7f7f7f7f7f7f7f;
    uint256 private constant HIGH_BITS = 0x80808080808080808080808080808080;

    /// @dev Writes an element's type and name, and returns where its `size` bytes of payload go.
    function element(BsonBuilder builder, string memory name, uint256 typ, uint256 size)
        internal
        pure
        returns (uint256 payload)
    {
        assembly ("memory-safe") {
            let ptr := mload(builder)
            let word := mload(add(name, 32))
            let length := mload(name)
            let head := add(add(ptr, length), 2)
            // The usual element is a field of an open document, with room for it. Its name is up to 16 bytes of
            // ASCII, for which the masks that find any other byte are cheap constants; see `BsonMemory.storeName`.
            let half := shr(128, word)
            let odd := shr(shl(3, sub(16, length)), and(or(not(add(and(half, LOW_BITS), LOW_BITS)), half), HIGH_BITS))
            let unusual := or(or(odd, gt(length, 16)), or(iszero(mul(name, ptr)), mload(add(builder, 0x60))))
            if iszero(or(unusual, gt(add(head, size), mload(add(builder, 0x20))))) {
                mstore(ptr, or(shl(248, typ), shr(8, word)))
                mstore8(sub(head, 1), 0)
                mstore(builder, add(head, size))
                payload := head
            }
        }
        if (payload == 0) payload = _unusualElement(builder, name, typ, size);
    }

    function _unusualElement(BsonBuilder builder, string memory name, uint256 typ, uint256 size)
        private
        pure
        returns (uint256 payload)
    {
        BsonWriter.State memory state = stateOf(builder);
        bool isItem;
        assembly ("memory-safe") {
            isItem := iszero(name)
        }
        if (state.cursor == 0 || isItem != (state.index != 0)) unbalanced(state);
        unchecked {
            uint256 room = isItem ? size : size + bytes(name).length;
            if (state.cursor + room > state.limit) grow(state, room);
            uint256 ptr = state.cursor;
            BsonMemory.storeInt32(ptr, typ);
            payload = isItem
                ? BsonMemory.storeDigits(ptr + 1, state.index++ - 1) + 1
                : BsonMemory.storeName(ptr + 1, bytes(name));
            if (payload == 0) revert IBsonErrors.InvalidName(ptr - state.base);
            if (!isItem) checkText(builder, ptr + 1, payload - 1);
            state.cursor = payload + size;
        }
    }

    /// @dev Refuses written text that is not UTF-8, since no client could read its document.
    function checkText(BsonBuilder builder, uint256 start, uint256 end) internal pure {
        uint256 invalid = BsonUtf8.findInvalid(start, end);
        unchecked {
            if (invalid != end) revert IBsonErrors.InvalidUtf8(invalid - stateOf(builder).base);
        }
    }

    /// @dev Refuses a written value with any fault that `validate` would find.
    function checkValue(BsonBuilder builder, uint256 typ, uint256 payload, uint256 end) internal pure {
        BsonWriter.State memory state = stateOf(builder);
        uint256 depth = (state.level >> 64) + 1;
        bool isTooDeep = depth == BSON_MAX_DEPTH && BSON_CONTAINERS >> typ & 1 != 0;
        uint256 fault = isTooDeep ? BSON_TOO_DEEP | payload : BsonValidator.valueFault(typ, payload, end, depth);
        if (fault != 0) BsonFaults.raiseMalformed(fault, state.base);
    }

    /// @dev Moves to a buffer of twice the size needed, so that copying stays in proportion to the result.
    function grow(BsonWriter.State memory state, uint256 extra) internal pure {
        assembly ("memory-safe") {
            let used := sub(mload(state), mload(add(state, 0x40)))
            let base := add(mload(0x40), 32)
            let limit := add(base, and(add(add(shl(1, used), extra), BSON_FIRST_CAPACITY), not(31)))
            mcopy(base, mload(add(state, 0x40)), used)
            mstore(0x40, add(limit, BSON_SLACK))
            mstore(state, add(base, used))
            mstore(add(state, 0x20), limit)
            mstore(add(state, 0x40), base)
        }
    }

    function open(BsonBuilder builder, string memory name, uint256 typ) internal pure returns (BsonBuilder) {
        uint256 ptr = element(builder, name, typ, 4);
        BsonWriter.State memory state = stateOf(builder);
        unchecked {
            uint256 depth = (state.level >> 64) + 1;
            if (depth == BSON_MAX_DEPTH) revert IBsonErrors.TooDeep(ptr - state.base);
            uint256[1] memory parent = [state.index << 128 | state.level];
            uint256 saved;
            assembly ("memory-safe") {
                saved := parent
            }
            state.level = depth << 64 | saved << 32 | ptr - state.base;
            state.index = typ - BSON_DOCUMENT;
        }
        return builder;
    }

    function putWord(BsonBuilder builder, string memory name, uint256 subtype, uint256 size, uint256 word)
        internal
        pure
        returns (BsonBuilder)
    {
        uint256 ptr = element(builder, name, BSON_BINARY, size + 5);
        assembly ("memory-safe") {
            mstore(ptr, or(shl(248, size), shl(216, subtype)))
            mstore(add(ptr, 5), word)
        }
        return builder;
    }

    /// @dev Stands for "the next index". No real string lies at address zero.
    function item() internal pure returns (string memory name) {
        assembly ("memory-safe") {
            name := 0
        }
    }

    function stateOf(BsonBuilder builder) internal pure returns (BsonWriter.State memory state) {
        assembly ("memory-safe") {
            state := builder
        }
    }

    function unbalanced(BsonWriter.State memory state) internal pure {
        revert IBsonErrors.Unbalanced(state.cursor == 0 ? 0 : state.cursor - state.base);
    }
}
