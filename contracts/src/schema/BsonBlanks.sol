// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonContext} from "./BsonContext.sol";
import "./BsonTable.sol";

/// @notice What a struct holds in the place of an absent value: zeros, as Solidity itself would fill it.
/// @dev Each absent struct has a blank of its own, so that a contract may write into it. The exception is an array
/// whose blanks could take far more memory than its payload has bytes, where all of one type share a blank.
library BsonBlanks {
    /// @dev The slot that is always zero, which Solidity uses for every empty string and array.
    uint256 private constant EMPTY = 0x60;
    /// @dev A shared blank follows this word, at an address where Solidity puts no struct that it has decoded.
    uint256 private constant SHARED_MARK = 0xb1a4c5b1a4c5b1a4c5b1a4c5;
    uint256 private constant SHARED_ALIGNMENT = 7;

    /// @dev The blank value of a row.
    function create(BsonContext context, uint256 row) internal pure returns (uint256 value) {
        uint256 kind = BsonTable.kindOf(row);
        if (kind > BSON_KIND_ANY) return kind > BSON_KIND_BYTES ? 0 : EMPTY;
        if (kind == BSON_KIND_ANY) return BsonMemory.box(EMPTY);
        uint256 head = BsonTable.blockOf(row);
        if (!context.isSharing()) return _fill(context, head, BsonTable.allocate(head));
        value = BsonMemory.load(head) >> 224;
        if (value != 0) return value;
        assembly ("memory-safe") {
            value := add(and(add(mload(0x40), 63), not(31)), SHARED_ALIGNMENT)
            mstore(sub(value, 32), SHARED_MARK)
            mstore(0x40, value)
            mstore(head, or(mload(head), shl(224, value)))
        }
        BsonTable.allocate(head);
        BsonMemory.align();
        _fill(context, head, value);
    }

    /// @dev Whether a row's value is all zeros.
    function isBlank(uint256 row, uint256 value) internal pure returns (bool) {
        uint256 kind = BsonTable.kindOf(row);
        if (kind > BSON_KIND_BYTES) return value == 0;
        if (kind == BSON_KIND_ANY) value = BsonMemory.load(value);
        if (kind >= BSON_KIND_ANY) return BsonMemory.load(value) == 0;
        uint256 head = BsonTable.blockOf(row);
        unchecked {
            for (row = BsonTable.lastOf(head); row != head; row -= 32) {
                (uint256 flags, uint256 member) = (BsonTable.flagsOf(row), value + BsonTable.offsetOf(row));
                if (flags & (BSON_RETIRED | BSON_LITERAL) != 0) continue;
                if (flags & BSON_FLAGGED != 0 && BsonMemory.load(member - 32) != 0) return false;
                if (isNull(flags, member) || !isBlank(row, BsonMemory.load(member))) return false;
            }
        }
        return true;
    }

    /// @dev Whether a member that may be missing or null has the flag which says that it is null.
    function isNull(uint256 flags, uint256 member) internal pure returns (bool) {
        unchecked {
            return ~flags & (BSON_OPTIONAL | BSON_NULLABLE) == 0 && BsonMemory.load(member + 32) != 0;
        }
    }

    function isShared(uint256 value) internal pure returns (bool isIt) {
        assembly ("memory-safe") {
            isIt := and(eq(and(value, 31), SHARED_ALIGNMENT), eq(mload(sub(value, 32)), SHARED_MARK))
        }
    }

    function _fill(BsonContext context, uint256 head, uint256 value) private pure returns (uint256) {
        unchecked {
            for (uint256 row = BsonTable.lastOf(head); row != head; row -= 32) {
                BsonMemory.store(value + BsonTable.offsetOf(row), create(context, row));
            }
        }
        return value;
    }
}
