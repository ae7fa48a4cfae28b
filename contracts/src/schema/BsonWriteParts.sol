// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonScan} from "../internal/BsonScan.sol";
import {BSON_BOOLEAN, BSON_LOW_BITS, BSON_STRING} from "../internal/BsonSpec.sol";
import {BsonValidator} from "../internal/BsonValidator.sol";
import {BsonBlanks} from "./BsonBlanks.sol";
import {BsonContext} from "./BsonContext.sol";
import "./BsonTable.sol";
import {BsonTableWriter} from "./BsonTableWriter.sol";

/// @notice The parts of the writer that only some schemas need. They have the type of the reader's parts, and give the
/// end of what they wrote, or a fault, as their second result.
/// @dev Addresses are below 2^32, so no sum of them overflows.
library BsonWriteParts {
    function choice(BsonContext, uint256 row, uint256 value, uint256, uint256 payload)
        internal
        pure
        returns (uint256, uint256)
    {
        unchecked {
            uint256 head = BsonTable.blockOf(row);
            uint256 typ = BsonMemory.byteAt(row);
            if (BsonTable.flagsOf(row) & BSON_LITERAL != 0) {
                row = head + 32;
            } else if (typ == BSON_STRING) {
                row = head + 32 + 32 * value;
                if (value >= BsonTable.countOf(head)) return (0, BSON_INVALID_VALUE);
            } else {
                BsonMemory.storeInt32(payload, value);
                row = BsonTable.find(head, payload, typ == BSON_BOOLEAN ? 1 : 4);
                if (row == 0) return (0, BSON_INVALID_VALUE);
            }
            (uint256 start, uint256 end) = BsonTable.nameOf(row);
            if (typ != BSON_STRING) return (0, BsonMemory.storeRange(payload, start, end));
            BsonMemory.storeInt32(payload, end - start + 1);
            return (0, BsonMemory.storeRange(payload + 4, start, end) + 1);
        }
    }

    /// @dev Stands in for `BsonUsualWriter.write`, and leaves every field to the plain code.
    function none(BsonContext, uint256 row, uint256, uint256, uint256 ptr) internal pure returns (uint256, uint256) {
        return (row, ptr);
    }

    /// @dev The member that the enum names. Any other must be blank.
    function variant(BsonContext context, uint256 row, uint256 value, uint256, uint256 payload)
        internal
        pure
        returns (uint256, uint256 end)
    {
        unchecked {
            uint256 head = BsonTable.blockOf(row);
            end = BSON_INVALID_VALUE;
            for (row = head + 64; row <= BsonTable.lastOf(head); row += 32) {
                uint256 member = BsonMemory.load(value + BsonTable.offsetOf(row));
                if (row - head >> 5 == BsonMemory.load(value) + 2) {
                    end = BsonTableWriter.writeStruct(context, row, member, payload);
                } else if (!BsonBlanks.isBlank(row, member)) {
                    return (0, BSON_NOT_FLAGGED | BsonTable.copyName(row));
                }
            }
        }
        return (0, end);
    }

    /// @dev The value in a `BsonAny`, which a contract may have filled with anything.
    function any(BsonContext context, uint256, uint256 value, uint256 ptr, uint256 payload)
        internal
        pure
        returns (uint256, uint256 end)
    {
        bytes memory holder = BsonMemory.bytesAt(BsonMemory.load(value));
        if (BsonScan.frameFault(holder) != 0) return (0, BSON_INVALID_VALUE);
        unchecked {
            value = BsonMemory.dataOf(holder) + 4;
            uint256 last = value + holder.length - 5;
            (uint256 start, uint256 next) = BsonScan.step(value, last, BSON_LOW_BITS);
            if (next != last) return (0, BSON_INVALID_VALUE);
            BsonMemory.storeByte(ptr, BsonMemory.byteAt(value));
            end = BsonMemory.storeRange(payload, start, last);
        }
        if (!_isValid(context, ptr, payload, end)) end = BSON_INVALID_VALUE;
        return (0, end);
    }

    function _isValid(BsonContext context, uint256 ptr, uint256 payload, uint256 end)
        private
        pure
        returns (bool isValid)
    {
        // The validator takes memory, which must lie past the payload so far.
        uint256 free = BsonMemory.load(0x40);
        BsonMemory.release(end);
        isValid = BsonValidator.valueFault(BsonMemory.byteAt(ptr), payload, end, context.depth()) == 0;
        BsonMemory.release(free);
    }
}
