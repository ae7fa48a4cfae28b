// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonScan} from "../internal/BsonScan.sol";
import {BSON_ARRAY, BSON_DOCUMENT, BSON_LOW_BITS, BSON_MAX_SIZE, BSON_NULL} from "../internal/BsonSpec.sol";
import {BsonBlanks} from "./BsonBlanks.sol";
import {BSON_PART_UNKNOWN, BsonContext} from "./BsonContext.sol";
import "./BsonTable.sol";
import {BsonUsualReader} from "./BsonUsualReader.sol";
import {BsonValues} from "./BsonValues.sol";

/// @notice Reads a payload into a struct as its table says, and takes only what `validate` would. It never reverts.
/// @dev A struct in memory is a row of words, so a field is read straight into its word. Positions are addresses: `ptr`
/// is that of an element, `payload` that of its value, and `last` that of the terminator of its document. A fault is
/// greater than any address, so it is returned in the place of one. Addresses are below 2^32, so no sum overflows.
library BsonTableReader {
    /// @dev Below this bit, the word `found` has one for each field that was read. From it on lies the address of the
    /// set of unknown names.
    uint256 private constant NAMES = 224;
    /// @dev Its lowest bit says that the usual loop has met a fault, which only the plain code can name.
    uint256 private constant IS_FAULTY = 1;

    /// @dev The address of the struct; or a fault, with its offset or the address of a missing field's name.
    function read(BsonContext context, bytes memory table, bytes memory data) internal pure returns (uint256 outcome) {
        (uint256 row, uint256 base) = (BsonMemory.dataOf(table), BsonMemory.dataOf(data));
        BsonMemory.align();
        unchecked {
            uint256 fault = BsonScan.frameFault(data);
            if (fault == 0) {
                (outcome, fault) = readStruct(context, row, base, base + data.length - 1);
                if (fault < BSON_TRUNCATED) return outcome;
            }
            if (fault < BSON_MISSING_FIELD) return fault - base;
            return BSON_MISSING_FIELD | BsonTable.copyName(uint32(fault));
        }
    }

    /// @dev The document from `start` to `last`, whose frame is sound, as the struct that `row` names.
    function readStruct(BsonContext context, uint256 row, uint256 start, uint256 last)
        internal
        pure
        returns (uint256 value, uint256 next)
    {
        if (BsonTable.kindOf(row) != BSON_KIND_DOCUMENT) return BsonValues.variant(context, row, start, last);
        row = BsonTable.blockOf(row);
        value = BsonTable.allocate(row);
        unchecked {
            next = _fields(context.inner(), row, value, start + 4, last);
        }
    }

    /// @dev Reads the element at `ptr` into its member of the struct `value`, whatever form it has. Returns its end.
    function readMember(BsonContext context, uint256 row, uint256 value, uint256 ptr, uint256 last)
        internal
        pure
        returns (uint256 next)
    {
        unchecked {
            uint256 member = value + BsonTable.offsetOf(row);
            // From here on, `value` is where the element's value starts, and then the word of its member.
            (value, next) = BsonScan.step(ptr, last, BSON_LOW_BITS);
            if (next > last) return next;
            uint256 typ = BsonMemory.byteAt(ptr);
            if (typ == BSON_NULL && BsonTable.flagsOf(row) & BSON_NULLABLE != 0) {
                if (BsonTable.flagsOf(row) & BSON_OPTIONAL != 0) BsonMemory.store(member + 32, 1);
                BsonMemory.store(member, BsonBlanks.create(context, row));
                return next;
            }
            if (typ - BSON_DOCUMENT > 1 || typ != BsonMemory.byteAt(row)) {
                (value, next) = BsonValues.read(context, row, ptr, value, next);
            } else if (typ == BSON_ARRAY) {
                (value, next) = _items(context.inner(), row, value + 4, next - 1);
            } else {
                (value, next) = readStruct(context, row, value, next - 1);
            }
            BsonMemory.store(member - (BsonTable.flagsOf(row) & BSON_FLAGGED), 1);
            BsonMemory.store(member, value);
        }
    }

    /// @dev Gives a member its default. The generator has checked it, so it has no fault.
    function readDefault(BsonContext context, uint256 row, uint256 value) internal pure {
        unchecked {
            uint256 ptr = BsonTable.defaultOf(row);
            readMember(context, row, value, ptr, ptr + BSON_MAX_SIZE);
        }
    }

    /// @dev Returns the end of the document.
    function _fields(BsonContext context, uint256 head, uint256 value, uint256 ptr, uint256 last)
        private
        pure
        returns (uint256 next)
    {
        unchecked {
            uint256 found = 0;
            // Unknown fields mostly come together, so the usual loop is not asked straight after one.
            for (uint256 row = head; ptr != last; ptr = next) {
                if (row != 0 && found & IS_FAULTY == 0) {
                    (row, next) = BsonUsualReader.read(head, ptr, last, value, found);
                    if (next == 0) found |= IS_FAULTY;
                    else (found, ptr) = (row, next);
                    if (next == last) break;
                }
                (row, found, next) = _identify(context, head, found, ptr, last);
                if (next <= last && row != 0) next = readMember(context, row, value, ptr, last);
                if (next > last) return next;
            }
            found = ~found & (2 << BsonTable.countOf(head)) - 2; // forge-lint: disable-line(incorrect-shift)
            next = found == 0 ? last + 1 : _fill(context, head, value, found, last + 1);
        }
    }

    /// @dev Claims the row of the element at `ptr`. An unknown one is refused without a look inside it, or else is
    /// checked in full, and has zero for its row. Also returns `found`, and the element's end.
    function _identify(BsonContext context, uint256 head, uint256 found, uint256 ptr, uint256 last)
        private
        pure
        returns (uint256 row, uint256, uint256 next)
    {
        unchecked {
            // From here on, `last` is where the element's value starts.
            (last, next) = BsonScan.step(ptr, last, BSON_LOW_BITS);
            if (next >= BSON_TRUNCATED) return (0, 0, next);
            row = BsonTable.find(head, ptr + 1, last - ptr - 2);
            if (row == 0 ? BsonTable.parameterOf(head) == 0 : BsonTable.kindOf(row) == BSON_KIND_REFUSED) {
                return (0, 0, BSON_UNKNOWN_FIELD | ptr);
            }
            if (row == 0 || BsonTable.kindOf(row) == BSON_KIND_IGNORED) {
                (row, next) = context.part(BSON_PART_UNKNOWN)(context, found >> NAMES, ptr, last, next);
                return (0, found | row << NAMES, next);
            }
            if (BsonTable.kindOf(row) == BSON_KIND_FORMER) row = head + 32 + (BsonTable.parameterOf(row) << 5);
            // forge-lint: disable-next-line(incorrect-shift)
            last = 1 << (row - head >> 5);
            return (row, found | last, found & last == 0 ? next : BSON_DUPLICATE_NAME | ptr);
        }
    }

    /// @dev Gives each field that is `missing` its default or its blank. Returns `next`, unless one is required.
    function _fill(BsonContext context, uint256 row, uint256 value, uint256 missing, uint256 next)
        private
        pure
        returns (uint256)
    {
        unchecked {
            for (; missing != 0; (row, missing) = (row + 32, missing >> 1)) {
                if (missing & 1 == 0) continue;
                uint256 flags = BsonTable.flagsOf(row);
                if (flags & BSON_OPTIONAL != 0) {
                    BsonMemory.store(value + BsonTable.offsetOf(row), BsonBlanks.create(context, row));
                } else if (flags & BSON_DEFAULTED != 0) {
                    readDefault(context, row, value);
                } else if (flags & BSON_RETIRED == 0) {
                    return BSON_MISSING_FIELD | row;
                }
            }
        }
        return next;
    }

    /// @dev Items are read by position, whatever their keys say. Returns the array and its end.
    function _items(BsonContext context, uint256 row, uint256 ptr, uint256 last)
        private
        pure
        returns (uint256 list, uint256 next)
    {
        unchecked {
            context = context.sharing(BsonTable.flagsOf(row));
            (uint256 least, uint256 most) = BsonTable.limitsOf(row);
            most += least;
            row = BsonTable.blockOf(row) + 32;
            for (list = BsonMemory.box(0); ptr != last; ptr = next) {
                if (BsonMemory.load(list) == most) return (0, BSON_OUT_OF_RANGE | ptr);
                (list, next) = _append(list);
                next = _item(context, row, next, ptr, last);
                if (next > last) return (0, next);
            }
            next = BsonMemory.load(list) < least ? BSON_OUT_OF_RANGE | last : last + 1;
        }
    }

    function _item(BsonContext context, uint256 row, uint256 slot, uint256 ptr, uint256 last)
        private
        pure
        returns (uint256 next)
    {
        unchecked {
            // An item that may be null is a struct of its flag and its value.
            if (BsonTable.flagsOf(row) & BSON_FLAGGED != 0) {
                next = BsonTable.allocate(row - 32);
                BsonMemory.store(slot, next);
                slot = next;
            }
            if (BsonTable.hasUsualForm(row) && BsonMemory.byteAt(ptr) == BsonMemory.byteAt(row)) {
                uint256 found;
                (found, next) = BsonUsualReader.read(row - 32, BsonMemory.findZero(ptr + 1, last) + 1, last, slot, 0);
                if (found != 0 && next != 0) return next;
            }
            next = readMember(context, row, slot, ptr, last);
        }
    }

    /// @dev Adds a slot to an array, which moves to twice the room each time that its length reaches 4, 8, 16 and on.
    function _append(uint256 list) private pure returns (uint256 grown, uint256 slot) {
        assembly ("memory-safe") {
            grown := list
            let count := mload(list)
            if iszero(and(count, or(sub(count, 1), 3))) {
                grown := mload(0x40)
                mstore(0x40, add(add(grown, 32), add(shl(6, count), shl(7, iszero(count)))))
                mcopy(add(grown, 32), add(list, 32), shl(5, count))
            }
            mstore(grown, add(count, 1))
            slot := add(add(grown, 32), shl(5, count))
        }
    }
}
