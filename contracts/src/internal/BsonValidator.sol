// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BSON_INVALID_UTF8, BSON_TOO_DEEP} from "./BsonFaults.sol";
import {BsonMemory} from "./BsonMemory.sol";
import {BsonNames} from "./BsonNames.sol";
import {BsonScan} from "./BsonScan.sol";
import "./BsonSpec.sol";
import {BsonUtf8} from "./BsonUtf8.sol";

/// @notice Checks whole documents, and finds the same first fault as the Rust core. It never reverts.
/// @dev Addresses are below 2^32, so no sum here overflows.
library BsonValidator {
    /// @dev The first fault in the elements from `ptr` up to `last`, or zero. They lie at level `depth`, in a container
    /// of type `typ`. Open levels wait in memory, so that depth cannot overflow the stack.
    function findFault(uint256 ptr, uint256 last, uint256 depth, uint256 typ) internal pure returns (uint256 fault) {
        uint256 free = BsonMemory.load(0x40);
        // The set of the open document's names, or zero in an array.
        uint256 names = typ == BSON_ARRAY ? 0 : BsonNames.create();
        uint256 parent = 0;
        // Inside the loop, the optimizer would fetch this constant from the code each time.
        uint256 low = BSON_LOW_BITS;
        unchecked {
            while (true) {
                // Invariant: all before `ptr` is valid, and `ptr` is an element of the open level or its terminator.
                while (ptr != last) {
                    (uint256 payload, uint256 next) = BsonScan.step(ptr, last, low);
                    if (next > last) return next;
                    if (names != 0) {
                        if ((fault = BsonNames.add(names, ptr, payload)) != 0) return fault;
                    }
                    typ = BsonMemory.byteAt(ptr);
                    if (typ == BSON_STRING) {
                        if (!BsonMemory.isShortAscii(payload + 4, next, low)) {
                            if ((fault = _textFault(typ, payload, next)) != 0) return fault;
                        }
                    } else if (BSON_CONTAINERS >> typ & 1 != 0) {
                        if (depth++ == BSON_MAX_DEPTH) return BSON_TOO_DEEP | ptr;
                        if (typ == BSON_CODE_WITH_SCOPE) {
                            if ((fault = _textFault(typ, payload, next)) != 0) return fault;
                            payload = BsonScan.scopeOf(payload);
                        }
                        parent = _suspend(last, names, parent);
                        names = typ == BSON_ARRAY ? 0 : BsonNames.create();
                        (last, next) = (next - 1, payload + 4);
                    } else if (BSON_HOLDS_TEXT >> typ & 1 != 0) {
                        if ((fault = _textFault(typ, payload, next)) != 0) return fault;
                    }
                    ptr = next;
                }
                if (parent == 0) break;
                uint256 saved = BsonMemory.load(parent);
                last = saved >> 64;
                names = uint32(saved >> 32);
                parent = uint32(saved);
                ++ptr;
                --depth;
            }
        }
        BsonMemory.release(free);
    }

    /// @dev The fault in the value of a measured element, or zero. Its container is at level `depth`, below the limit.
    function valueFault(uint256 typ, uint256 payload, uint256 next, uint256 depth)
        internal
        pure
        returns (uint256 fault)
    {
        unchecked {
            if (typ == BSON_STRING && BsonMemory.isShortAscii(payload + 4, next, BSON_LOW_BITS)) return 0;
            if (BSON_HOLDS_TEXT >> typ & 1 != 0) fault = _textFault(typ, payload, next);
            if (fault != 0 || BSON_CONTAINERS >> typ & 1 == 0) return fault;
            if (typ == BSON_CODE_WITH_SCOPE) payload = BsonScan.scopeOf(payload);
            return findFault(payload + 4, next - 1, depth + 1, typ);
        }
    }

    /// @dev The fault in the text of a value that has some, or zero.
    function _textFault(uint256 typ, uint256 payload, uint256 end) private pure returns (uint256) {
        unchecked {
            uint256 start = payload + 4;
            if (typ == BSON_REGEX) {
                start = payload;
            } else if (typ == BSON_DB_POINTER) {
                end -= 12;
            } else if (typ == BSON_CODE_WITH_SCOPE) {
                (start, end) = (payload + 8, BsonScan.scopeOf(payload));
            }
            uint256 invalid = BsonUtf8.findInvalid(start, end);
            return invalid == end ? 0 : BSON_INVALID_UTF8 | invalid;
        }
    }

    /// @dev Saves a level in a new word of memory, 32 bits for each address.
    function _suspend(uint256 last, uint256 names, uint256 parent) private pure returns (uint256 level) {
        assembly ("memory-safe") {
            level := mload(0x40)
            mstore(level, or(or(shl(64, last), shl(32, names)), parent))
            mstore(0x40, add(level, 32))
        }
    }
}
