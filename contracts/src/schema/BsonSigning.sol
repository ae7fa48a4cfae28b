// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonNumbers} from "../internal/BsonNumbers.sol";
import {BsonOutput} from "./BsonOutput.sol";

/// @notice The EIP-712 hashes of values that a wallet shows as text, printed just as JavaScript prints them.
/// @dev Text is written to free memory, hashed, and left there unallocated.
library BsonSigning {
    /// @dev The hash of an array of no items, which is how a missing value is signed.
    bytes32 internal constant NONE = keccak256("");

    uint256 private constant MILLIS_PER_DAY = 86_400_000;
    uint256 private constant DAYS_PER_ERA = 146_097;
    /// @dev Days are counted from March 1 of this many years before year 0, so that none is negative.
    uint256 private constant YEAR_BIAS = 400 * 700;
    int256 private constant EPOCH = (719_468 + 146_097 * 700) * 86_400_000;
    uint256 private constant ONES = 0x0101010101010101010101010101010101010101010101010101010101010101;

    /// @dev The hash of an array of one item, which is how an optional value is signed.
    function some(bytes32 word) internal pure returns (bytes32 hash) {
        assembly ("memory-safe") {
            mstore(0, word)
            hash := keccak256(0, 32)
        }
    }

    function hashWords(bytes32[] memory words) internal pure returns (bytes32 hash) {
        assembly ("memory-safe") {
            hash := keccak256(add(words, 32), shl(5, mload(words)))
        }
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
    function hashDate(int64 millis) internal pure returns (bytes32 hash) {
        BsonOutput.checkDate(millis);
        // The date is in range, so every number here is below 2^64.
        unchecked {
            uint256 time = uint256(millis + EPOCH);
            (int256 year, uint256 month, uint256 day) = _civil(time / MILLIS_PER_DAY);
            // Digits are added to the zeros of a pattern. A shift is eight times the count of bytes that follow.
            uint256 text = uint248(bytes31("0000+000000-00-00T00:00:00.000Z"));
            text += _twoDigits(month) << 136 | _twoDigits(day) << 112 | _twoDigits(time / 3_600_000 % 24) << 88;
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

    /// @dev By Howard Hinnant's method, in which a year starts in March, so that its leap day is last.
    function _civil(uint256 days_) private pure returns (int256 year, uint256 month, uint256 day) {
        unchecked {
            uint256 dayOfEra = days_ % DAYS_PER_ERA;
            uint256 yearOfEra = (dayOfEra - dayOfEra / 1460 + dayOfEra / 36_524 - dayOfEra / 146_096) / 365;
            uint256 dayOfYear = dayOfEra - (yearOfEra * 365 + yearOfEra / 4 - yearOfEra / 100);
            uint256 sinceMarch = (5 * dayOfYear + 2) / 153;
            year = int256(days_ / DAYS_PER_ERA * 400 + yearOfEra + sinceMarch / 10 - YEAR_BIAS);
            month = (sinceMarch + 2) % 12 + 1;
            day = dayOfYear - (153 * sinceMarch + 2) / 5 + 1;
        }
    }

    /// @dev A number below 100, as its two digits in a byte each.
    function _twoDigits(uint256 value) private pure returns (uint256 digits) {
        assembly ("memory-safe") {
            digits := or(shl(8, div(value, 10)), mod(value, 10))
        }
    }
}
