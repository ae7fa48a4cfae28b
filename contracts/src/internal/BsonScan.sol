// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IBsonErrors} from "../IBsonErrors.sol";
import {BsonMemory} from "./BsonMemory.sol";
import "./BsonSpec.sol";

/// @notice Finds where elements end. `inspect` is the rule; faster code elsewhere leaves it whatever is unusual.
/// @dev Positions are memory addresses. `last` is that of a document's terminator, and `base` that of the top
/// document, from which errors count their offset.
library BsonScan {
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

    /// @dev The same as `inspect`, but quick on a usual element: one of a common type, with a name of up to 29 bytes
    /// and a length below 65,536. `low` must be `BSON_LOW_BITS`, which a loop does better to fetch only once.
    function step(uint256 ptr, uint256 last, uint256 base, uint256 low)
        internal
        pure
        returns (uint256 payload, uint256 next)
    {
        uint256 usual;
        assembly ("memory-safe") {
            let word := mload(ptr)
            // How many bytes of the word follow the name's terminator; see `BsonMemory.firstFlagged`.
            next := not(or(or(add(and(word, low), low), word), low))
            usual := mulmod(and(add(div(next, 0x7f80), low), not(low)), 2, 255)
            payload := sub(add(ptr, 32), usual)
            let typ := byte(0, word)
            word := mload(payload)
            next := add(payload, sub(byte(typ, BSON_SIZES), 1))
            // What must be zero: a boolean's upper bits, a terminator, or that a binary is an old one.
            let flaw := mul(eq(typ, BSON_BOOLEAN), shr(249, word))
            if lt(sub(typ, 2), 4) {
                // A length past 65,535 becomes so large that it fails the check of bounds.
                next := add(next, or(or(byte(0, word), shl(8, byte(1, word))), and(word, shl(224, 0xffff))))
                // Out of bounds, the load goes to address zero.
                flaw := byte(0, mload(mul(sub(next, 1), iszero(gt(next, last)))))
                if eq(typ, BSON_BINARY) { flaw := eq(byte(4, word), BSON_SUBTYPE_OLD_BINARY) }
                flaw := or(flaw, lt(next, add(payload, 5)))
            }
            usual := mul(usual, iszero(or(or(flaw, lt(next, payload)), gt(next, last))))
        }
        if (usual == 0) return inspect(ptr, last, base);
    }

    /// @dev One element, by the plain rules: the same checks in the same order as the Rust core.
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

    /// @dev Where the scope starts in the checked payload of code with a scope.
    function scopeOf(uint256 payload) internal pure returns (uint256) {
        return payload + 8 + uint256(BsonMemory.int32At(payload + 4));
    }

    function _payloadEnd(uint256 typ, uint256 payload, uint256 last, uint256 offset) private pure returns (uint256) {
        unchecked {
            if (typ == BSON_STRING || typ == BSON_CODE || typ == BSON_SYMBOL) return _stringEnd(payload, last, offset);
            if (typ == BSON_DOCUMENT || typ == BSON_ARRAY) return _terminated(payload, last, offset, 0, 5);
            if (typ == BSON_BINARY) return payload + 5 + _length(payload, last, offset);
            if (typ == BSON_REGEX) return _pastZero(_pastZero(payload, last, offset), last, offset);
            if (typ == BSON_DB_POINTER) return _stringEnd(payload, last, offset) + 12;
            if (typ == BSON_CODE_WITH_SCOPE) return _codeWithScopeEnd(payload, last, offset);
            return typ > BSON_DECIMAL128 ? payload : payload + uint8(bytes32(BSON_SIZES)[typ]) - 1;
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
