// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonWriter} from "../../src/BsonWriter.sol";

/// @notice Emits numbered documents in bulk.
contract Emitter {
    event Published(address indexed sender, bytes document);

    function publishRange(int32 first, int32 count) external {
        for (int32 n = first; n < first + count; ++n) {
            emit Published(msg.sender, BsonWriter.begin().putInt32("n", n).finish());
        }
    }

    function publish(bytes calldata payload) external {
        emit Published(msg.sender, payload);
    }
}
