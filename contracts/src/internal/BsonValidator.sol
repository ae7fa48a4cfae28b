// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IBsonErrors} from "../IBsonErrors.sol";
import {BsonMemory} from "./BsonMemory.sol";
import {BsonScan} from "./BsonScan.sol";
import "./BsonSpec.sol";

/// @notice Checks a whole document, and reports the same first fault as the Rust core.
library BsonValidator {
    /// @dev An open document. The walk keeps these in memory, so that depth cannot overflow the stack.
    struct Level {
        uint256 last;
        uint256 depth;
        /// The root of its tree of names, or zero for an array.
        uint256 names;
        uint256 parent;
    }

    /// @dev Checks the elements from `ptr` up to `last`. The memory that it uses is free again afterwards.
    function check(uint256 ptr, uint256 last, uint256 base) internal pure {
        uint256 free = BsonMemory.load(0x40);
        Level memory level = Level(last, 1, _newTree(), 0);
        // Addresses are below 2^32, so no sum here overflows.
        unchecked {
            while (true) {
                if (ptr == level.last) {
                    if (level.depth == 1) break;
                    assembly ("memory-safe") {
                        level := mload(add(level, 0x60))
                    }
                    ++ptr;
                } else {
                    (ptr, level) = _checkElement(ptr, level, base);
                }
            }
        }
        assembly ("memory-safe") {
            mstore(0x40, free)
        }
    }

    /// @dev The address of the first sequence from `ptr` that is not UTF-8, or `end` if all are.
    function findInvalidUtf8(uint256 ptr, uint256 end) internal pure returns (uint256) {
        unchecked {
            while (ptr < end) {
                uint256 highBits = BsonMemory.load(ptr) & BSON_HIGH_BITS & ~(type(uint256).max >> ((end - ptr) << 3));
                if (highBits == 0) {
                    ptr += 32;
                    continue;
                }
                ptr += BsonMemory.firstFlagged(highBits);
                uint256 size = _sequenceSize(BsonMemory.load(ptr) >> 224);
                if (size == 0 || ptr + size > end) return ptr;
                ptr += size;
            }
            return end;
        }
    }

    /// @dev Returns the next element to check, which is inside this one if it has children.
    function _checkElement(uint256 ptr, Level memory level, uint256 base)
        private
        pure
        returns (uint256 next, Level memory)
    {
        unchecked {
            uint256 payload;
            (, payload, next) = BsonScan.scan(ptr, level.last, 0, 0);
            uint256 typ = BsonMemory.byteAt(ptr);
            if (next == 0 || typ == BSON_BOOLEAN || (typ == BSON_BINARY && _isOldBinary(payload))) {
                (payload, next) = BsonScan.inspect(ptr, level.last, base);
            }
            if (level.names != 0) {
                if (!_insert(level.names, ptr + 1, payload)) revert IBsonErrors.DuplicateName(ptr - base);
                _checkText(ptr + 1, payload, base);
            }
            if (typ == BSON_STRING || typ == BSON_CODE || typ == BSON_SYMBOL) {
                _checkText(payload + 4, next, base);
            } else if (typ == BSON_DOCUMENT || typ == BSON_ARRAY || typ == BSON_CODE_WITH_SCOPE) {
                if (level.depth == BSON_MAX_DEPTH) revert IBsonErrors.TooDeep(ptr - base);
                if (typ == BSON_CODE_WITH_SCOPE) {
                    _checkText(payload + 8, BsonScan.scopeOf(payload), base);
                    payload = BsonScan.scopeOf(payload);
                }
                return (payload + 4, _child(level, next - 1, typ == BSON_ARRAY));
            } else if (typ == BSON_REGEX) {
                _checkText(payload, next, base);
            } else if (typ == BSON_DB_POINTER) {
                _checkText(payload + 4, next - 12, base);
            }
            return (next, level);
        }
    }

    function _isOldBinary(uint256 payload) private pure returns (bool) {
        return uint8(BsonMemory.load(payload) >> 216) == BSON_SUBTYPE_OLD_BINARY;
    }

    function _child(Level memory parent, uint256 last, bool isArray) private pure returns (Level memory child) {
        child.last = last;
        child.depth = parent.depth + 1;
        if (!isArray) child.names = _newTree();
        assembly ("memory-safe") {
            mstore(add(child, 0x60), parent)
        }
    }

    function _checkText(uint256 start, uint256 end, uint256 base) private pure {
        bool isShortAscii;
        assembly ("memory-safe") {
            // A high bit within the text makes the flags larger than any that lie past its end.
            let past := shr(shl(3, sub(end, start)), not(0))
            isShortAscii := lt(and(mload(start), BSON_HIGH_BITS), past)
        }
        if (isShortAscii) return;
        uint256 invalid = findInvalidUtf8(start, end);
        if (invalid != end) revert IBsonErrors.InvalidUtf8(invalid - base);
    }

    /// @dev The size of the sequence that starts these four bytes, or zero. The ranges are those of RFC 3629.
    function _sequenceSize(uint256 head) private pure returns (uint256) {
        if (head & 0xE0C00000 == 0xC0800000) return head >= 0xC2000000 ? 2 : 0;
        if (head & 0xF0C0C000 == 0xE0808000) return head >= 0xE0A00000 && head >> 21 != 0xEDA00000 >> 21 ? 3 : 0;
        return head & 0xF8C0C0C0 == 0xF0808080 && head >= 0xF0900000 && head < 0xF4900000 ? 4 : 0;
    }

    function _newTree() private pure returns (uint256 root) {
        assembly ("memory-safe") {
            root := mload(0x40)
            mstore(root, 0)
            mstore(0x40, add(root, 32))
        }
    }

    /// @dev Adds a name to a digital search tree, and says whether it was new. A node is one word: 192 bits of the
    /// name's hash above two 32-bit child addresses. Each level costs a sender twice the work to reach, so unlike a
    /// hash table it cannot be made slow by chosen names.
    function _insert(uint256 node, uint256 start, uint256 end) private pure returns (bool isNew) {
        assembly ("memory-safe") {
            let key := shr(64, keccak256(start, sub(end, start)))
            for { let path := key } 1 { path := shr(1, path) } {
                let word := mload(node)
                if eq(shr(64, word), key) { break }
                let side := shl(5, and(path, 1))
                let child := and(shr(side, word), 0xffffffff)
                if iszero(child) {
                    child := mload(0x40)
                    mstore(0x40, add(child, 32))
                    mstore(child, shl(64, key))
                    mstore(node, or(word, shl(side, child)))
                    isNew := 1
                    break
                }
                node := child
            }
        }
    }
}
