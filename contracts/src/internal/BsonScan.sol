// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import "./BsonFaults.sol";
import {BsonMemory} from "./BsonMemory.sol";
import "./BsonSpec.sol";

/// @notice Finds where elements end. `measure` is the rule; faster code elsewhere leaves it whatever is unusual.
/// @dev Positions are memory addresses. `last` is that of a document's terminator, and `base` that of the top
/// document, from which errors count their offset.
library BsonScan {
    /// @dev Checks that `data` is exactly one document's frame, and returns where it starts.
    function frame(bytes memory data) internal pure returns (uint256 base) {
        base = BsonMemory.dataOf(data);
        uint256 fault = frameFault(data);
        if (fault != 0) BsonFaults.raiseMalformed(fault, base);
    }

    /// @dev Zero if `data` is exactly one document's frame.
    function frameFault(bytes memory data) internal pure returns (uint256 fault) {
        bool isFramed;
        assembly ("memory-safe") {
            let size := mload(data)
            let word := mload(add(data, 32))
            let declared :=
                or(or(byte(0, word), shl(8, byte(1, word))), or(shl(16, byte(2, word)), shl(24, byte(3, word))))
            // The word at `data + size` ends with the last byte of the data.
            isFramed := iszero(or(xor(declared, size), and(mload(add(data, size)), 0xff)))
            isFramed := and(isFramed, lt(sub(size, 5), sub(BSON_MAX_SIZE, 4)))
        }
        if (!isFramed) fault = _wrongFrame(BsonMemory.dataOf(data), data.length);
    }

    /// @dev The same as `measure`, but quick on a usual element: one of a common type, with a name of up to 30 bytes
    /// and a length below 65,536. `low` must be `BSON_LOW_BITS`, which a loop does better to fetch only once.
    function step(uint256 ptr, uint256 last, uint256 low) internal pure returns (uint256 payload, uint256 next) {
        uint256 flaw;
        assembly ("memory-safe") {
            let head := mload(ptr)
            let typ := byte(0, head)
            let zeros := not(or(or(add(and(head, low), low), head), low))
            // The bytes of the word that follow the name's terminator are counted as in `BsonMemory.firstZero`.
            payload := sub(add(ptr, 32), mulmod(and(add(div(zeros, 0x7f80), low), not(low)), 2, 255))
            next := add(payload, sub(byte(typ, BSON_SIZES), 1))
            switch lt(sub(typ, BSON_STRING), 4)
            case 0 {
                // A rare type has no size in the table, and a boolean has only its lowest bit.
                flaw := or(or(lt(next, payload), gt(next, last)), mul(eq(typ, BSON_BOOLEAN), shr(249, mload(payload))))
            }
            default {
                let word := mload(payload)
                // A length past 65,535 becomes so large that it fails the check of bounds.
                next := add(next, or(or(byte(0, word), shl(8, byte(1, word))), and(word, BSON_LENGTH_PAST_TWO_BYTES)))
                flaw := or(lt(next, add(payload, 5)), gt(next, last))
                // The terminator. After a flaw the load goes to address zero, so that it stays in bounds.
                let wrong := byte(0, mload(mul(sub(next, 1), iszero(flaw))))
                if eq(typ, BSON_BINARY) { wrong := eq(byte(4, word), BSON_SUBTYPE_OLD_BINARY) }
                flaw := or(flaw, wrong)
            }
            // A long name has no terminator in the first word.
            flaw := or(flaw, iszero(zeros))
        }
        if (flaw != 0) return measure(ptr, last);
    }

    /// @dev The same as `measure`, but a fault reverts.
    function inspect(uint256 ptr, uint256 last, uint256 base) internal pure returns (uint256 payload, uint256 next) {
        (payload, next) = measure(ptr, last);
        if (next > last) BsonFaults.raiseMalformed(next, base);
    }

    /// @dev One element, by the plain rules: the same checks in the same order as the Rust core.
    /// @return payload Where its value starts.
    /// @return next Where it ends; or, if that is past `last`, its fault.
    function measure(uint256 ptr, uint256 last) internal pure returns (uint256 payload, uint256 next) {
        // Addresses and lengths are below 2^32, so no sum here overflows, or changes the kind of a fault.
        unchecked {
            uint256 typ = BsonMemory.byteAt(ptr);
            if (typ == 0) return (0, BSON_INVALID_LENGTH | ptr);
            if (typ > BSON_DECIMAL128 && typ != BSON_MAX_KEY && typ != BSON_MIN_KEY) {
                return (0, BSON_UNKNOWN_TYPE | ptr);
            }
            payload = BsonMemory.findZero(ptr + 1, last) + 1;
            next = payload > last ? payload : _payloadEnd(typ, payload, last);
            if (next > last) return (0, (next < BSON_TRUNCATED ? BSON_TRUNCATED : BsonFaults.kindOf(next)) | ptr);
            if (typ == BSON_BOOLEAN && BsonMemory.byteAt(payload) > 1) return (0, BSON_INVALID_BOOLEAN | ptr);
            if (typ == BSON_BINARY && BsonMemory.byteAt(payload + 4) == BSON_SUBTYPE_OLD_BINARY) {
                if (next < payload + 9 || uint256(BsonMemory.int32At(payload + 5)) != next - payload - 9) {
                    return (0, BSON_INVALID_LENGTH | ptr);
                }
            }
        }
    }

    /// @dev Where the scope starts in the checked payload of code with a scope.
    function scopeOf(uint256 payload) internal pure returns (uint256) {
        unchecked {
            return payload + 8 + uint256(BsonMemory.int32At(payload + 4));
        }
    }

    /// @dev The end of a value that has a length prefix and ends in zero, or else something past `last`.
    /// `uncounted` bytes come before those that the prefix counts.
    function terminated(uint256 ptr, uint256 last, uint256 uncounted, uint256 minimum)
        internal
        pure
        returns (uint256 end)
    {
        unchecked {
            uint256 length = _length(ptr, last);
            if (length < minimum) return BSON_INVALID_LENGTH;
            end = ptr + uncounted + length;
            if (end <= last && BsonMemory.byteAt(end - 1) != 0) return BSON_MISSING_TERMINATOR;
        }
    }

    function _payloadEnd(uint256 typ, uint256 payload, uint256 last) private pure returns (uint256) {
        unchecked {
            if (typ == BSON_STRING || typ == BSON_CODE || typ == BSON_SYMBOL) return _stringEnd(payload, last);
            if (typ == BSON_DOCUMENT || typ == BSON_ARRAY) return terminated(payload, last, 0, 5);
            if (typ == BSON_BINARY) return payload + 5 + _length(payload, last);
            if (typ == BSON_REGEX) return BsonMemory.findZero(BsonMemory.findZero(payload, last) + 1, last) + 1;
            if (typ == BSON_DB_POINTER) return _stringEnd(payload, last) + 12;
            if (typ == BSON_CODE_WITH_SCOPE) return _codeWithScopeEnd(payload, last);
            return typ > BSON_DECIMAL128 ? payload : payload + uint8(bytes32(BSON_SIZES)[typ]) - 1;
        }
    }

    function _codeWithScopeEnd(uint256 payload, uint256 last) private pure returns (uint256 end) {
        unchecked {
            end = terminated(payload, last, 0, 14);
            if (end > last) return end;
            uint256 scope = _stringEnd(payload + 4, end);
            if (scope > end) return scope < BSON_TRUNCATED ? BSON_TRUNCATED : scope;
            if (end < scope + 5 || uint256(BsonMemory.int32At(scope)) != end - scope) return BSON_INVALID_LENGTH;
        }
    }

    function _stringEnd(uint256 ptr, uint256 last) private pure returns (uint256) {
        return terminated(ptr, last, 4, 1);
    }

    /// @dev A length prefix, or a kind of fault.
    function _length(uint256 ptr, uint256 last) private pure returns (uint256) {
        unchecked {
            if (ptr + 4 > last) return BSON_TRUNCATED;
        }
        int256 length = BsonMemory.int32At(ptr);
        return length < 0 ? BSON_INVALID_LENGTH : uint256(length);
    }

    function _wrongFrame(uint256 base, uint256 size) private pure returns (uint256) {
        if (size > BSON_MAX_SIZE) return BSON_TOO_LARGE | base;
        int256 declared = BsonMemory.int32At(base);
        if (size < 5 || declared > int256(size)) return BSON_TRUNCATED | base;
        if (declared < int256(size)) return BSON_INVALID_LENGTH | base;
        unchecked {
            return BSON_MISSING_TERMINATOR | base + size - 1;
        }
    }
}
