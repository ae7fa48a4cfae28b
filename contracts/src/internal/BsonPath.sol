// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonMemory} from "./BsonMemory.sol";

/// @notice The steps of a dotted path, whose text lies in memory from `start` up to `end`.
library BsonPath {
    /// @dev No array has an item here.
    uint256 private constant NOWHERE = type(uint256).max;
    /// @dev A document has fewer than 10^8 bytes.
    uint256 private constant MOST_DIGITS = 8;

    /// @dev The first dot, or `end`.
    function stepEnd(uint256 start, uint256 end) internal pure returns (uint256 stop) {
        for (stop = start; stop != end && BsonMemory.byteAt(stop) != uint8(bytes1("."));) {
            ++stop;
        }
    }

    /// @dev The position that a step spells as an array's keys do: in digits, with no leading zero.
    function position(uint256 start, uint256 end) internal pure returns (uint256 index) {
        if (start == end || end - start > MOST_DIGITS) return NOWHERE;
        for (uint256 ptr = start; ptr != end; ++ptr) {
            uint256 digit = BsonMemory.byteAt(ptr) ^ uint8(bytes1("0"));
            if (digit > 9 || (index == 0 && ptr != start)) return NOWHERE;
            index = 10 * index + digit;
        }
    }
}
