// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonNames} from "../internal/BsonNames.sol";
import {BsonScan} from "../internal/BsonScan.sol";
import {BSON_CONTAINERS, BSON_HOLDS_TEXT, BSON_LOW_BITS} from "../internal/BsonSpec.sol";
import {BsonValidator} from "../internal/BsonValidator.sol";
import {BsonInput} from "./BsonInput.sol";
import {BsonUsual} from "./BsonUsual.sol";
import {BsonValues} from "./BsonValues.sol";

/// @notice One element of a document, whose structure is sound, and what is known of those before it.
struct BsonCursor {
    /// Where the element ends, and the next one starts.
    uint256 end;
    uint256 start;
    /// Where its value starts.
    uint256 payload;
    /// Its name, padded with zeros; or, from 32 bytes on, the name's keccak-256.
    bytes32 name;
    /// The document's terminator.
    uint256 last;
    BsonInput input;
    /// Bit `n` is set once the schema's field `n` has been read.
    uint256 found;
    /// The set of the unknown names so far.
    uint256 unknownNames;
    /// The first unknown field that the schema refuses, or zero.
    uint256 refused;
}

using BsonCursors for BsonCursor global;
using BsonValues for BsonCursor global;

/// @notice The general path of generated code: fields in any order and of any type. It records a fault in its
/// `BsonInput`, and never reverts.
/// @dev Addresses are below 2^32, so no sum here overflows.
library BsonCursors {
    /// @dev Goes on from `ptr` in the document at `start`, of which the fields in `found` have been read.
    function resume(BsonInput input, uint256 start, uint256 ptr, uint256 found)
        internal
        pure
        returns (BsonCursor memory field)
    {
        field.input = input;
        field.found = found;
        field.unknownNames = BsonNames.create();
        unchecked {
            uint256 last = start + BsonUsual.uint32At(start) - 1;
            if (last < input.end() && ptr <= last && BsonUsual.byteAt(last) == 0) {
                (field.end, field.last) = (ptr, last);
            } else {
                _giveUp(field);
            }
        }
    }

    /// @dev The item of an array that starts at `ptr`.
    function item(BsonInput input, uint256 ptr) internal pure returns (BsonCursor memory field) {
        (field.end, field.last, field.input) = (ptr, input.end(), input);
        if (ptr > field.last || !next(field)) _giveUp(field);
    }

    /// @dev Moves to the first field of this name, and says whether there is one.
    function seek(BsonCursor memory field, bytes32 name) internal pure returns (bool) {
        while (next(field)) {
            if (field.name == name) return true;
        }
        return false;
    }

    /// @dev Moves to the next element, and says whether there is one.
    function next(BsonCursor memory field) internal pure returns (bool) {
        (uint256 start, uint256 last) = (field.end, field.last);
        if (start == last) return false;
        (uint256 payload, uint256 end) = BsonScan.step(start, last, BSON_LOW_BITS);
        if (end > last) {
            _giveUp(field);
            return false;
        }
        bytes32 name;
        assembly ("memory-safe") {
            let size := sub(payload, add(start, 2))
            name := and(mload(add(start, 1)), not(shr(shl(3, size), not(0))))
            if gt(size, 31) { name := keccak256(add(start, 1), size) }
        }
        field.start = start;
        field.payload = payload;
        field.end = end;
        field.name = name;
        return true;
    }

    /// @dev Claims the element for the schema's field `index`, which may be there only once.
    function take(BsonCursor memory field, uint256 index) internal pure {
        if (field.found >> index & 1 != 0) field.fail(BSON_DUPLICATE_NAME);
        // forge-lint: disable-next-line(incorrect-shift)
        field.found |= 1 << index;
    }

    /// @dev Where the element's value starts, if it has the type `typ`. Otherwise a position where nothing matches.
    function child(BsonCursor memory field, uint256 typ) internal pure returns (uint256) {
        return BsonUsual.byteAt(field.start) == typ ? field.payload : field.fail(BSON_WRONG_TYPE);
    }

    /// @dev Checks an unknown field in full.
    function drop(BsonCursor memory field) internal pure {
        uint256 start = field.start;
        uint256 fault = BsonNames.add(field.unknownNames, start, field.payload);
        uint256 typ = BsonUsual.byteAt(start);
        if ((BSON_HOLDS_TEXT | BSON_CONTAINERS) >> typ & 1 != 0) {
            fault |= BsonValidator.valueFault(typ, field.payload, field.end, field.input.depth());
        }
        if (fault != 0) field.input.fail(fault);
    }

    /// @dev As `drop`, but `close` will refuse the document. As in JavaScript, a missing field is reported first.
    function refuse(BsonCursor memory field) internal pure {
        if (field.refused == 0) field.refused = field.start;
        drop(field);
    }

    /// @dev Whether any of the fields in `mask` has not been read.
    function lacks(BsonCursor memory field, uint256 mask) internal pure returns (bool) {
        return ~field.found & mask != 0;
    }

    /// @dev Refuses the document unless it had the schema's field `index`, whose name is below 32 bytes.
    function expect(BsonCursor memory field, uint256 index, bytes32 name) internal pure {
        if (field.found >> index & 1 != 0) return;
        string memory text;
        uint256 size = BsonMemory.firstZero(uint256(name));
        assembly ("memory-safe") {
            text := mload(0x40)
            mstore(text, size)
            mstore(add(text, 32), name)
            mstore(0x40, add(text, 64))
        }
        miss(field, text);
    }

    /// @dev Refuses the document for lacking a field.
    function miss(BsonCursor memory field, string memory name) internal pure returns (uint256) {
        uint256 ptr;
        assembly ("memory-safe") {
            ptr := name
        }
        return field.input.fail(BSON_MISSING_FIELD | ptr);
    }

    /// @dev The position after the document, all of whose elements have been read.
    function close(BsonCursor memory field) internal pure returns (uint256) {
        unchecked {
            return field.refused == 0 ? field.last + 1 : field.input.fail(BSON_UNKNOWN_FIELD | field.refused);
        }
    }

    /// @dev Records that the payload is malformed, and moves to the guard, where there is no element.
    function _giveUp(BsonCursor memory field) private pure {
        field.last = field.end = field.payload = field.start = field.input.failMalformed();
    }
}
