// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonDate} from "../BsonDate.sol";
import {IBsonErrors} from "../IBsonErrors.sol";
import {IBsonValueErrors} from "../IBsonValueErrors.sol";
import {BsonCalendar} from "../internal/BsonCalendar.sol";
import {BsonNumbers} from "../internal/BsonNumbers.sol";
import {BSON_MAX_DATE} from "../internal/BsonSpec.sol";

/// @notice The EIP-712 hashes of values that a wallet shows as text, printed just as JavaScript prints them.
/// @dev Text is written to free memory, hashed, and left there unallocated.
library BsonSigning {
    uint256 private constant ONES = 0x0101010101010101010101010101010101010101010101010101010101010101;

    /// @dev The hash of an array of no items, which is how a missing value is signed. A value that is set would not be.
    function none(bool isBlank, string memory field) internal pure returns (bytes32) {
        if (!isBlank) revert IBsonValueErrors.NotFlagged(field);
        return keccak256("");
    }

    /// @dev The hash of an array of one item, which is how an optional value is signed.
    function some(bytes32 word) internal pure returns (bytes32 hash) {
        assembly ("memory-safe") {
            mstore(0, word)
            hash := keccak256(0, 32)
        }
    }

    function hashBytes(bytes memory data) internal pure returns (bytes32 hash) {
        assembly ("memory-safe") {
            hash := keccak256(add(data, 32), mload(data))
        }
    }

    function hashWords(bytes32[] memory words) internal pure returns (bytes32 hash) {
        assembly ("memory-safe") {
            hash := keccak256(add(words, 32), shl(5, mload(words)))
        }
    }

    /// @dev For an amount that cannot be negative, which is still within an int256.
    function hashUnsigned(uint256 units, uint256 scale) internal pure returns (bytes32) {
        if (int256(units) < 0) revert IBsonErrors.OutOfRange(0);
        return hashAmount(int256(units), scale);
    }

    /// @dev Of `units / 10^scale` with exactly `scale` decimals, such as "-0.50". `scale` is at most 76.
    function hashAmount(int256 units, uint256 scale) internal pure returns (bytes32 hash) {
        uint256 rest = BsonNumbers.abs(units);
        assembly ("memory-safe") {
            // At most 77 digits, a point and a sign, written from the end.
            let end := add(mload(0x40), 96)
            let ptr := end
            for { let point := sub(end, scale) } gt(ptr, point) { rest := div(rest, 10) } {
                ptr := sub(ptr, 1)
                mstore8(ptr, add(0x30, mod(rest, 10)))
            }
            if scale {
                ptr := sub(ptr, 1)
                mstore8(ptr, 0x2e) // "."
            }
            for {} 1 {} {
                ptr := sub(ptr, 1)
                mstore8(ptr, add(0x30, mod(rest, 10)))
                rest := div(rest, 10)
                if iszero(rest) { break }
            }
            mstore8(sub(ptr, 1), 0x2d) // "-"
            ptr := sub(ptr, slt(units, 0))
            hash := keccak256(ptr, sub(end, ptr))
        }
    }

    /// @dev Of the text that `toISOString` gives. A year outside 0 to 9999 has a sign and six digits.
    function hashDate(BsonDate date) internal pure returns (bytes32 hash) {
        if (BsonNumbers.abs(date.toMillis()) > BSON_MAX_DATE) revert IBsonErrors.OutOfRange(0);
        // The date is in range, so every number here is below 2^64.
        unchecked {
            (int256 year, uint256 month, uint256 day, uint256 time) = BsonCalendar.civil(date.toMillis());
            // Digits are added to the zeros of a pattern. A shift is eight times the count of bytes that follow.
            uint256 text = uint248(bytes31("0000+000000-00-00T00:00:00.000Z"));
            text += _twoDigits(month) << 136 | _twoDigits(day) << 112 | _twoDigits(time / 3_600_000) << 88;
            text += _twoDigits(time / 60_000 % 60) << 64 | _twoDigits(time / 1000 % 60) << 40;
            text += _twoDigits(time / 10 % 100) << 16 | time % 10 << 8;
            uint256 years_ = BsonNumbers.abs(year);
            text += _twoDigits(years_ / 10_000) << 192 | _twoDigits(years_ / 100 % 100) << 176
                | _twoDigits(years_ % 100) << 160;
            // "-" comes two after "+".
            if (year < 0) text += 2 << 208;
            uint256 size = uint256(year) < 10_000 ? 24 : 27;
            assembly ("memory-safe") {
                mstore(0, text)
                hash := keccak256(sub(32, size), size)
            }
        }
    }

    /// @dev Of a UUID's lower-case text, as 8-4-4-4-12.
    function hashUuid(bytes16 uuid) internal pure returns (bytes32) {
        bytes32 digits = _hexDigits(uint128(uuid));
        return keccak256(
            abi.encodePacked(
                bytes8(digits),
                "-",
                bytes4(digits << 64),
                "-",
                bytes4(digits << 96),
                "-",
                bytes4(digits << 128),
                "-",
                bytes12(digits << 160)
            )
        );
    }

    /// @dev The 32 lower-case hex digits of a number below 2^128.
    function _hexDigits(uint256 value) private pure returns (bytes32) {
        // Each step moves the upper half of every group away from the lower, until each digit has a byte.
        value = (value | value << 64) & 0x0000000000000000ffffffffffffffff0000000000000000ffffffffffffffff;
        value = (value | value << 32) & 0x00000000ffffffff00000000ffffffff00000000ffffffff00000000ffffffff;
        value = (value | value << 16) & 0x0000ffff0000ffff0000ffff0000ffff0000ffff0000ffff0000ffff0000ffff;
        value = (value | value << 8) & 0x00ff00ff00ff00ff00ff00ff00ff00ff00ff00ff00ff00ff00ff00ff00ff00ff;
        value = (value | value << 4) & 0x0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f;
        // No byte carries into the next. Adding 6 sets bit 4 in just the digits from 10 up, which are letters.
        unchecked {
            return bytes32(value + 0x30 * ONES + 0x27 * ((value + 6 * ONES) >> 4 & ONES));
        }
    }

    /// @dev A number below 100, as its two digits in a byte each.
    function _twoDigits(uint256 value) private pure returns (uint256 digits) {
        assembly ("memory-safe") {
            digits := or(shl(8, div(value, 10)), mod(value, 10))
        }
    }
}
