// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BSON_SHARING} from "./BsonTable.sol";

/// @notice What every step of a walk needs to know. From the top: its four parts in 60 bits each, the flag
/// `BSON_SHARING` in a byte, and the level of the open document in a byte.
type BsonContext is uint256;

using BsonContexts for BsonContext global;

// A contract carries a part only if its generated file names it. These are their places in a context.
uint256 constant BSON_PART_CHOICE = 16;
uint256 constant BSON_PART_VARIANT = 76;
uint256 constant BSON_PART_ANY = 136;
// The reader's last part checks fields that are dropped, and the writer's is its usual loop.
uint256 constant BSON_PART_UNKNOWN = 196;
uint256 constant BSON_PART_USUAL = 196;

library BsonContexts {
    /// @dev Above the top document. A part takes the context and four words. solc holds it as one or two positions in
    /// the code, of which the upper starts at bit 32, or as a small number.
    function create(
        function(BsonContext, uint256, uint256, uint256, uint256) pure returns (uint256, uint256) choice,
        function(BsonContext, uint256, uint256, uint256, uint256) pure returns (uint256, uint256) variant,
        function(BsonContext, uint256, uint256, uint256, uint256) pure returns (uint256, uint256) any,
        function(BsonContext, uint256, uint256, uint256, uint256) pure returns (uint256, uint256) last
    ) internal pure returns (BsonContext context) {
        assembly ("memory-safe") {
            context := shl(16, or(choice, shl(60, or(variant, shl(60, or(any, shl(60, last)))))))
        }
    }

    function part(BsonContext context, uint256 place)
        internal
        pure
        returns (function(BsonContext, uint256, uint256, uint256, uint256) pure returns (uint256, uint256) run)
    {
        assembly ("memory-safe") {
            run := and(shr(place, context), 0xfffffffffffffff)
        }
    }

    /// @dev Stands in for a part that no row of a table needs.
    function unused(BsonContext, uint256, uint256, uint256, uint256) internal pure returns (uint256, uint256) {
        revert();
    }

    /// @dev One level down. A schema has at most 32.
    function inner(BsonContext context) internal pure returns (BsonContext next) {
        assembly ("memory-safe") {
            next := add(context, 1)
        }
    }

    /// @dev With sharing on, if a row's flags say so.
    function sharing(BsonContext context, uint256 flags) internal pure returns (BsonContext next) {
        assembly ("memory-safe") {
            next := or(context, shl(8, and(flags, BSON_SHARING)))
        }
    }

    function isSharing(BsonContext context) internal pure returns (bool) {
        return BsonContext.unwrap(context) & BSON_SHARING << 8 != 0;
    }

    function depth(BsonContext context) internal pure returns (uint256) {
        return uint8(BsonContext.unwrap(context));
    }
}
