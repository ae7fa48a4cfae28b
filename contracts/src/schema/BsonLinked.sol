// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonRuntime} from "../BsonRuntime.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";

/// @notice The caller's side of `BsonRuntime`. Each function gives what the runtime's own would have.
library BsonLinked {
    function read(bytes memory table, bytes memory data) internal pure returns (uint256) {
        return _place(BsonRuntime.read1(table, data, BsonMemory.load(0x40)));
    }

    function init(bytes memory table) internal pure returns (uint256) {
        return _place(BsonRuntime.init1(table, BsonMemory.load(0x40)));
    }

    /// @dev A struct may point anywhere, so all memory is sent.
    function write(bytes memory table, uint256 value) internal pure returns (uint256) {
        bytes memory image;
        assembly ("memory-safe") {
            // Its length lies in the scratch space, just before the free memory pointer.
            image := 0x20
            mstore(image, sub(mload(0x40), 0x40))
        }
        return _place(BsonRuntime.write1(BsonMemory.addressOf(table), value, image));
    }

    /// @dev Moves what the library built to the address that it was built for. That address is not below the free
    /// memory pointer from before the call, so only the reply itself is overwritten.
    function _place(bytes memory built) private pure returns (uint256 outcome) {
        assembly ("memory-safe") {
            let size := sub(mload(built), 64)
            let start := mload(add(add(built, 32), size))
            outcome := mload(add(add(built, 64), size))
            mcopy(start, add(built, 32), size)
            mstore(0x40, add(start, size))
        }
    }
}
