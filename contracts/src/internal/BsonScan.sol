// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IBsonErrors} from "../IBsonErrors.sol";
import {BsonMemory} from "./BsonMemory.sol";
import "./BsonSpec.sol";

/// @notice Finds where elements end. Every reader goes through it.
/// @dev Positions are memory addresses. `last` is that of a document's terminator, and `base` that of the top
/// document, from which errors count their offset.
library BsonScan {
    /// @dev Byte `t` describes type `t`: 0 leaves it to `inspect`, 1 to 17 is one more than a fixed size, and
    /// 0x20 + n is a length prefix that leaves n bytes uncounted. An odd n marks a binary, which has no terminator.
    uint256 private constant SHAPES = 0x0009242020_25010d0209_0100002424_0005090911_000000000000000000000000;

    /// @dev Checks that `data` is exactly one document's frame, and returns where it starts.
    function frame(bytes memory data) internal pure returns (uint256 base) {
        bool isFramed;
        assembly ("memory-safe") {
            base := add(data, 32)
            let size := mload(data)
            let word := mload(base)
            word := or(or(byte(0, word), shl(8, byte(1, word))), or(shl(16, byte(2, word)), shl(24, byte(3, word))))
            // The word at `data + size` ends with the last byte of the data.
            isFramed := iszero(or(xor(word, size), and(mload(add(data, size)), 0xff)))
            isFramed := and(isFramed, lt(sub(size, 5), sub(BSON_MAX_SIZE, 4)))
        }
        if (!isFramed) _refuseFrame(base, data.length);
    }

    /// @dev Passes elements from `from` until one's first word equals `pattern` under `mask`; a zero mask takes one
    /// step. Returns that element, or `last` if there is none. It stops early, with `next` zero, at an element that
    /// needs `inspect`: a rare type, a name past 29 bytes, a length past 65,535, or any fault in its frame.
    function scan(uint256 from, uint256 last, uint256 pattern, uint256 mask)
        internal
        pure
        returns (uint256 ptr, uint256 payload, uint256 next)
    {
        assembly ("memory-safe") {
            for { ptr := from } lt(ptr, last) { ptr := next } {
                let word := mload(ptr)
                // How many bytes of the word follow the name's terminator; see `BsonMemory.firstFlagged`.
                payload := BSON_LOW_BITS
                next := not(or(or(add(and(word, payload), payload), word), payload))
                next := mulmod(and(add(div(next, 0x7f80), payload), not(payload)), 2, 255)
                payload := sub(add(ptr, 32), next)
                let size := byte(byte(0, word), SHAPES)
                let unusual := iszero(mul(next, size))
                next := add(payload, sub(size, 1))
                if gt(size, 31) {
                    let prefix := mload(payload)
                    next := add(sub(next, 31), or(byte(0, prefix), shl(8, byte(1, prefix))))
                    unusual := or(or(unusual, lt(next, add(payload, 5))), and(shr(224, prefix), 0xffff))
                    // Out of bounds, the load goes to address zero. For a binary, `byte(32, _)` is zero.
                    prefix := mload(mul(sub(next, 1), iszero(gt(next, last))))
                    unusual := or(unusual, byte(shl(5, and(size, 1)), prefix))
                }
                if or(unusual, gt(next, last)) {
                    next := 0
                    break
                }
                if iszero(and(xor(word, pattern), mask)) { break }
            }
        }
    }

    /// @dev One element, by the plain rules: the same checks in the same order as the Rust core. Unlike `scan`, it
    /// also checks a boolean's byte and an old binary's inner length.
    function inspect(uint256 ptr, uint256 last, uint256 base) internal pure returns (uint256 payload, uint256 next) {
        // Addresses and lengths are below 2^32, so no sum here overflows.
        unchecked {
            uint256 offset = ptr - base;
            uint256 typ = BsonMemory.byteAt(ptr);
            if (typ == 0) revert IBsonErrors.InvalidLength(offset);
            if (typ > BSON_DECIMAL128 && typ != BSON_MAX_KEY && typ != BSON_MIN_KEY) {
                revert IBsonErrors.UnknownType(offset);
            }
            payload = _pastZero(ptr + 1, last, offset);
            next = _payloadEnd(typ, payload, last, offset);
            if (next > last) revert IBsonErrors.Truncated(offset);
            if (typ == BSON_BOOLEAN && BsonMemory.byteAt(payload) > 1) revert IBsonErrors.InvalidBoolean(offset);
            if (typ == BSON_BINARY && BsonMemory.byteAt(payload + 4) == BSON_SUBTYPE_OLD_BINARY) {
                if (next < payload + 9 || uint256(BsonMemory.int32At(payload + 5)) != next - payload - 9) {
                    revert IBsonErrors.InvalidLength(offset);
                }
            }
        }
    }

    /// @dev Where the scope starts in a checked code-with-scope payload.
    function scopeOf(uint256 payload) internal pure returns (uint256) {
        unchecked {
            return payload + 8 + uint256(BsonMemory.int32At(payload + 4));
        }
    }

    function _payloadEnd(uint256 typ, uint256 payload, uint256 last, uint256 offset) private pure returns (uint256) {
        unchecked {
            if (typ == BSON_STRING || typ == BSON_CODE || typ == BSON_SYMBOL) return _stringEnd(payload, last, offset);
            if (typ == BSON_DOCUMENT || typ == BSON_ARRAY) return _terminated(payload, last, offset, 0, 5);
            if (typ == BSON_BINARY) return payload + 5 + _length(payload, last, offset);
            if (typ == BSON_REGEX) return _pastZero(_pastZero(payload, last, offset), last, offset);
            if (typ == BSON_DB_POINTER) return _stringEnd(payload, last, offset) + 12;
            if (typ == BSON_CODE_WITH_SCOPE) return _codeWithScopeEnd(payload, last, offset);
            return typ > BSON_DECIMAL128 ? payload : payload + uint8(bytes32(SHAPES)[typ]) - 1;
        }
    }

    function _codeWithScopeEnd(uint256 payload, uint256 last, uint256 offset) private pure returns (uint256 end) {
        unchecked {
            end = _terminated(payload, last, offset, 0, 14);
            uint256 scope = _stringEnd(payload + 4, end, offset);
            if (end < scope + 5 || uint256(BsonMemory.int32At(scope)) != end - scope) {
                revert IBsonErrors.InvalidLength(offset);
            }
        }
    }

    function _stringEnd(uint256 ptr, uint256 last, uint256 offset) private pure returns (uint256) {
        return _terminated(ptr, last, offset, 4, 1);
    }

    /// @dev The end of a value that has a length prefix and ends in zero.
    function _terminated(uint256 ptr, uint256 last, uint256 offset, uint256 uncounted, uint256 minimum)
        private
        pure
        returns (uint256 end)
    {
        unchecked {
            uint256 length = _length(ptr, last, offset);
            if (length < minimum) revert IBsonErrors.InvalidLength(offset);
            end = ptr + uncounted + length;
            if (end > last) revert IBsonErrors.Truncated(offset);
            if (BsonMemory.byteAt(end - 1) != 0) revert IBsonErrors.MissingTerminator(offset);
        }
    }

    function _length(uint256 ptr, uint256 last, uint256 offset) private pure returns (uint256) {
        if (ptr + 4 > last) revert IBsonErrors.Truncated(offset);
        int256 length = BsonMemory.int32At(ptr);
        if (length < 0) revert IBsonErrors.InvalidLength(offset);
        return uint256(length);
    }

    function _pastZero(uint256 ptr, uint256 last, uint256 offset) private pure returns (uint256) {
        uint256 zero = BsonMemory.findZero(ptr, last);
        if (zero == last) revert IBsonErrors.Truncated(offset);
        return zero + 1;
    }

    function _refuseFrame(uint256 base, uint256 size) private pure {
        if (size > BSON_MAX_SIZE) revert IBsonErrors.TooLarge(0);
        int256 declared = BsonMemory.int32At(base);
        if (size < 5 || declared > int256(size)) revert IBsonErrors.Truncated(0);
        if (declared < int256(size)) revert IBsonErrors.InvalidLength(0);
        revert IBsonErrors.MissingTerminator(size - 1);
    }
}
