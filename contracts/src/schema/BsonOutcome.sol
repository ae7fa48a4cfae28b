// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IBsonValueErrors} from "../IBsonValueErrors.sol";
import "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";

/// @notice Turns what the reader or the writer returned, an address or a fault, into a value or a revert.
library BsonOutcome {
    /// @dev The slot that is always zero, which Solidity uses for every empty string.
    uint256 private constant EMPTY = 0x60;

    /// @dev solc would otherwise repeat this copy in each type's `decode`.
    function copied(bytes calldata data) internal pure returns (bytes memory copy) {
        assembly ("memory-safe") {
            copy := mload(0x40)
            mstore(copy, data.length)
            calldatacopy(add(copy, 32), data.offset, data.length)
            mstore(0x40, and(add(add(copy, data.length), 63), not(31)))
        }
    }

    function isValue(uint256 outcome) internal pure returns (bool) {
        return outcome < BSON_TRUNCATED;
    }

    /// @dev The address of the struct that was read.
    function decoded(uint256 outcome) internal pure returns (uint256) {
        if (outcome >= BSON_TRUNCATED) BsonFaults.raise(outcome, 0);
        return outcome;
    }

    /// @dev Reverts as `decoded` would, and frees all memory from the copy of the payload on.
    function discard(uint256 outcome, bytes memory data) internal pure {
        decoded(outcome);
        BsonMemory.release(BsonMemory.addressOf(data));
    }

    /// @dev The bytes that were written.
    function encoded(uint256 outcome) internal pure returns (bytes memory) {
        if (outcome < BSON_TRUNCATED) return BsonMemory.bytesAt(outcome);
        string memory field = string(BsonMemory.bytesAt(uint32(outcome) == 0 ? EMPTY : uint32(outcome)));
        uint256 kind = outcome >> BSON_FAULT_SHIFT;
        if (kind == BSON_OUT_OF_RANGE >> BSON_FAULT_SHIFT) revert IBsonValueErrors.OutOfRange(field);
        if (kind == BSON_INEXACT >> BSON_FAULT_SHIFT) revert IBsonValueErrors.Inexact(field);
        if (kind == BSON_INVALID_UTF8 >> BSON_FAULT_SHIFT) revert IBsonValueErrors.InvalidUtf8(field);
        if (kind == BSON_TOO_LARGE >> BSON_FAULT_SHIFT) revert IBsonValueErrors.TooLarge(field);
        if (kind == BSON_NOT_FLAGGED >> BSON_FAULT_SHIFT) revert IBsonValueErrors.NotFlagged(field);
        if (kind == BSON_SHARED_VALUE >> BSON_FAULT_SHIFT) revert IBsonValueErrors.SharedValue(field);
        revert IBsonValueErrors.InvalidValue(field);
    }
}
