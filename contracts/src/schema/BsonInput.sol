// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BSON_INVALID_LENGTH, BsonFaults} from "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonScan} from "../internal/BsonScan.sol";
import {BSON_DOCUMENT, BSON_MAX_SIZE} from "../internal/BsonSpec.sol";
import {BsonValidator} from "../internal/BsonValidator.sol";

/// @notice A payload that generated code is reading. From the top, 32 bits each: the address of its copy in memory,
/// the address of that copy's end, and the level being read.
type BsonInput is uint256;

using BsonInputs for BsonInput global;

/// @notice Holds a payload and its first fault.
/// @dev In memory lie a word for the fault, a word for the length, the bytes, and a guard of zeros.
///
/// No reader reverts. One that meets a fault records it and moves to the guard, where nothing matches. So values read
/// after a fault mean nothing, and only `isValid` says whether any do.
///
/// A quick reader checks no bounds, and may pass the end of its document by one element of up to 320 bytes. Positions only grow, and
/// each document must end just at its declared length, so that is always found. It cannot pass the guard, since every
/// element starts with a byte that is not zero.
library BsonInputs {
    /// @dev More than a quick reader's longest element, plus one terminator for each level of a schema.
    uint256 private constant GUARD = 352;

    function open(bytes calldata data) internal pure returns (BsonInput input) {
        input = _reserve(data.length);
        assembly ("memory-safe") {
            calldatacopy(shr(64, input), data.offset, data.length)
        }
    }

    function openMemory(bytes memory data) internal pure returns (BsonInput input) {
        input = _reserve(data.length);
        assembly ("memory-safe") {
            mcopy(shr(64, input), add(data, 32), mload(data))
        }
    }

    /// @dev Whether the payload fits its schema, given the position that reading its top document ended at.
    function isValid(BsonInput input, uint256 ptr) internal pure returns (bool isFit) {
        assembly ("memory-safe") {
            let base := shr(64, input)
            let size := sub(ptr, base)
            isFit := iszero(or(mload(sub(base, 64)), or(xor(size, mload(sub(base, 32))), gt(size, BSON_MAX_SIZE))))
        }
    }

    /// @dev Reverts unless `isValid`. As in JavaScript, a fault that `validate` would find comes before any other.
    function requireValid(BsonInput input, uint256 ptr) internal pure {
        if (isValid(input, ptr)) return;
        uint256 base = start(input);
        bytes memory data;
        uint256 recorded;
        assembly ("memory-safe") {
            data := sub(base, 32)
            recorded := mload(sub(base, 64))
        }
        BsonScan.frame(data);
        unchecked {
            uint256 fault = BsonValidator.findFault(base + 4, end(input) - 1, 1, BSON_DOCUMENT);
            BsonFaults.raise(fault == 0 ? recorded : fault, base);
        }
    }

    /// @dev Frees the copy, and all that was built from it.
    function release(BsonInput input) internal pure {
        unchecked {
            BsonMemory.release(start(input) - 64);
        }
    }

    /// @dev Records a fault, unless there is an earlier one. Returns the position to go on from.
    function fail(BsonInput input, uint256 fault) internal pure returns (uint256) {
        uint256 base = start(input);
        assembly ("memory-safe") {
            if iszero(mload(sub(base, 64))) { mstore(sub(base, 64), fault) }
        }
        return end(input);
    }

    /// @dev As `fail`, for a fault that `validate` would find. `requireValid` asks that for its name and place.
    function failMalformed(BsonInput input) internal pure returns (uint256) {
        return fail(input, BSON_INVALID_LENGTH | start(input));
    }

    /// @dev The same payload, one level down.
    function inner(BsonInput input) internal pure returns (BsonInput) {
        unchecked {
            return BsonInput.wrap(BsonInput.unwrap(input) + 1);
        }
    }

    function start(BsonInput input) internal pure returns (uint256) {
        return BsonInput.unwrap(input) >> 64;
    }

    function end(BsonInput input) internal pure returns (uint256) {
        return uint32(BsonInput.unwrap(input) >> 32);
    }

    function depth(BsonInput input) internal pure returns (uint256) {
        return uint32(BsonInput.unwrap(input));
    }

    function _reserve(uint256 size) private pure returns (BsonInput input) {
        assembly ("memory-safe") {
            let base := add(mload(0x40), 64)
            let limit := add(base, size)
            mstore(sub(base, 64), 0)
            mstore(sub(base, 32), size)
            // What lies past the end of calldata is zeros.
            calldatacopy(limit, calldatasize(), GUARD)
            mstore(0x40, and(add(limit, add(GUARD, 31)), not(31)))
            input := or(or(shl(64, base), shl(32, limit)), 1)
        }
    }
}
