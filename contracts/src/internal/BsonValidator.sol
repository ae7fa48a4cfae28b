// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IBsonErrors} from "../IBsonErrors.sol";
import {BsonMemory} from "./BsonMemory.sol";
import {BsonScan} from "./BsonScan.sol";
import "./BsonSpec.sol";

/// @notice Checks a whole document, and reports the same first fault as the Rust core.
library BsonValidator {
    /// @dev Bit `t` is set for the types with children, or with text that is not a string's.
    uint256 private constant NEEDS_MORE = 0xf818;

    /// @dev Checks the elements from `ptr` up to `last`. The memory that it uses is free again afterwards.
    /// Each open level is one word in memory, so that depth cannot overflow the stack. From the top: its depth, the
    /// word of the level before it, and its parent's tree of names and terminator, 32 bits each.
    function check(uint256 ptr, uint256 last, uint256 base) internal pure {
        // The root of the open document's tree of names, or zero in an array.
        uint256 names = _newTree();
        uint256 level;
        // Inside the loop, the optimizer would fetch this constant from the code each time.
        uint256 high = BSON_HIGH_BITS;
        // Addresses are below 2^32, so no sum here overflows.
        unchecked {
            while (true) {
                if (ptr == last) {
                    if (level == 0) break;
                    assembly ("memory-safe") {
                        last := and(level, 0xffffffff)
                        names := and(shr(32, level), 0xffffffff)
                        level := mload(and(shr(64, level), 0xffffffff))
                        ptr := add(ptr, 1)
                    }
                    continue;
                }
                (uint256 payload, uint256 next) = BsonScan.step(ptr, last, base, ~high);
                uint256 typ;
                // 1 if the name is taken, 2 if a string is not plainly short ASCII, and more if the name is not.
                uint256 doubts;
                assembly ("memory-safe") {
                    typ := mload(ptr)
                    if names {
                        doubts := sub(payload, ptr)
                        // The names of a document form a digital search tree. A node is one word: 128 bits of a
                        // name's hash above four 32-bit child addresses. Each level costs a sender four times the
                        // work to reach, so unlike a hash table it cannot be made slow by chosen names.
                        let key := shr(128, keccak256(add(ptr, 1), sub(doubts, 1)))
                        doubts := or(and(doubts, not(31)), and(shr(shl(3, sub(32, doubts)), typ), high))
                        let node := names
                        for { let path := key } mload(node) { path := shr(2, path) } {
                            if eq(shr(128, mload(node)), key) {
                                doubts := 1
                                break
                            }
                            let child := and(shr(and(path, 96), mload(node)), 0xffffffff)
                            if iszero(child) {
                                child := mload(0x40)
                                mstore(0x40, add(child, 32))
                                mstore(node, or(mload(node), shl(and(path, 96), child)))
                                node := child
                                break
                            }
                            node := child
                        }
                        mstore(node, shl(128, key))
                    }
                    typ := byte(0, typ)
                    if eq(typ, BSON_STRING) {
                        let size := sub(next, add(payload, 4))
                        size := or(and(size, not(31)), and(shr(shl(3, sub(32, size)), mload(add(payload, 4))), high))
                        doubts := or(doubts, shl(1, gt(size, 0)))
                    }
                }
                if (doubts | NEEDS_MORE >> typ & 1 == 0) {
                    ptr = next;
                    continue;
                }
                if (doubts != 0) {
                    if (doubts & 1 != 0) revert IBsonErrors.DuplicateName(ptr - base);
                    if (doubts > 2) _checkText(ptr + 1, payload, base);
                    if (typ == BSON_STRING) _checkText(payload + 4, next, base);
                }
                if (BSON_CONTAINERS >> typ & 1 != 0) {
                    if (level >> 96 == BSON_MAX_DEPTH - 1) revert IBsonErrors.TooDeep(ptr - base);
                    if (typ == BSON_CODE_WITH_SCOPE) payload = _checkCode(payload, base);
                    assembly ("memory-safe") {
                        let saved := mload(0x40)
                        mstore(saved, level)
                        level := or(or(shl(96, add(shr(96, level), 1)), shl(64, saved)), or(shl(32, names), last))
                        names := add(saved, 32)
                        mstore(names, 0)
                        mstore(0x40, add(names, 32))
                        names := mul(names, iszero(eq(typ, BSON_ARRAY)))
                        last := sub(next, 1)
                        next := add(payload, 4)
                    }
                } else if (NEEDS_MORE >> typ & 1 != 0) {
                    _checkRareText(typ, payload, next, base);
                }
                ptr = next;
            }
        }
        assembly ("memory-safe") {
            mstore(0x40, names)
        }
    }

    /// @dev The address of the first sequence from `ptr` that is not UTF-8, or `end` if all are.
    function findInvalidUtf8(uint256 ptr, uint256 end) internal pure returns (uint256) {
        uint256 high = BSON_HIGH_BITS;
        assembly ("memory-safe") {
            for {} lt(ptr, end) {} {
                let head := and(and(mload(ptr), high), not(shr(shl(3, sub(end, ptr)), not(0))))
                if iszero(head) {
                    ptr := add(ptr, 32)
                    continue
                }
                // To the first byte that is not ASCII; see `BsonMemory.firstFlagged`.
                ptr := sub(add(ptr, 31), mulmod(and(add(div(head, 0x7f80), not(high)), high), 2, 255))
                head := shr(224, mload(ptr))
                // The ranges are those of RFC 3629: no overlong form, no surrogate, nothing past U+10FFFF.
                let size := shl(1, and(eq(and(head, 0xe0c00000), 0xc0800000), gt(head, 0xc1ffffff)))
                if eq(and(head, 0xf0c0c000), 0xe0808000) {
                    size := mul(3, gt(gt(head, 0xe09fffff), eq(shr(21, head), shr(21, 0xeda00000))))
                }
                if eq(and(head, 0xf8c0c0c0), 0xf0808080) {
                    size := shl(2, and(gt(head, 0xf08fffff), lt(head, 0xf4900000)))
                }
                if or(iszero(size), gt(add(ptr, size), end)) {
                    end := ptr
                    break
                }
                ptr := add(ptr, size)
            }
        }
        return end;
    }

    /// @dev Returns where the scope starts.
    function _checkCode(uint256 payload, uint256 base) private pure returns (uint256 scope) {
        scope = BsonScan.scopeOf(payload);
        _checkText(payload + 8, scope, base);
    }

    function _checkRareText(uint256 typ, uint256 payload, uint256 next, uint256 base) private pure {
        _checkText(typ == BSON_REGEX ? payload : payload + 4, typ == BSON_DB_POINTER ? next - 12 : next, base);
    }

    function _checkText(uint256 start, uint256 end, uint256 base) private pure {
        start = findInvalidUtf8(start, end);
        if (start != end) revert IBsonErrors.InvalidUtf8(start - base);
    }

    function _newTree() private pure returns (uint256 root) {
        assembly ("memory-safe") {
            root := mload(0x40)
            mstore(root, 0)
            mstore(0x40, add(root, 32))
        }
    }
}
