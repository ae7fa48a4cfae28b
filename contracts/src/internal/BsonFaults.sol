// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IBsonErrors} from "../IBsonErrors.sol";

// A fault is one of these kinds, with the memory address of the faulty element in its low 32 bits. So it is greater
// than any address, and code that must not revert can return one in the place of a position.

uint256 constant BSON_FAULT_SHIFT = 40;

uint256 constant BSON_TRUNCATED = 1 << 40;
uint256 constant BSON_INVALID_LENGTH = 2 << 40;
uint256 constant BSON_MISSING_TERMINATOR = 3 << 40;
uint256 constant BSON_UNKNOWN_TYPE = 4 << 40;
uint256 constant BSON_INVALID_BOOLEAN = 5 << 40;
uint256 constant BSON_INVALID_UTF8 = 6 << 40;
uint256 constant BSON_TOO_DEEP = 7 << 40;
uint256 constant BSON_DUPLICATE_NAME = 8 << 40;

uint256 constant BSON_TOO_LARGE = 9 << 40;
// Faults of a valid document, or of a struct, that does not fit its schema.
uint256 constant BSON_WRONG_TYPE = 10 << 40;
uint256 constant BSON_OUT_OF_RANGE = 11 << 40;
uint256 constant BSON_INEXACT = 12 << 40;
uint256 constant BSON_NOT_FINITE = 13 << 40;
uint256 constant BSON_INVALID_VALUE = 14 << 40;
uint256 constant BSON_UNKNOWN_FIELD = 15 << 40;
// Its address is that of the field's row, and in the end that of a string with its name.
uint256 constant BSON_MISSING_FIELD = 16 << 40;
uint256 constant BSON_NOT_FLAGGED = 17 << 40;
uint256 constant BSON_SHARED_VALUE = 18 << 40;

/// @notice Turns a fault into its error. `base` is the address of the top document, from which offsets count.
library BsonFaults {
    function kindOf(uint256 fault) internal pure returns (uint256) {
        return fault & 0xff << 40;
    }

    /// @dev Reverts with a fault in the structure of a document.
    function raiseMalformed(uint256 fault, uint256 base) internal pure {
        (uint256 kind, uint256 offset) = _split(fault, base);
        if (kind == BSON_TRUNCATED >> BSON_FAULT_SHIFT) revert IBsonErrors.Truncated(offset);
        if (kind == BSON_INVALID_LENGTH >> BSON_FAULT_SHIFT) revert IBsonErrors.InvalidLength(offset);
        if (kind == BSON_MISSING_TERMINATOR >> BSON_FAULT_SHIFT) revert IBsonErrors.MissingTerminator(offset);
        if (kind == BSON_UNKNOWN_TYPE >> BSON_FAULT_SHIFT) revert IBsonErrors.UnknownType(offset);
        if (kind == BSON_INVALID_BOOLEAN >> BSON_FAULT_SHIFT) revert IBsonErrors.InvalidBoolean(offset);
        if (kind == BSON_INVALID_UTF8 >> BSON_FAULT_SHIFT) revert IBsonErrors.InvalidUtf8(offset);
        if (kind == BSON_TOO_DEEP >> BSON_FAULT_SHIFT) revert IBsonErrors.TooDeep(offset);
        if (kind == BSON_TOO_LARGE >> BSON_FAULT_SHIFT) revert IBsonErrors.TooLarge(offset);
        revert IBsonErrors.DuplicateName(offset);
    }

    /// @dev Reverts with any fault.
    function raise(uint256 fault, uint256 base) internal pure {
        (uint256 kind, uint256 offset) = _split(fault, base);
        if (kind == BSON_WRONG_TYPE >> BSON_FAULT_SHIFT) revert IBsonErrors.WrongType(offset);
        if (kind == BSON_OUT_OF_RANGE >> BSON_FAULT_SHIFT) revert IBsonErrors.OutOfRange(offset);
        if (kind == BSON_INEXACT >> BSON_FAULT_SHIFT) revert IBsonErrors.Inexact(offset);
        if (kind == BSON_NOT_FINITE >> BSON_FAULT_SHIFT) revert IBsonErrors.NotFinite(offset);
        if (kind == BSON_INVALID_VALUE >> BSON_FAULT_SHIFT) revert IBsonErrors.InvalidValue(offset);
        if (kind == BSON_UNKNOWN_FIELD >> BSON_FAULT_SHIFT) revert IBsonErrors.UnknownField(offset);
        if (kind != BSON_MISSING_FIELD >> BSON_FAULT_SHIFT) raiseMalformed(fault, base);
        string memory name;
        assembly ("memory-safe") {
            name := and(fault, 0xffffffff)
        }
        revert IBsonErrors.MissingField(name);
    }

    /// @dev The kind comes as a small number, which takes less code to compare.
    function _split(uint256 fault, uint256 base) private pure returns (uint256 kind, uint256 offset) {
        unchecked {
            return (fault >> BSON_FAULT_SHIFT, uint32(fault) - base);
        }
    }
}
