// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonMemory} from "./internal/BsonMemory.sol";
import {BsonContext, BsonContexts} from "./schema/BsonContext.sol";
import {BsonDefaults} from "./schema/BsonDefaults.sol";
import {BsonReadParts} from "./schema/BsonReadParts.sol";
import {BsonTableReader} from "./schema/BsonTableReader.sol";
import {BsonTableWriter} from "./schema/BsonTableWriter.sol";
import {BsonUsualWriter} from "./schema/BsonUsualWriter.sol";
import {BsonWriteParts} from "./schema/BsonWriteParts.sol";

/// @notice The whole runtime as one external library, for code from `evm-bson generate --link`. Deploy it once.
/// @dev It has no state and makes no call. Each function works at the same addresses as its caller would have, in its
/// own memory, and returns all that it built from `free` on, as raw bytes. So the caller needs no ABI decoder, and only
/// copies those bytes into place. The names end in the format of their tables, so that a library which was
/// deployed for another format has no such function.
library BsonRuntime {
    function read1(bytes calldata table, bytes calldata data, uint256 free) external pure {
        // The inputs lie below `start`, and so are not returned.
        (bytes memory rows, bytes memory payload) = (table, data);
        uint256 start = _moveTo(free);
        uint256 outcome = BsonTableReader.read(_reading(), rows, payload);
        _reply(start, outcome);
    }

    function init1(bytes calldata table, uint256 free) external pure {
        bytes memory rows = table;
        uint256 start = _moveTo(free);
        _reply(start, BsonDefaults.init(_reading(), rows));
    }

    /// @param image The caller's memory from its free memory pointer, at 0x40, up to where that points.
    function write1(uint256 table, uint256 value, bytes calldata image) external pure {
        assembly {
            calldatacopy(0x40, image.offset, image.length)
        }
        uint256 start = BsonMemory.load(0x40);
        BsonContext context = BsonContexts.create(
            BsonWriteParts.choice, BsonWriteParts.variant, BsonWriteParts.any, BsonUsualWriter.write
        );
        uint256 outcome = BsonTableWriter.write(context, BsonMemory.bytesAt(table), value);
        _reply(start, outcome);
    }

    function _reading() private pure returns (BsonContext) {
        return
            BsonContexts.create(BsonReadParts.choice, BsonReadParts.variant, BsonReadParts.any, BsonReadParts.unknown);
    }

    /// @dev Goes on allocating from `free`, or from further on if this call has already passed it.
    function _moveTo(uint256 free) private pure returns (uint256 start) {
        start = BsonMemory.load(0x40);
        if (start < free) BsonMemory.release(start = free);
    }

    /// @dev Ends the call with the memory from `start` on, then `start` and the outcome, a word each.
    function _reply(uint256 start, uint256 outcome) private pure {
        assembly {
            let end := mload(0x40)
            mstore(end, start)
            mstore(add(end, 32), outcome)
            return(start, sub(add(end, 64), start))
        }
    }
}
