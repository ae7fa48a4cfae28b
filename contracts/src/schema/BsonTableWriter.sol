// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BSON_MAX_SIZE, BSON_NULL} from "../internal/BsonSpec.sol";
import {BsonBlanks} from "./BsonBlanks.sol";
import {BSON_PART_ANY, BSON_PART_CHOICE, BSON_PART_USUAL, BSON_PART_VARIANT, BsonContext} from "./BsonContext.sol";
import {BsonScalars} from "./BsonScalars.sol";
import "./BsonTable.sol";

/// @notice Writes a struct as its table says, and refuses a value that the schema refuses. It never reverts.
/// @dev The payload grows in free memory, which nothing else takes meanwhile, and is claimed once it is whole. `ptr` is
/// the address of an element, and `payload` that of its value. A function returns the end of what it wrote, or else a
/// fault with the address of the field's path. Addresses are below 2^32, so no sum overflows.
library BsonTableWriter {
    /// @dev The address of the bytes, or a fault.
    function write(BsonContext context, bytes memory table, uint256 value) internal pure returns (uint256 data) {
        unchecked {
            data = BsonMemory.load(0x40);
            uint256 end = writeStruct(context, BsonMemory.dataOf(table), value, data + 32);
            if (end >= BSON_TRUNCATED) return end;
            if (end - data - 32 > BSON_MAX_SIZE) return BSON_TOO_LARGE;
            BsonMemory.store(data, end - data - 32);
            BsonMemory.store(end, 0);
            BsonMemory.release(end);
            BsonMemory.align();
        }
    }

    function writeStruct(BsonContext context, uint256 row, uint256 value, uint256 start)
        internal
        pure
        returns (uint256 end)
    {
        if (BsonBlanks.isShared(value)) return BSON_SHARED_VALUE;
        if (BsonTable.kindOf(row) != BSON_KIND_DOCUMENT) {
            return _part(context, BSON_PART_VARIANT, row, value, 0, start);
        }
        context = context.inner();
        unchecked {
            end = start + 4;
            for (row = BsonTable.blockOf(row) + 32;; row += 32) {
                (row, end) = context.part(BSON_PART_USUAL)(context, row, value, 0, end);
                // The word after a block has no kind.
                if (BsonTable.kindOf(row) == 0) break;
                uint256 payload;
                assembly ("memory-safe") {
                    // A row starts with its element's type byte and name, unless that name is long.
                    mstore(end, mload(row))
                    payload := add(end, byte(BSON_ROW_HEAD_SIZE, mload(row)))
                }
                if (payload == end) payload = _putName(row, end + 1);
                end = _member(context, row, value, end, payload);
                if (end >= BSON_TRUNCATED) return _within(end, BsonTable.copyName(row));
            }
        }
        return _close(start, end);
    }

    /// @dev Writes a member of `value` after its name. Returns `ptr` if the field is left out.
    function _member(BsonContext context, uint256 row, uint256 value, uint256 ptr, uint256 payload)
        private
        pure
        returns (uint256 end)
    {
        uint256 field = BsonMemory.load(row);
        unchecked {
            value += field & 0xffff;
            if (field & (BSON_RETIRED | BSON_FLAGGED) << BSON_FLAGS_SHIFT != 0) {
                if (field & BSON_RETIRED << BSON_FLAGS_SHIFT != 0) return ptr;
                if (BsonMemory.load(value - 32) == 0) return _absent(row, value, ptr, payload);
            }
        }
        uint256 kind;
        assembly ("memory-safe") {
            kind := byte(BSON_ROW_KIND, field)
            value := mload(value)
            // Until it is written, `end` is what the limits are about: the value, or its length.
            end := value
            if lt(kind, BSON_KIND_CHOICE) { end := mload(value) }
            // From here on, `field` says whether it has limits that it could pass.
            field := mul(and(field, 0xffff0000), or(and(field, shl(BSON_FLAGS_SHIFT, BSON_LIMITED)), gt(end, 254)))
        }
        if (field != 0) if (!BsonTable.allows(row, end)) return BSON_OUT_OF_RANGE;
        if (kind == BSON_KIND_TEXT) return BsonScalars.text(value, payload);
        if (kind == BSON_KIND_AMOUNT) return BsonScalars.amount(value, BsonTable.parameterOf(row), payload);
        if (kind > BSON_KIND_CHOICE) return BsonScalars.word(row, value, ptr, payload);
        if (kind <= BSON_KIND_VERSIONS) return writeStruct(context, row, value, payload);
        if (kind == BSON_KIND_ARRAY) return _items(context.inner(), row, value, payload);
        if (kind == BSON_KIND_BYTES) return BsonScalars.binary(value, payload);
        return _part(context, kind == BSON_KIND_ANY ? BSON_PART_ANY : BSON_PART_CHOICE, row, value, ptr, payload);
    }

    /// @dev A member whose `has` flag is false is null, or is left out. Its value must be blank.
    function _absent(uint256 row, uint256 member, uint256 ptr, uint256 payload) private pure returns (uint256) {
        if (!BsonBlanks.isBlank(row, BsonMemory.load(member))) return BSON_NOT_FLAGGED;
        uint256 flags = BsonTable.flagsOf(row);
        if (flags & BSON_OPTIONAL != 0 && !BsonBlanks.isNull(flags, member)) return ptr;
        BsonMemory.storeByte(ptr, BSON_NULL);
        return payload;
    }

    function _items(BsonContext context, uint256 row, uint256 list, uint256 start) private pure returns (uint256 end) {
        unchecked {
            row = BsonTable.blockOf(row) + 32;
            end = start + 4;
            for (uint256 index = 0; index < BsonMemory.load(list); ++index) {
                uint256 slot;
                assembly ("memory-safe") {
                    mstore8(end, byte(0, mload(row)))
                    slot := add(add(list, 32), shl(5, index))
                    // An item that may be null is a struct of its flag and its value.
                    if and(mload(row), shl(BSON_FLAGS_SHIFT, BSON_FLAGGED)) { slot := mload(slot) }
                }
                end = _member(context, row, slot, end, BsonMemory.storeDigits(end + 1, index) + 1);
                if (end >= BSON_TRUNCATED) return _within(end, _spelt(index));
            }
        }
        return _close(start, end);
    }

    function _part(BsonContext context, uint256 place, uint256 row, uint256 value, uint256 ptr, uint256 payload)
        private
        pure
        returns (uint256 end)
    {
        (, end) = context.part(place)(context, row, value, ptr, payload);
    }

    function _putName(uint256 row, uint256 ptr) private pure returns (uint256) {
        (uint256 start, uint256 end) = BsonTable.nameOf(row);
        unchecked {
            return BsonMemory.storeRange(ptr, start, end) + 1;
        }
    }

    /// @dev Ends the document at `start` with a terminator at `last`, and gives it its length.
    function _close(uint256 start, uint256 last) private pure returns (uint256 end) {
        unchecked {
            BsonMemory.storeByte(last, 0);
            end = last + 1;
            BsonMemory.storeInt32(start, end - start);
        }
    }

    /// @dev The address of a new string with the digits of `index`.
    function _spelt(uint256 index) private pure returns (uint256 text) {
        unchecked {
            text = BsonMemory.box(0);
            BsonMemory.store(text, BsonMemory.storeDigits(text + 32, index) - text - 32);
        }
    }

    /// @dev Puts the string at `step`, which is the last thing in memory, in front of a fault's path.
    function _within(uint256 fault, uint256 step) private pure returns (uint256 longer) {
        assembly ("memory-safe") {
            let rest := and(fault, 0xffffffff)
            let end := add(add(step, 32), mload(step))
            if rest {
                mstore8(end, 0x2e) // "."
                mcopy(add(end, 1), add(rest, 32), mload(rest))
                end := add(add(end, 1), mload(rest))
                mstore(step, sub(end, add(step, 32)))
            }
            mstore(0x40, end)
            longer := or(xor(fault, rest), step)
        }
    }
}
