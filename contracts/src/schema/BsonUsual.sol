// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BSON_OUT_OF_RANGE, BSON_WRONG_TYPE} from "../internal/BsonFaults.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BSON_EXPONENT_BIAS} from "../internal/BsonSpec.sol";
import {BsonUtf8} from "../internal/BsonUtf8.sol";
import {BsonInput} from "./BsonInput.sol";

// The high bit of 31 bytes of text, and every bit of the terminator after them.
uint256 constant BSON_NOT_ASCII = 0x80808080808080808080808080808080808080808080808080808080808080ff;

/// @notice Recognises and reads values in the form that our own encoders give them. `ptr` is a memory address.
/// @dev Whatever a test here declines is left to `BsonCursor`, so none decides that a payload is wrong.
/// Bounds are not checked here: `BsonInput` says why that is safe. Addresses are below 2^32, so no sum overflows.
///
/// The optimizer copies a function into its callers only if it is very short and calls no other. So the short ones
/// load memory themselves, and do not go through `BsonMemory`.
library BsonUsual {
    /// @dev Whether the `size` bytes at `ptr` are `expected`, followed by zeros. `size` is from 1 to 32.
    function holds(uint256 ptr, bytes32 expected, uint256 size) internal pure returns (bool isSame) {
        assembly ("memory-safe") {
            isSame := iszero(shr(sub(256, shl(3, size)), xor(mload(ptr), expected)))
        }
    }

    function byteAt(uint256 ptr) internal pure returns (uint256 value) {
        assembly ("memory-safe") {
            value := byte(0, mload(ptr))
        }
    }

    function wordAt(uint256 ptr) internal pure returns (bytes32 word) {
        assembly ("memory-safe") {
            word := mload(ptr)
        }
    }

    function uint32At(uint256 ptr) internal pure returns (uint256 value) {
        assembly ("memory-safe") {
            // From two copies of the four bytes, each rotation puts two of them in their places.
            let twice := mul(shr(224, mload(ptr)), 0x100000001)
            value := or(and(shr(8, twice), 0xff00ff00), and(shr(24, twice), 0xff00ff))
        }
    }

    function fitsInt(int256 value, uint256 bits) internal pure returns (bool) {
        unchecked {
            return value << 256 - bits >> 256 - bits == value;
        }
    }

    /// @dev Whether a datetime lies between 1970 and the year 10889: its upper two bytes are zero.
    function isDate(uint256 ptr) internal pure returns (bool isUsual) {
        assembly ("memory-safe") {
            isUsual := iszero(and(shr(192, mload(ptr)), 0xffff))
        }
    }

    /// @dev Whether a decimal has just `scale` decimals, no sign, and a coefficient below 2^112.
    function isAmount(uint256 ptr, uint256 scale) internal pure returns (bool isUsual) {
        assembly ("memory-safe") {
            // Its last two bytes are then twice the biased exponent, little-endian.
            let word := mload(ptr)
            isUsual := eq(or(byte(14, word), shl(8, byte(15, word))), shl(1, sub(BSON_EXPONENT_BIAS, scale)))
        }
    }

    /// @dev The coefficient of a decimal that `isAmount` has accepted: its first 14 bytes.
    function amountAt(uint256 ptr) internal pure returns (int256) {
        return int256(BsonMemory.reverse128(uint256(wordAt(ptr)) >> 144 << 16));
    }

    /// @dev Checks strings below 256 bytes, whose text starts at these addresses of 32 bits each.
    function checkStrings(uint256 addresses, BsonInput input) internal pure {
        do {
            uint256 text;
            assembly ("memory-safe") {
                let ptr := and(addresses, 0xffffffff)
                // With its terminator, at the low end of a word; or zero if it does not fit one.
                text := shr(sub(256, shl(3, byte(0, mload(sub(ptr, 4))))), mload(ptr))
            }
            unchecked {
                if (text == 0 || BsonUtf8.faultsIn(text) | uint8(text) != 0) skipString(uint32(addresses) - 4, input);
            }
            addresses >>= 32;
        } while (addresses != 0);
    }

    /// @dev Checks the string at `ptr`, and returns its end.
    function skipString(uint256 ptr, BsonInput input) internal pure returns (uint256 next) {
        unchecked {
            next = ptr + 4 + uint32At(ptr);
            bool isFramed = next != ptr + 4 && next <= input.end() && byteAt(next - 1) == 0;
            if (!isFramed || BsonUtf8.findInvalid(ptr + 4, next) != next) return input.failMalformed();
        }
    }

    /// @dev As `skipString`, with a copy of the text.
    function readString(uint256 ptr, BsonInput input) internal pure returns (string memory text, uint256 next) {
        next = skipString(ptr, input);
        unchecked {
            // After a fault, `next` may lie before the text.
            if (next > ptr + 4) text = string(BsonMemory.copy(ptr + 4, next - 1));
        }
    }

    /// @dev Whether the binary at `ptr` has subtype 0 and at most `max` bytes, and lies within the payload.
    function isBytes(uint256 ptr, BsonInput input, uint256 max) internal pure returns (bool) {
        unchecked {
            return byteAt(ptr + 4) == 0 && uint32At(ptr) <= max && skipBytes(ptr) < input.end();
        }
    }

    /// @dev The end of a binary that `isBytes` has accepted.
    function skipBytes(uint256 ptr) internal pure returns (uint256) {
        unchecked {
            return ptr + 5 + uint32At(ptr);
        }
    }

    /// @dev As `skipBytes`, with a copy of the bytes.
    function readBytes(uint256 ptr) internal pure returns (bytes memory data, uint256 next) {
        next = skipBytes(ptr);
        unchecked {
            data = BsonMemory.copy(ptr + 5, next);
        }
    }

    /// @dev Whether the document at `start` ends with a terminator at `ptr`, as its length says.
    function closes(uint256 ptr, uint256 start) internal pure returns (bool isEnd) {
        uint256 length = uint32At(start);
        assembly ("memory-safe") {
            isEnd := iszero(or(byte(0, mload(ptr)), xor(add(start, length), add(ptr, 1))))
        }
    }

    // Arrays. Items are read by position, whatever their keys say.

    /// @dev Whether the item at `ptr` has the type `typ` and a key of one digit.
    function isEarlyItem(uint256 ptr, uint256 typ) internal pure returns (bool isEarly) {
        assembly ("memory-safe") {
            isEarly := eq(and(shr(232, mload(ptr)), 0xfff0ff), or(shl(16, typ), 0x3000))
        }
    }

    /// @dev Where the value of the item at `ptr` starts. The guard ends the search at the latest.
    function pastKey(uint256 ptr) internal pure returns (uint256 payload) {
        assembly ("memory-safe") {
            for { payload := add(ptr, 2) } byte(0, mload(sub(payload, 1))) {} { payload := add(payload, 1) }
        }
    }

    /// @dev An array in memory, not yet filled. It has room for `max` items, or for one more of `leastSize` bytes than
    /// the array at `start` can hold, so that the first item which is too short is still read, and its fault found.
    function reserve(uint256 start, BsonInput input, uint256 leastSize, uint256 max)
        internal
        pure
        returns (uint256 list)
    {
        uint256 size = uint32At(start);
        unchecked {
            if (start + size > input.end()) size = 0;
        }
        assembly ("memory-safe") {
            let room := add(div(size, leastSize), 1)
            if gt(room, max) { room := max }
            list := mload(0x40)
            mstore(list, room)
            mstore(0x40, add(list, shl(5, add(room, 1))))
        }
    }

    /// @dev Cuts an array from `reserve` down to the items that were put in it.
    function shorten(uint256 list, uint256 count) internal pure {
        assembly ("memory-safe") {
            mstore(list, count)
        }
    }

    /// @dev Checks that the array at `start` ends at `ptr`, and returns the position after it.
    function closeArray(uint256 ptr, uint256 start, BsonInput input) internal pure returns (uint256) {
        unchecked {
            return closes(ptr, start) ? ptr + 1 : input.failMalformed();
        }
    }

    /// @dev Refuses the array at `start` for having too many items.
    function refuseLength(uint256 start, BsonInput input) internal pure returns (uint256) {
        return input.fail(BSON_OUT_OF_RANGE | start);
    }

    /// @dev Refuses the item at `ptr` for its type.
    function refuseType(uint256 ptr, BsonInput input) internal pure returns (uint256) {
        return input.fail(BSON_WRONG_TYPE | ptr);
    }
}
