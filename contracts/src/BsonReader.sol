// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IBsonErrors} from "./IBsonErrors.sol";
import {BsonFaults} from "./internal/BsonFaults.sol";
import {BsonMemory} from "./internal/BsonMemory.sol";
import {BsonNumbers} from "./internal/BsonNumbers.sol";
import {BsonScan} from "./internal/BsonScan.sol";
import "./internal/BsonSpec.sol";
import {BsonValidator} from "./internal/BsonValidator.sol";

/// @notice A document inside the bytes given to `BsonReader.open`. It is valid only during the current call.
type BsonDoc is uint256;
/// @notice An array inside those bytes. Its items are read by position, whatever their keys say.
type BsonList is uint256;
/// @notice One field or item inside those bytes, or none: see `exists`.
type BsonField is uint256;

using BsonReader for BsonDoc global;
using BsonReader for BsonList global;
using BsonReader for BsonField global;

/// @notice Reads BSON in place. A lookup is a linear scan, and takes the first field of a name.
/// @dev A getter checks the bounds of its field and of those before it, and that the value is exact. It does not
/// check UTF-8, duplicate names, or the fields that it never reaches: `validate` does.
///
/// The three types pack memory addresses, 32 bits each. From the top: a field's type, the top document, the enclosing
/// document's terminator, the next element, the payload, and the element itself (for a document or a list, its first
/// one). Sums of such addresses cannot overflow.
library BsonReader {
    uint256 private constant ADDRESS = 0xffffffff;

    /// @notice Checks the document's length and terminator, and copies nothing.
    function open(bytes memory data) internal pure returns (BsonDoc) {
        uint256 base = BsonScan.frame(data);
        unchecked {
            return BsonDoc.wrap(base << 128 | base + data.length - 1 << 96 | base + 4);
        }
    }

    /// @notice Checks structure, depth, UTF-8 and unique names at every level, as every other reader does.
    /// @return The same document, for chaining.
    function validate(BsonDoc doc) internal pure returns (BsonDoc) {
        uint256 bits = BsonDoc.unwrap(doc);
        uint256 fault = BsonValidator.findFault(uint32(bits), uint32(bits >> 96), 1, BSON_DOCUMENT);
        if (fault != 0) BsonFaults.raiseMalformed(fault, bits >> 128);
        return doc;
    }

    /// @notice A copy of the document's bytes.
    function toBytes(BsonDoc doc) internal pure returns (bytes memory) {
        uint256 bits = BsonDoc.unwrap(doc);
        // The default value, which `tryGetDocument` gives for a missing field, reads as the empty document.
        if (bits == 0) return hex"0500000000";
        return BsonMemory.copy(uint32(bits) - 4, uint32(bits >> 96) + 1);
    }

    // Finding fields

    /// @notice The first field of this name, or none.
    function find(BsonDoc doc, string memory key) internal pure returns (BsonField) {
        return _find(doc, key, false);
    }

    /// @notice The first field of this name. Reverts with `MissingField` if there is none.
    function get(BsonDoc doc, string memory key) internal pure returns (BsonField) {
        return _find(doc, key, true);
    }

    /// @notice Whether there is a field of this name, even a null one.
    function has(BsonDoc doc, string memory key) internal pure returns (bool) {
        return exists(find(doc, key));
    }

    /// @notice The first field, or none: `for (BsonField f = doc.first(); f.exists(); f = f.next())`.
    function first(BsonDoc doc) internal pure returns (BsonField) {
        return _fieldAt(BsonDoc.unwrap(doc), uint32(BsonDoc.unwrap(doc)));
    }

    /// @notice The first item, or none.
    function first(BsonList list) internal pure returns (BsonField) {
        return first(BsonDoc.wrap(BsonList.unwrap(list)));
    }

    /// @notice The field or item after this one, or none.
    function next(BsonField field) internal pure returns (BsonField) {
        return _fieldAt(BsonField.unwrap(field), uint32(BsonField.unwrap(field) >> 64));
    }

    /// @notice The item at a position. Reverts with `OutOfRange` past the end. To visit all, use `first` and `next`.
    function item(BsonList list, uint256 index) internal pure returns (BsonField field) {
        for (field = first(list); index != 0 && exists(field); --index) {
            field = next(field);
        }
        if (!exists(field)) revert IBsonErrors.OutOfRange(_offset(BsonList.unwrap(list)));
    }

    /// @notice The number of items, found by passing them all.
    function length(BsonList list) internal pure returns (uint256 count) {
        for (BsonField field = first(list); exists(field); field = next(field)) {
            ++count;
        }
    }

    // Getters by name. Each reverts with `MissingField`, or as its `as…` function does.

    /// @notice See `asString`.
    function getString(BsonDoc doc, string memory key) internal pure returns (string memory) {
        return asString(_find(doc, key, true));
    }

    /// @notice See `asBytes`.
    function getBytes(BsonDoc doc, string memory key) internal pure returns (bytes memory) {
        return asBytes(_find(doc, key, true));
    }

    /// @notice See `asBool`.
    function getBool(BsonDoc doc, string memory key) internal pure returns (bool) {
        return asBool(_find(doc, key, true));
    }

    /// @notice See `asAddress`.
    function getAddress(BsonDoc doc, string memory key) internal pure returns (address) {
        return asAddress(_find(doc, key, true));
    }

    /// @notice See `asDatetime`.
    function getDatetime(BsonDoc doc, string memory key) internal pure returns (int64) {
        return asDatetime(_find(doc, key, true));
    }

    /// @notice See `asInt`.
    function getInt(BsonDoc doc, string memory key) internal pure returns (int256) {
        return asInt(_find(doc, key, true));
    }

    /// @notice See `asUint`.
    function getUint(BsonDoc doc, string memory key) internal pure returns (uint256) {
        return asUint(_find(doc, key, true));
    }

    /// @notice See `asFixed`.
    function getFixed(BsonDoc doc, string memory key, uint8 decimals) internal pure returns (int256) {
        return asFixed(_find(doc, key, true), decimals);
    }

    /// @notice See `asDocument`.
    function getDocument(BsonDoc doc, string memory key) internal pure returns (BsonDoc) {
        return asDocument(_find(doc, key, true));
    }

    /// @notice See `asArray`.
    function getArray(BsonDoc doc, string memory key) internal pure returns (BsonList) {
        return asArray(_find(doc, key, true));
    }

    // Getters that report a missing field. One that is there with a wrong value still reverts.

    /// @notice See `asString`.
    function tryGetString(BsonDoc doc, string memory key) internal pure returns (bool found, string memory value) {
        BsonField field = find(doc, key);
        if (exists(field)) return (true, asString(field));
    }

    /// @notice See `asBytes`.
    function tryGetBytes(BsonDoc doc, string memory key) internal pure returns (bool found, bytes memory value) {
        BsonField field = find(doc, key);
        if (exists(field)) return (true, asBytes(field));
    }

    /// @notice See `asBool`.
    function tryGetBool(BsonDoc doc, string memory key) internal pure returns (bool found, bool value) {
        BsonField field = find(doc, key);
        if (exists(field)) return (true, asBool(field));
    }

    /// @notice See `asAddress`.
    function tryGetAddress(BsonDoc doc, string memory key) internal pure returns (bool found, address value) {
        BsonField field = find(doc, key);
        if (exists(field)) return (true, asAddress(field));
    }

    /// @notice See `asDatetime`.
    function tryGetDatetime(BsonDoc doc, string memory key) internal pure returns (bool found, int64 value) {
        BsonField field = find(doc, key);
        if (exists(field)) return (true, asDatetime(field));
    }

    /// @notice See `asInt`.
    function tryGetInt(BsonDoc doc, string memory key) internal pure returns (bool found, int256 value) {
        BsonField field = find(doc, key);
        if (exists(field)) return (true, asInt(field));
    }

    /// @notice See `asUint`.
    function tryGetUint(BsonDoc doc, string memory key) internal pure returns (bool found, uint256 value) {
        BsonField field = find(doc, key);
        if (exists(field)) return (true, asUint(field));
    }

    /// @notice See `asFixed`.
    function tryGetFixed(BsonDoc doc, string memory key, uint8 decimals)
        internal
        pure
        returns (bool found, int256 value)
    {
        BsonField field = find(doc, key);
        if (exists(field)) return (true, asFixed(field, decimals));
    }

    /// @notice See `asDocument`.
    function tryGetDocument(BsonDoc doc, string memory key) internal pure returns (bool found, BsonDoc value) {
        BsonField field = find(doc, key);
        if (exists(field)) return (true, asDocument(field));
    }

    /// @notice See `asArray`.
    function tryGetArray(BsonDoc doc, string memory key) internal pure returns (bool found, BsonList value) {
        BsonField field = find(doc, key);
        if (exists(field)) return (true, asArray(field));
    }

    // Reading a field. Each `as…` reverts with `WrongType` on a type that cannot hold the value.

    /// @notice Whether this is a field, and not the end of an iteration or a failed `find`.
    function exists(BsonField field) internal pure returns (bool) {
        return BsonField.unwrap(field) != 0;
    }

    /// @notice A copy of the field's name.
    function name(BsonField field) internal pure returns (string memory) {
        (uint256 typ, uint256 payload,) = _parts(field);
        return typ == 0 ? "" : string(BsonMemory.copy(uint32(BsonField.unwrap(field)) + 1, payload - 1));
    }

    /// @notice The BSON type byte, or zero if there is no field.
    function bsonType(BsonField field) internal pure returns (uint8) {
        (uint256 typ,,) = _parts(field);
        return uint8(typ);
    }

    /// @notice Whether the value is a BSON null.
    function isNull(BsonField field) internal pure returns (bool) {
        return bsonType(field) == BSON_NULL;
    }

    /// @notice A copy of a string or a symbol. Its UTF-8 is not checked.
    function asString(BsonField field) internal pure returns (string memory) {
        uint256 bits = BsonField.unwrap(field);
        if (bits >> 160 != BSON_STRING && bits >> 160 != BSON_SYMBOL) _refuse(field);
        unchecked {
            return string(BsonMemory.copy((bits >> 32 & ADDRESS) + 4, (bits >> 64 & ADDRESS) - 1));
        }
    }

    /// @notice A copy of a binary of any subtype.
    function asBytes(BsonField field) internal pure returns (bytes memory) {
        (uint256 typ, uint256 payload, uint256 end) = _parts(field);
        if (typ != BSON_BINARY) _refuse(field);
        if (BsonMemory.byteAt(payload + 4) != BSON_SUBTYPE_OLD_BINARY) return BsonMemory.copy(payload + 5, end);
        _inspect(field);
        return BsonMemory.copy(payload + 9, end);
    }

    /// @notice A boolean.
    function asBool(BsonField field) internal pure returns (bool) {
        (uint256 typ, uint256 payload,) = _parts(field);
        if (typ != BSON_BOOLEAN) _refuse(field);
        if (BsonMemory.byteAt(payload) > 1) _inspect(field);
        return BsonMemory.byteAt(payload) == 1;
    }

    /// @notice An address, or a plain binary of 20 bytes.
    function asAddress(BsonField field) internal pure returns (address) {
        uint256 word;
        assembly ("memory-safe") {
            // The little-endian length, the subtype, then the bytes.
            word := mload(and(shr(32, field), ADDRESS))
        }
        uint256 subtype = word >> 216 ^ 20 << 32;
        if (BsonField.unwrap(field) >> 160 != BSON_BINARY || (subtype != 0 && subtype != BSON_SUBTYPE_ADDRESS)) {
            _refuse(field);
        }
        return address(uint160(word >> 56));
    }

    /// @notice A datetime, in milliseconds since 1970. An integer is refused, since it might count seconds.
    function asDatetime(BsonField field) internal pure returns (int64) {
        uint256 bits = BsonField.unwrap(field);
        if (bits >> 160 != BSON_DATETIME) _refuse(field);
        return int64(BsonMemory.int64At(uint32(bits >> 32)));
    }

    /// @notice Any number that is whole. Reverts with `Inexact`, `OutOfRange` or `NotFinite`.
    function asInt(BsonField field) internal pure returns (int256) {
        uint256 bits = BsonField.unwrap(field);
        if (bits >> 160 == BSON_INT64) return BsonMemory.int64At(uint32(bits >> 32));
        if (bits >> 160 == BSON_INT32) return BsonMemory.int32At(uint32(bits >> 32));
        return asFixed(field, 0);
    }

    /// @notice Any number that is whole and not negative.
    function asUint(BsonField field) internal pure returns (uint256) {
        uint256 offset = _offset(BsonField.unwrap(field));
        (bool isNegative, uint256 magnitude) = _scaled(field, 0, offset);
        if (isNegative) revert IBsonErrors.OutOfRange(offset);
        return magnitude;
    }

    /// @notice Any number times `10^decimals`, exactly: 107.78 with 2 decimals is 10778, and with 1 is `Inexact`.
    function asFixed(BsonField field, uint8 decimals) internal pure returns (int256 units) {
        bool isUsual;
        assembly ("memory-safe") {
            // A decimal that is positive, below 2^48, and already has this many decimals. Its other ten bytes are
            // then zero, but for the exponent at the end.
            let word := mload(and(shr(32, field), ADDRESS))
            let exponent := shl(1, sub(6176, and(decimals, 0xff)))
            isUsual := eq(shr(176, shl(48, word)), or(shl(8, and(exponent, 0xff)), shr(8, exponent)))
            isUsual := and(isUsual, eq(shr(160, field), BSON_DECIMAL128))
            units := or(or(byte(0, word), shl(8, byte(1, word))), or(shl(16, byte(2, word)), shl(24, byte(3, word))))
            units := or(units, or(shl(32, byte(4, word)), shl(40, byte(5, word))))
        }
        if (isUsual) return units;
        uint256 offset = _offset(BsonField.unwrap(field));
        (bool isNegative, uint256 magnitude) = _scaled(field, decimals, offset);
        return BsonNumbers.withSign(isNegative, magnitude, offset);
    }

    /// @notice A nested document, in place.
    function asDocument(BsonField field) internal pure returns (BsonDoc) {
        return BsonDoc.wrap(_child(field, BSON_DOCUMENT));
    }

    /// @notice An array, in place.
    function asArray(BsonField field) internal pure returns (BsonList) {
        return BsonList.wrap(_child(field, BSON_ARRAY));
    }

    /// @dev The loop passes usual elements as `BsonScan.step` would, but checks only their bounds. Calling that for
    /// each would cost about a third more.
    function _find(BsonDoc doc, string memory key, bool isRequired) private pure returns (BsonField field) {
        // Inside the loop, the optimizer would fetch this constant from the code each time.
        uint256 low = BSON_LOW_BITS;
        uint256 start = uint32(BsonDoc.unwrap(doc));
        while (true) {
            assembly ("memory-safe") {
                // The key and its terminator, where they lie in an element's first word: after the type byte.
                let mask := shr(shl(3, mload(key)), not(0))
                let pattern := shr(8, and(mload(add(key, 32)), not(mask)))
                mask := shr(8, not(shr(8, mask)))
                let limit := add(and(shr(96, doc), ADDRESS), 1)
                for {} 1 {} {
                    let word := mload(start)
                    // How many bytes of the word follow the name's terminator; see `BsonMemory.firstZero`.
                    let usual :=
                        mulmod(
                            and(add(div(not(or(or(add(and(word, low), low), word), low)), 0x7f80), low), not(low)),
                            2,
                            255
                        )
                    let zero := sub(add(start, 31), usual)
                    let end := add(zero, byte(byte(0, word), BSON_SIZES))
                    if lt(sub(byte(0, word), 2), 4) {
                        field := mload(zero)
                        end := add(end, or(or(byte(1, field), shl(8, byte(2, field))), and(field, BSON_LONG_LENGTH)))
                        usual := mul(usual, gt(end, add(zero, 5)))
                    }
                    usual := mul(usual, and(gt(end, zero), lt(end, limit)))
                    if iszero(mul(usual, and(xor(word, pattern), mask))) {
                        // A key with a zero byte in it could match a shorter name and the start of its payload.
                        usual := gt(mul(usual, eq(sub(zero, start), add(mload(key), 1))), 0)
                        // A string, a document or an array must end in zero.
                        if and(usual, lt(sub(byte(0, word), 2), 3)) {
                            usual := iszero(byte(0, mload(sub(end, 1))))
                        }
                        field := or(or(shl(64, end), shl(32, add(zero, 1))), start)
                        field := mul(usual, or(or(shl(160, byte(0, word)), shl(96, shr(96, doc))), field))
                        break
                    }
                    start := end
                }
            }
            if (BsonField.unwrap(field) != 0) return field;
            field = _fieldAt(BsonDoc.unwrap(doc), start);
            if (!exists(field)) break;
            if (keccak256(bytes(name(field))) == keccak256(bytes(key))) return field;
            start = uint32(BsonField.unwrap(field) >> 64);
        }
        if (isRequired) revert IBsonErrors.MissingField(key);
    }

    function _fieldAt(uint256 bits, uint256 start) private pure returns (BsonField) {
        uint256 last = uint32(bits >> 96);
        if (start == last) return BsonField.wrap(0);
        (uint256 payload, uint256 end) = BsonScan.step(start, last, BSON_LOW_BITS);
        if (end > last) BsonFaults.raiseMalformed(end, uint32(bits >> 128));
        return BsonField.wrap(
            BsonMemory.byteAt(start) << 160 | uint256(uint64(bits >> 96)) << 96 | end << 64 | payload << 32 | start
        );
    }

    function _child(BsonField field, uint256 expected) private pure returns (uint256) {
        uint256 bits = BsonField.unwrap(field);
        if (bits >> 160 != expected) _refuse(field);
        unchecked {
            return (bits >> 128 & ADDRESS) << 128 | (bits >> 64 & ADDRESS) - 1 << 96 | (bits >> 32 & ADDRESS) + 4;
        }
    }

    function _scaled(BsonField field, uint8 decimals, uint256 offset) private pure returns (bool, uint256) {
        (uint256 typ, uint256 payload,) = _parts(field);
        unchecked {
            int256 number;
            int256 shift;
            if (typ == BSON_DECIMAL128) {
                (number, shift) = BsonNumbers.decimalParts(BsonMemory.uint128At(payload), offset);
            } else if (typ == BSON_INT64) {
                number = BsonMemory.int64At(payload);
            } else if (typ == BSON_INT32) {
                number = BsonMemory.int32At(payload);
            } else if (typ == BSON_DOUBLE) {
                return BsonNumbers.scaleDouble(uint64(uint256(BsonMemory.int64At(payload))), decimals, offset);
            } else {
                // The little-endian length must be 32, which leaves the subtype.
                uint256 subtype = BsonMemory.load(payload) >> 216 ^ 32 << 32;
                if (typ != BSON_BINARY || subtype - BSON_SUBTYPE_UINT256 > 1) _refuse(field);
                number = int256(BsonMemory.load(payload + 5));
                if (subtype == BSON_SUBTYPE_UINT256) {
                    return (false, BsonNumbers.shiftDecimal(uint256(number), int16(uint16(decimals)), offset));
                }
            }
            shift += int16(uint16(decimals));
            return (number < 0, BsonNumbers.shiftDecimal(BsonNumbers.abs(number), shift, offset));
        }
    }

    function _parts(BsonField field) private pure returns (uint256 typ, uint256 payload, uint256 end) {
        uint256 bits = BsonField.unwrap(field);
        return (bits >> 160, bits >> 32 & ADDRESS, bits >> 64 & ADDRESS);
    }

    function _offset(uint256 bits) private pure returns (uint256) {
        unchecked {
            return (bits & ADDRESS) - (bits >> 128 & ADDRESS);
        }
    }

    function _inspect(BsonField field) private pure {
        uint256 bits = BsonField.unwrap(field);
        BsonScan.inspect(uint32(bits), uint32(bits >> 96), uint32(bits >> 128));
    }

    function _refuse(BsonField field) private pure {
        revert IBsonErrors.WrongType(_offset(BsonField.unwrap(field)));
    }
}
