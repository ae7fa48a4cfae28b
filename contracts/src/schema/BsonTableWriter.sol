// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BSON_MAX_SIZE, BSON_NULL} from "../internal/BsonSpec.sol";
import {BsonBlanks} from "./BsonBlanks.sol";
import {BSON_PART_VARIANT, BsonContext, BsonContexts} from "./BsonContext.sol";
import {BsonScalars} from "./BsonScalars.sol";
import "./BsonTable.sol";
import {BsonUsualWriter} from "./BsonUsualWriter.sol";

/// @notice Writes a struct as its table says, and refuses a value that the schema refuses. It never reverts.
/// @dev The payload grows in free memory, which nothing else takes meanwhile, and is claimed once it is whole. `ptr` is
/// the address of an element, and `payload` that of its value. A function returns the end of what it wrote, or else a
/// fault with the address of the field's path. Addresses are below 2^32, so no sum overflows.
library BsonTableWriter {
    /// @dev The address of the bytes, or a fault.
    function write(
        bytes memory table,
        function(BsonContext, uint256, uint256, uint256, uint256) pure returns (uint256, uint256)[3] memory parts,
        uint256 value
    ) internal pure returns (uint256 data) {
        unchecked {
            data = BsonMemory.load(0x40);
            uint256 end = writeStruct(BsonContexts.create(parts), BsonMemory.dataOf(table), value, data + 32);
            if (end >= BSON_TRUNCATED) return end;
            if (end - data - 32 > BSON_MAX_SIZE) return BSON_TOO_LARGE;
            BsonMemory.store(data, end - data - 32);
            BsonMemory.store(end, 0);
            BsonMemory.release(end);
            BsonMemory.align();
        }
    }

    function writeStruct(BsonContext context, uint256 row, uint256 value, uint256 payload)
        internal
        pure
        returns (uint256 end)
    {
        if (BsonBlanks.isShared(value)) return BSON_SHARED_VALUE;
        if (BsonTable.kindOf(row) != BSON_KIND_DOCUMENT) {
            (, end) = context.part(BSON_PART_VARIANT)(context, row, value, 0, payload);
            return end;
        }
        uint256 head = BsonTable.blockOf(row);
        context = context.inner();
        unchecked {
            end = payload + 4;
            uint256 rowsEnd = BsonTable.lastOf(head) + 32;
            for (row = head + 32; row != rowsEnd; row += 32) {
                (row, end) = BsonUsualWriter.write(row, end, value);
                if (row == rowsEnd) break;
                end = _member(context, row, value, end, _putName(row, end));
                if (end >= BSON_TRUNCATED) return within(end, BsonTable.copyName(row));
            }
        }
        return _close(payload, end);
    }

    /// @dev Puts the string at `step` in front of a fault's path.
    function within(uint256 fault, uint256 step) internal pure returns (uint256) {
        uint256 rest = uint32(fault);
        if (rest != 0) {
            step = BsonMemory.addressOf(bytes.concat(BsonMemory.bytesAt(step), ".", BsonMemory.bytesAt(rest)));
        }
        return BsonFaults.kindOf(fault) | step;
    }

    /// @dev Writes a member of `value` after its name. Returns `ptr` if the field is left out.
    function _member(BsonContext context, uint256 row, uint256 value, uint256 ptr, uint256 payload)
        private
        pure
        returns (uint256)
    {
        unchecked {
            uint256 flags = BsonTable.flagsOf(row);
            if (flags & BSON_RETIRED != 0) return ptr;
            uint256 member = value + BsonTable.offsetOf(row);
            value = BsonMemory.load(member);
            if (flags & BSON_FLAGGED != 0 && BsonMemory.load(member - 32) == 0) {
                if (!BsonBlanks.isBlank(row, value)) return BSON_NOT_FLAGGED;
                if (flags & BSON_OPTIONAL != 0 && !BsonBlanks.isNull(flags, member)) return ptr;
                BsonMemory.storeByte(ptr, BSON_NULL);
                return payload;
            }
        }
        uint256 kind = BsonTable.kindOf(row);
        if (kind <= BSON_KIND_VERSIONS) return writeStruct(context, row, value, payload);
        if (kind == BSON_KIND_ARRAY) return _items(context.inner(), row, value, payload);
        return BsonScalars.write(context, row, value, ptr, payload);
    }

    function _items(BsonContext context, uint256 row, uint256 list, uint256 payload)
        private
        pure
        returns (uint256 end)
    {
        if (!BsonTable.allows(row, BsonMemory.load(list))) return BSON_OUT_OF_RANGE;
        unchecked {
            row = BsonTable.blockOf(row) + 32;
            end = payload + 4;
            for (uint256 index = 0; index < BsonMemory.load(list); ++index) {
                end = _item(context, row, list + 32 + 32 * index, end, index);
                if (end >= BSON_TRUNCATED) return end;
            }
        }
        return _close(payload, end);
    }

    function _item(BsonContext context, uint256 row, uint256 slot, uint256 ptr, uint256 index)
        private
        pure
        returns (uint256 end)
    {
        unchecked {
            BsonMemory.storeByte(ptr, BsonMemory.byteAt(row));
            uint256 payload = BsonMemory.storeDigits(ptr + 1, index) + 1;
            // An item that may be null is a struct of its flag and its value.
            if (BsonTable.flagsOf(row) & BSON_FLAGGED != 0) slot = BsonMemory.load(slot);
            (, end) = BsonUsualWriter.write(row, payload, slot);
            if (end == payload) end = _member(context, row, slot, ptr, payload);
            if (end < BSON_TRUNCATED) return end;
            // A path may have taken the memory of the key by now, so it is spelt again.
            ptr = BsonMemory.load(0x40) + 64;
            return within(end, BsonMemory.addressOf(BsonMemory.copy(ptr, BsonMemory.storeDigits(ptr, index))));
        }
    }

    /// @dev Writes the row's usual type byte and its name. Returns where the value starts.
    function _putName(uint256 row, uint256 ptr) private pure returns (uint256) {
        BsonMemory.storeByte(ptr, BsonMemory.byteAt(row));
        (uint256 start, uint256 end) = BsonTable.nameOf(row);
        unchecked {
            return BsonMemory.storeRange(ptr + 1, start, end) + 1;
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
}
