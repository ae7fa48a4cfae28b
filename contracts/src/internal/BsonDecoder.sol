// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonUtils} from "../BsonUtils.sol";
import {IBsonErrors} from "../IBsonErrors.sol";
import {BsonMemory} from "./BsonMemory.sol";
import {BsonScan} from "./BsonScan.sol";
import "./BsonSpec.sol";

/// @notice Bytes to the structs of `BsonUtils`, in one pass and without recursion.
/// @dev Each element becomes one block of memory, a node:
///
///     0x000  BsonMap: name, value            0x0e0  BsonArray: items       0x140  the name's length and bytes
///     0x040  BsonValue: typ, v_int, v_str,   0x100  BsonDocument: items
///            v_arr, v_doc                    0x120  the previous sibling
///
/// A `level` packs the open document: from the top, the levels left to open, its node, its count of elements
/// and its terminator's address, 32 bits each. While a node is open, its `v_int` holds its parent's level.
library BsonDecoder {
    uint256 private constant VALUE = 0x40;
    uint256 private constant INT = 0x60;
    uint256 private constant STR = 0x80;
    uint256 private constant ARRAY = 0xe0;
    uint256 private constant DOCUMENT = 0x100;
    uint256 private constant SIBLING = 0x120;
    uint256 private constant NAME = 0x140;
    uint256 private constant ONE_ELEMENT = 1 << 32;
    uint256 private constant EMPTY = 0x60;

    function decode(bytes memory data, uint256 maxDepth) internal pure returns (BsonUtils.BsonDocument memory) {
        // Addresses are below 2^32, so no sum overflows and no part of a level spills into the next.
        unchecked {
            uint256 base = BsonScan.frame(data);
            uint256 level = (maxDepth - 1) << 96 | base + data.length - 1;
            uint256 ptr = base + 4;
            uint256 node;
            while (true) {
                while (ptr < uint32(level)) {
                    (, uint256 payload, uint256 next) = BsonScan.scan(ptr, uint32(level), 0, 0);
                    if (next == 0) (payload, next) = BsonScan.inspect(ptr, uint32(level), base);
                    uint256 typ;
                    (node, typ) = _newNode(node, ptr, payload);
                    level += ONE_ELEMENT;
                    if (typ == BSON_STRING) {
                        _setBytes(node, payload + 4, next - 1);
                    } else if (typ == BSON_INT32) {
                        _store(node + INT, uint256(BsonMemory.int32At(payload)));
                    } else if (typ - BSON_DOCUMENT < 2 || typ == BSON_CODE_WITH_SCOPE) {
                        if (level >> 96 == 0) revert IBsonErrors.TooDeep(ptr - base);
                        if (typ == BSON_CODE_WITH_SCOPE) payload = _setCode(node, payload);
                        _store(node + INT, level);
                        level = (level >> 96) - 1 << 96 | node << 64 | next - 1;
                        next = payload + 4;
                    } else if (typ == BSON_DECIMAL128) {
                        _setBytes(node, payload, next);
                    } else if (!_setOther(node, typ, payload, next)) {
                        BsonScan.inspect(ptr, uint32(level), base);
                    }
                    ptr = next;
                }
                if (uint32(level >> 64) == 0) break;
                (node, level) = _close(node, level);
                ++ptr;
            }
            return _asDocument(_collect(node, level, 0));
        }
    }

    /// @dev Returns false if the value still needs `BsonScan.inspect`.
    function _setOther(uint256 node, uint256 typ, uint256 payload, uint256 next) private pure returns (bool) {
        unchecked {
            if (typ == BSON_DATETIME || typ == BSON_INT64) {
                _store(node + INT, uint256(BsonMemory.int64At(payload)));
            } else if (typ == BSON_BINARY) {
                uint256 subtype = BsonMemory.byteAt(payload + 4);
                _store(node + INT, subtype);
                if (subtype == BSON_SUBTYPE_OLD_BINARY) {
                    if (payload + 9 <= next) _setBytes(node, payload + 9, next);
                    return false;
                }
                _setBytes(node, payload + 5, next);
            } else if (typ == BSON_BOOLEAN) {
                _store(node + INT, BsonMemory.byteAt(payload));
                return BsonMemory.byteAt(payload) < 2;
            } else if (typ == BSON_CODE || typ == BSON_SYMBOL) {
                _setBytes(node, payload + 4, next - 1);
            } else {
                _setBytes(node, payload, next);
            }
            return true;
        }
    }

    function _setCode(uint256 node, uint256 payload) private pure returns (uint256 scope) {
        scope = BsonScan.scopeOf(payload);
        _setBytes(node, payload + 8, scope - 1);
    }

    function _newNode(uint256 sibling, uint256 ptr, uint256 payload) private pure returns (uint256 node, uint256 typ) {
        assembly ("memory-safe") {
            node := mload(0x40)
            typ := byte(0, mload(ptr))
            mstore(node, add(node, NAME))
            mstore(add(node, 0x20), add(node, VALUE))
            mstore(add(node, VALUE), shl(248, typ))
            mstore(add(node, INT), 0)
            mstore(add(node, STR), EMPTY)
            mstore(add(node, 0xa0), add(node, ARRAY))
            mstore(add(node, 0xc0), add(node, DOCUMENT))
            mstore(add(node, ARRAY), EMPTY)
            mstore(add(node, DOCUMENT), EMPTY)
            mstore(add(node, SIBLING), sibling)
            let length := sub(sub(payload, ptr), 2)
            let name := add(node, add(NAME, 32))
            mstore(add(node, NAME), length)
            mcopy(name, add(ptr, 1), length)
            name := add(name, length)
            mstore(name, 0)
            mstore(0x40, and(add(name, 31), not(31)))
        }
    }

    function _setBytes(uint256 node, uint256 start, uint256 end) private pure {
        bytes memory data = BsonMemory.copy(start, end);
        assembly ("memory-safe") {
            mstore(add(node, STR), data)
        }
    }

    /// @dev Gives the open node its children, and returns it with its parent's level.
    function _close(uint256 lastChild, uint256 level) private pure returns (uint256 node, uint256 parent) {
        unchecked {
            node = uint32(level >> 64);
            if (BsonMemory.byteAt(node + VALUE) == BSON_ARRAY) _store(node + ARRAY, _collect(lastChild, level, VALUE));
            else _store(node + DOCUMENT, _collect(lastChild, level, 0));
            parent = BsonMemory.load(node + INT);
            _store(node + INT, 0);
        }
    }

    /// @dev An array that points at `part` of each node of a level.
    function _collect(uint256 node, uint256 level, uint256 part) private pure returns (uint256 items) {
        assembly ("memory-safe") {
            items := mload(0x40)
            let count := and(shr(32, level), 0xffffffff)
            mstore(items, count)
            let slot := add(items, shl(5, count))
            mstore(0x40, add(slot, 32))
            for {} gt(slot, items) { slot := sub(slot, 32) } {
                mstore(slot, add(node, part))
                node := mload(add(node, SIBLING))
            }
        }
    }

    function _asDocument(uint256 items) private pure returns (BsonUtils.BsonDocument memory document) {
        assembly ("memory-safe") {
            mstore(document, items)
        }
    }

    function _store(uint256 ptr, uint256 word) private pure {
        assembly ("memory-safe") {
            mstore(ptr, word)
        }
    }
}
