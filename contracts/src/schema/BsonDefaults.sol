// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonBlanks} from "./BsonBlanks.sol";
import {BsonContext} from "./BsonContext.sol";
import "./BsonTable.sol";
import {BsonTableReader} from "./BsonTableReader.sol";

/// @notice Makes a value with its schema's defaults, for a contract to fill in.
library BsonDefaults {
    /// @dev The address of the struct.
    function init(BsonContext context, bytes memory table) internal pure returns (uint256 value) {
        uint256 row = BsonMemory.dataOf(table);
        value = BsonBlanks.create(context, row);
        _apply(context, row, value);
    }

    /// @dev Goes into each struct that is present: a required one, and the first member of a union or of versions.
    function _apply(BsonContext context, uint256 parent, uint256 value) private pure {
        uint256 head = BsonTable.blockOf(parent);
        uint256 last = BsonTable.kindOf(parent) == BSON_KIND_DOCUMENT ? BsonTable.lastOf(head) : head + 64;
        for (uint256 row = head + 32; row <= last; row += 32) {
            uint256 flags = BsonTable.flagsOf(row);
            if (flags & BSON_DEFAULTED != 0) {
                BsonTableReader.readDefault(context, row, value);
            } else if (flags & (BSON_FLAGGED | BSON_RETIRED) == 0 && BsonTable.kindOf(row) <= BSON_KIND_VERSIONS) {
                _apply(context, row, BsonMemory.load(value + BsonTable.offsetOf(row)));
            }
        }
    }
}
