// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BSON_DUPLICATE_NAME, BSON_INVALID_UTF8} from "./BsonFaults.sol";
import {BsonUtf8} from "./BsonUtf8.sol";

/// @notice The names of one document, which must be UTF-8 and differ.
/// @dev They form a digital search tree. A node is one word: 128 bits of a name's hash, above four child addresses of
/// 32 bits. Each level costs a sender four times the work to reach, so chosen names cannot make it slow.
library BsonNames {
    uint256 private constant KEY_SHIFT = 128;
    /// @dev Two bits of the hash, placed so that they are the shift of one child's address.
    uint256 private constant BRANCH = 96;
    /// @dev The high bit of 16 bytes. A shorter constant is cheaper, and few names are longer.
    uint256 private constant HIGH_BITS = 0x80808080808080808080808080808080;
    uint256 private constant ADDRESS = 0xffffffff;

    /// @dev An empty set.
    function create() internal pure returns (uint256 root) {
        assembly ("memory-safe") {
            root := mload(0x40)
            mstore(root, 0)
            mstore(0x40, add(root, 32))
        }
    }

    /// @dev Adds the name of the element at `ptr`. Returns its fault, or zero.
    function add(uint256 node, uint256 ptr, uint256 payload) internal pure returns (uint256 fault) {
        uint256 unusual;
        assembly ("memory-safe") {
            // The type byte, the name and its terminator.
            let size := sub(payload, ptr)
            unusual := or(shr(4, size), and(shr(shl(3, sub(32, size)), mload(ptr)), HIGH_BITS))
            let key := shr(KEY_SHIFT, keccak256(add(ptr, 1), sub(size, 1)))
            // Invariant: if the name is in the tree, it is at `node` or below it. Only an empty tree has a zero word.
            let word := mload(node)
            for { let path := key } word { path := shr(2, path) } {
                let child := and(shr(and(path, BRANCH), word), ADDRESS)
                if eq(shr(KEY_SHIFT, word), key) { fault := or(BSON_DUPLICATE_NAME, ptr) }
                if iszero(child) {
                    child := mload(0x40)
                    mstore(0x40, add(child, 32))
                    mstore(node, or(word, shl(and(path, BRANCH), child)))
                    node := child
                    break
                }
                node := child
                word := mload(node)
            }
            mstore(node, shl(KEY_SHIFT, key))
        }
        if (unusual != 0) {
            unchecked {
                uint256 invalid = BsonUtf8.findInvalid(ptr + 1, payload);
                if (invalid != payload) return BSON_INVALID_UTF8 | invalid;
            }
        }
    }
}
