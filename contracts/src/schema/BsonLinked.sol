// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonRuntime} from "../BsonRuntime.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";

/// @notice The caller's side of `BsonRuntime`. Each function gives what the runtime's own would have.
library BsonLinked {
    function read(bytes memory table, bytes memory data) internal pure returns (uint256) {
        BsonRuntime.read1(table, data, BsonMemory.load(0x40));
        return _place();
    }

    function init(bytes memory table) internal pure returns (uint256) {
        BsonRuntime.init1(table, BsonMemory.load(0x40));
        return _place();
    }

    /// @dev A struct may point anywhere, so all memory is sent.
    function write(bytes memory table, uint256 value) internal pure returns (uint256) {
        bytes memory image;
        assembly ("memory-safe") {
            // Its length lies in the scratch space, just before the free memory pointer.
            image := 0x20
            mstore(image, sub(mload(0x40), 0x40))
        }
        BsonRuntime.write1(BsonMemory.addressOf(table), value, image);
        return _place();
    }

    /// @dev Copies the library's reply to the address that it was built for, which is not below the free memory pointer.
    function _place() private pure returns (uint256 outcome) {
        assembly ("memory-safe") {
            let size := sub(returndatasize(), 64)
            returndatacopy(0, size, 64)
            outcome := mload(32)
            returndatacopy(mload(0), 0, size)
            mstore(0x40, add(mload(0), size))
        }
    }
}
