// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonNames} from "../internal/BsonNames.sol";
import {BsonNumbers} from "../internal/BsonNumbers.sol";
import {BsonScan} from "../internal/BsonScan.sol";
import "../internal/BsonSpec.sol";
import {BsonValidator} from "../internal/BsonValidator.sol";
import {BsonBlanks} from "./BsonBlanks.sol";
import {BsonContext} from "./BsonContext.sol";
import "./BsonTable.sol";
import {BsonTableReader} from "./BsonTableReader.sol";

/// @notice The parts of the reader that only some schemas need. Each gives the member's word, and either the
/// element's end or its fault.
/// @dev Addresses are below 2^32, so no sum of them overflows.
library BsonReadParts {
    /// @dev The index of a string among its choices, or else the number or the boolean itself.
    function choice(BsonContext, uint256 row, uint256 ptr, uint256 payload, uint256 next)
        internal
        pure
        returns (uint256 value, uint256)
    {
        uint256 head = BsonTable.blockOf(row);
        row = _chosen(head, ptr, payload, next);
        if (row == 0) return (0, BSON_INVALID_VALUE | ptr);
        unchecked {
            // A row has zeros after its one byte of a boolean.
            value = BsonMemory.byteAt(row) == BSON_STRING ? (row - head >> 5) - 1 : uint256(BsonMemory.int32At(row + 1));
        }
        return (value, next);
    }

    /// @dev A union, as the member that its discriminator names; or versions, as the first that fits.
    function variant(BsonContext context, uint256 row, uint256, uint256 start, uint256 last)
        internal
        pure
        returns (uint256 value, uint256 next)
    {
        uint256 head = BsonTable.blockOf(row);
        uint256 member;
        (row, member, next) = BsonTable.kindOf(row) == BSON_KIND_UNION
            ? _named(context, head, start, last)
            : _fitting(context, head, start, last);
        unchecked {
            if (next > last + 1) return (0, next);
            value = BsonTable.allocate(head);
            for (uint256 other = BsonTable.lastOf(head); other != head; other -= 32) {
                BsonMemory.store(
                    value + BsonTable.offsetOf(other), other == row ? member : BsonBlanks.create(context, other)
                );
            }
            BsonMemory.store(value, (row - head >> 5) - 2);
        }
    }

    /// @dev Any valid value, as a `BsonAny`.
    function any(BsonContext context, uint256, uint256 ptr, uint256 payload, uint256 next)
        internal
        pure
        returns (uint256 value, uint256)
    {
        uint256 fault = BsonValidator.valueFault(BsonMemory.byteAt(ptr), payload, next, context.depth());
        if (fault != 0) return (0, fault);
        unchecked {
            // The copy has room for a length and a type byte before the terminator of the name, and for one more after.
            bytes memory holder = BsonMemory.copy(payload - 6, next + 1);
            uint256 start = BsonMemory.dataOf(holder);
            BsonMemory.storeInt32(start, holder.length);
            holder[4] = bytes1(uint8(BsonMemory.byteAt(ptr)));
            holder[holder.length - 1] = 0;
            return (BsonMemory.box(BsonMemory.addressOf(holder)), next);
        }
    }

    /// @dev Checks a field that is dropped. `names` is the set of those before it, or zero; it gives that set.
    function unknown(BsonContext context, uint256 names, uint256 ptr, uint256 payload, uint256 next)
        internal
        pure
        returns (uint256, uint256 fault)
    {
        if (names == 0) names = BsonNames.create();
        fault = BsonNames.add(names, ptr, payload);
        if (fault == 0) fault = BsonValidator.valueFault(BsonMemory.byteAt(ptr), payload, next, context.depth());
        return (names, fault == 0 ? next : fault);
    }

    /// @dev The row of the choice that a measured element holds, or zero.
    function _chosen(uint256 head, uint256 ptr, uint256 payload, uint256 next) private pure returns (uint256 row) {
        uint256 typ = BsonMemory.byteAt(ptr);
        unchecked {
            if (typ == BSON_STRING) {
                (payload, next) = (payload + 4, next - 1);
            } else if (typ == BSON_DOUBLE) {
                // A whole double counts as the int32 that it equals, which is spelt out in the scratch space.
                (bool isSafe, int256 number) = BsonNumbers.safeInteger(uint64(uint256(BsonMemory.int64At(payload))));
                if (!isSafe || number != int32(number)) return 0;
                BsonMemory.storeInt32(0, uint256(number));
                (typ, payload, next) = (BSON_INT32, 0, 4);
            }
            if (typ == BsonMemory.byteAt(head + 32)) row = BsonTable.find(head, payload, next - payload);
        }
    }

    /// @dev The row of the member that the discriminator names, that member, and its end.
    function _named(BsonContext context, uint256 head, uint256 start, uint256 last)
        private
        pure
        returns (uint256 row, uint256 value, uint256 next)
    {
        unchecked {
            (value, next) = (start + 4, start + 4);
            // `value` is the element so far. The index of a union holds its discriminator alone.
            for (; row == 0; value = next) {
                if (value == last) return (0, 0, BSON_MISSING_FIELD | head + 32);
                uint256 payload;
                (payload, next) = BsonScan.step(value, last, BSON_LOW_BITS);
                if (next > last) return (0, 0, next);
                if (BsonTable.find(head, value + 1, payload - value - 2) == 0) continue;
                row = _chosen(BsonTable.blockOf(head + 32), value, payload, next);
                if (row == 0) return (0, 0, BSON_INVALID_VALUE | value);
            }
            row = head + 32 + row - BsonTable.blockOf(head + 32);
            (value, next) = BsonTableReader.readStruct(context, row, start, last);
        }
    }

    /// @dev The row of the first version that fits, its value, and its end. If none does, the fault of the first.
    function _fitting(BsonContext context, uint256 head, uint256 start, uint256 last)
        private
        pure
        returns (uint256 row, uint256 value, uint256 next)
    {
        uint256 fault = 0;
        unchecked {
            for (row = head + 64; row <= BsonTable.lastOf(head); row += 32) {
                (value, next) = BsonTableReader.readStruct(context, row, start, last);
                if (next == last + 1) return (row, value, next);
                if (fault == 0) fault = next;
            }
        }
        next = fault;
    }
}
