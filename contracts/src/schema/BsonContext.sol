// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BSON_SHARING} from "./BsonTable.sol";

/// @notice What every step of a walk needs to know. From the top: the address of its parts, the flag `BSON_SHARING`
/// in a byte, and the level of the open document in a byte.
type BsonContext is uint256;

using BsonContexts for BsonContext global;

// A contract carries a part only if its generated file names it. These are the places of the three.
uint256 constant BSON_PART_CHOICE = 0;
uint256 constant BSON_PART_VARIANT = 1;
uint256 constant BSON_PART_ANY = 2;

library BsonContexts {
    /// @dev Above the top document. A part takes the context, a row, and three addresses or values.
    function create(function(BsonContext, uint256, uint256, uint256, uint256)
            pure returns (uint256, uint256)[3] memory parts) internal pure returns (BsonContext context) {
        assembly ("memory-safe") {
            context := shl(16, parts)
        }
    }

    function part(BsonContext context, uint256 place)
        internal
        pure
        returns (function(BsonContext, uint256, uint256, uint256, uint256) pure returns (uint256, uint256) run)
    {
        assembly ("memory-safe") {
            run := mload(add(shr(16, context), shl(5, place)))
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
