// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IBsonValueErrors} from "../IBsonValueErrors.sol";
import "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";

/// @notice Turns what the reader or the writer returned, an address or a fault, into a value or a revert.
library BsonOutcome {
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
        string memory field = uint32(outcome) == 0 ? "" : string(BsonMemory.bytesAt(uint32(outcome)));
        uint256 kind = BsonFaults.kindOf(outcome);
        if (kind == BSON_OUT_OF_RANGE) revert IBsonValueErrors.OutOfRange(field);
        if (kind == BSON_INEXACT) revert IBsonValueErrors.Inexact(field);
        if (kind == BSON_INVALID_UTF8) revert IBsonValueErrors.InvalidUtf8(field);
        if (kind == BSON_TOO_LARGE) revert IBsonValueErrors.TooLarge(field);
        if (kind == BSON_NOT_FLAGGED) revert IBsonValueErrors.NotFlagged(field);
        if (kind == BSON_SHARED_VALUE) revert IBsonValueErrors.SharedValue(field);
        revert IBsonValueErrors.InvalidValue(field);
    }
}
