// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IBsonErrors} from "./IBsonErrors.sol";
import {BsonFaults} from "./internal/BsonFaults.sol";
import {BsonMemory} from "./internal/BsonMemory.sol";
import {BsonNumbers} from "./internal/BsonNumbers.sol";
import {BsonPath} from "./internal/BsonPath.sol";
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
/// A name is never a path: `get("a.b")` looks for a field called `a.b`. `getPath` goes through `a`.
/// @dev A getter checks the bounds of its field and of those before it, and that the value is exact. It does not
/// check UTF-8, duplicate names, or the fields that it never reaches: `validate` does.
///
/// The three types pack memory addresses, 32 bits each, so sums of them cannot overflow.
library BsonReader {
    uint256 private constant ADDRESS = 0xffffffff;
    // The lowest address is the element's own, or for a document or a list that of its first. Above it lie a field's
    // payload, the next element, the enclosing document's terminator, the top document, and a field's type.
    uint256 private constant PAYLOAD = 32;
    uint256 private constant NEXT = 64;
    uint256 private constant LAST = 96;
    uint256 private constant BASE = 128;
    uint256 private constant TYPE = 160;

    /// @notice Checks the document's length and terminator, and copies nothing.
    function open(bytes memory data) internal pure returns (BsonDoc) {
        uint256 base = BsonScan.frame(data);
        unchecked {
            return BsonDoc.wrap(base << BASE | base + data.length - 1 << LAST | base + 4);
        }
    }

    /// @notice Checks structure, depth, UTF-8 and unique names at every level, as every other reader does.
    /// @return The same document, for chaining.
    function validate(BsonDoc doc) internal pure returns (BsonDoc) {
        uint256 bits = BsonDoc.unwrap(doc);
        uint256 fault = BsonValidator.findFault(uint32(bits), uint32(bits >> LAST), 1, BSON_DOCUMENT);
        if (fault != 0) BsonFaults.raiseMalformed(fault, bits >> BASE);
        return doc;
    }

    /// @notice A copy of the document's bytes.
    function toBytes(BsonDoc doc) internal pure returns (bytes memory) {
        uint256 bits = BsonDoc.unwrap(doc);
        // The default value, which `tryGetDocument` gives for a missing field, reads as the empty document.
        if (bits == 0) return hex"0500000000";
        return BsonMemory.copy(uint32(bits) - 4, uint32(bits >> LAST) + 1);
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

    /// @notice The field at a dotted path, such as `items.3.price`, or none. In an array, a step is a position. As in
    /// JavaScript's `get`, there is none if a step meets a value that is neither a document nor an array.
    function findPath(BsonDoc doc, string memory path) internal pure returns (BsonField field) {
        uint256 start = BsonMemory.dataOf(bytes(path));
        uint256 end = start + bytes(path).length;
        uint256 stop = BsonPath.stepEnd(start, end);
        field = find(doc, string(BsonMemory.copy(start, stop)));
        while (stop != end) {
            start = stop + 1;
            stop = BsonPath.stepEnd(start, end);
            if (bsonType(field) == BSON_DOCUMENT) {
                field = find(asDocument(field), string(BsonMemory.copy(start, stop)));
            } else if (bsonType(field) == BSON_ARRAY) {
                field = _item(asArray(field), BsonPath.position(start, stop));
            } else {
                return BsonField.wrap(0);
            }
        }
    }

    /// @notice As `findPath`, but reverts with `MissingField` if there is none: `doc.getPath("seller.id").asInt()`.
    function getPath(BsonDoc doc, string memory path) internal pure returns (BsonField field) {
        field = findPath(doc, path);
        if (!exists(field)) revert IBsonErrors.MissingField(path);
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
        return _fieldAt(BsonField.unwrap(field), uint32(BsonField.unwrap(field) >> NEXT));
    }

    /// @notice The item at a position. Reverts with `OutOfRange` past the end. To visit all, use `first` and `next`.
    function item(BsonList list, uint256 index) internal pure returns (BsonField field) {
        field = _item(list, index);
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
        if (bits >> TYPE != BSON_STRING && bits >> TYPE != BSON_SYMBOL) _refuse(field);
        unchecked {
            return string(BsonMemory.copy((bits >> PAYLOAD & ADDRESS) + 4, (bits >> NEXT & ADDRESS) - 1));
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
        uint256 word = BsonMemory.load(BsonField.unwrap(field) >> PAYLOAD & ADDRESS);
        uint256 header = word >> BSON_BINARY_HEADER_SHIFT;
        bool isAddress = header == BSON_ADDRESS_HEADER || header == BSON_PLAIN_20_HEADER;
        if (BsonField.unwrap(field) >> TYPE != BSON_BINARY || !isAddress) _refuse(field);
        return address(uint160(word >> BSON_BINARY_HEADER_SHIFT - 160));
    }

    /// @notice A datetime, in milliseconds since 1970. An integer is refused, since it might count seconds.
    function asDatetime(BsonField field) internal pure returns (int64) {
        uint256 bits = BsonField.unwrap(field);
        if (bits >> TYPE != BSON_DATETIME) _refuse(field);
        return int64(BsonMemory.int64At(uint32(bits >> PAYLOAD)));
    }

    /// @notice Any number that is whole. Reverts with `Inexact`, `OutOfRange` or `NotFinite`.
    function asInt(BsonField field) internal pure returns (int256) {
        uint256 bits = BsonField.unwrap(field);
        if (bits >> TYPE == BSON_INT64) return BsonMemory.int64At(uint32(bits >> PAYLOAD));
        if (bits >> TYPE == BSON_INT32) return BsonMemory.int32At(uint32(bits >> PAYLOAD));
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
            let word := mload(and(shr(PAYLOAD, field), ADDRESS))
            let exponent := shl(1, sub(BSON_EXPONENT_BIAS, and(decimals, 0xff)))
            isUsual := eq(shr(176, shl(48, word)), or(shl(8, and(exponent, 0xff)), shr(8, exponent)))
            isUsual := and(isUsual, eq(shr(TYPE, field), BSON_DECIMAL128))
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

    function _find(BsonDoc doc, string memory key, bool isRequired) private pure returns (BsonField field) {
        // Invariant: no element before `start` has this name.
        uint256 start = uint32(BsonDoc.unwrap(doc));
        while (true) {
            (start, field) = _findUsual(doc, key, start);
            if (BsonField.unwrap(field) != 0) return field;
            field = _fieldAt(BsonDoc.unwrap(doc), start);
            if (!exists(field)) break;
            if (keccak256(bytes(name(field))) == keccak256(bytes(key))) return field;
            start = uint32(BsonField.unwrap(field) >> NEXT);
        }
        if (isRequired) revert IBsonErrors.MissingField(key);
    }

    /// @dev Passes usual elements of other names as `BsonScan.step` would, but checks only their bounds. Calling that
    /// for each would cost about a third more.
    /// @return start The first element that is not usual or may have this name, or else the terminator.
    /// @return field That element, if it is usual, sound and has this name.
    function _findUsual(BsonDoc doc, string memory key, uint256 from)
        private
        pure
        returns (uint256 start, BsonField field)
    {
        // Inside the loop, the optimizer would fetch this constant from the code each time.
        uint256 low = BSON_LOW_BITS;
        assembly ("memory-safe") {
            // The key and its terminator, where they lie in an element's first word: after the type byte.
            let pattern := shr(8, and(mload(add(key, 32)), not(shr(shl(3, mload(key)), not(0)))))
            let mask := shr(8, not(shr(shl(3, add(mload(key), 1)), not(0))))
            let limit := add(and(shr(LAST, doc), ADDRESS), 1)
            for { start := from } 1 {} {
                let head := mload(start)
                // How many bytes of the word follow the name's terminator; see `BsonMemory.firstZero`.
                let spare :=
                    mulmod(
                        and(add(div(not(or(or(add(and(head, low), low), head), low)), 0x7f80), low), not(low)),
                        2,
                        255
                    )
                let nameEnd := sub(add(start, 31), spare)
                let end := add(nameEnd, byte(byte(0, head), BSON_SIZES))
                let isUsual := gt(end, nameEnd)
                if lt(sub(byte(0, head), BSON_STRING), 4) {
                    let prefix := mload(add(nameEnd, 1))
                    end := add(
                        end,
                        or(or(byte(0, prefix), shl(8, byte(1, prefix))), and(prefix, BSON_LENGTH_PAST_TWO_BYTES))
                    )
                    isUsual := gt(end, add(nameEnd, 5))
                }
                // A product is zero if any of its factors is.
                if mul(mul(spare, and(isUsual, lt(end, limit))), and(xor(head, pattern), mask)) {
                    start := end
                    continue
                }
                // A key with a zero byte in it could match a shorter name and the start of its payload.
                let isMatch := eq(sub(nameEnd, start), add(mload(key), 1))
                if iszero(mul(mul(spare, and(isUsual, lt(end, limit))), isMatch)) { break }
                // A string, a document or an array must end in zero.
                if mul(lt(sub(byte(0, head), BSON_STRING), 3), byte(0, mload(sub(end, 1)))) { break }
                field := or(or(shl(NEXT, end), shl(PAYLOAD, add(nameEnd, 1))), start)
                field := or(or(shl(TYPE, byte(0, head)), shl(LAST, shr(LAST, doc))), field)
                break
            }
        }
    }

    function _item(BsonList list, uint256 index) private pure returns (BsonField field) {
        for (field = first(list); index != 0 && exists(field); --index) {
            field = next(field);
        }
    }

    function _fieldAt(uint256 bits, uint256 start) private pure returns (BsonField) {
        uint256 last = uint32(bits >> LAST);
        if (start == last) return BsonField.wrap(0);
        (uint256 payload, uint256 end) = BsonScan.step(start, last, BSON_LOW_BITS);
        if (end > last) BsonFaults.raiseMalformed(end, uint32(bits >> BASE));
        return BsonField.wrap(
            BsonMemory.byteAt(start) << TYPE | uint256(uint64(bits >> LAST)) << LAST | end << NEXT | payload << PAYLOAD
                | start
        );
    }

    function _child(BsonField field, uint256 expected) private pure returns (uint256) {
        uint256 bits = BsonField.unwrap(field);
        if (bits >> TYPE != expected) _refuse(field);
        unchecked {
            return
                (bits >> BASE & ADDRESS) << BASE | (bits >> NEXT & ADDRESS) - 1 << LAST
                    | (bits >> PAYLOAD & ADDRESS) + 4;
        }
    }

    /// @dev From 2^53 on, one double stands for several integers, so its sender's may have been rounded.
    function _scaledDouble(uint64 bits, uint8 decimals, uint256 offset) private pure returns (bool, uint256) {
        uint256 exponent = bits >> 52 & 0x7FF;
        if (exponent > 1075 && exponent != 0x7FF) revert IBsonErrors.Inexact(offset);
        return BsonNumbers.scaleDouble(bits, decimals, offset);
    }

    function _scaled(BsonField field, uint8 decimals, uint256 offset) private pure returns (bool, uint256) {
        (uint256 typ, uint256 payload,) = _parts(field);
        unchecked {
            int256 number;
            int256 shift = 0;
            if (typ == BSON_DECIMAL128) {
                (number, shift) = BsonNumbers.decimalParts(BsonMemory.uint128At(payload), offset);
            } else if (typ == BSON_INT64) {
                number = BsonMemory.int64At(payload);
            } else if (typ == BSON_INT32) {
                number = BsonMemory.int32At(payload);
            } else if (typ == BSON_DOUBLE) {
                return _scaledDouble(uint64(uint256(BsonMemory.int64At(payload))), decimals, offset);
            } else {
                uint256 header = BsonMemory.load(payload) >> BSON_BINARY_HEADER_SHIFT;
                if (typ != BSON_BINARY || (header != BSON_UINT256_HEADER && header != BSON_INT256_HEADER)) {
                    _refuse(field);
                }
                number = int256(BsonMemory.load(payload + 5));
                if (header == BSON_UINT256_HEADER) {
                    return (false, BsonNumbers.shiftDecimal(uint256(number), int16(uint16(decimals)), offset));
                }
            }
            shift += int16(uint16(decimals));
            return (number < 0, BsonNumbers.shiftDecimal(BsonNumbers.abs(number), shift, offset));
        }
    }

    function _parts(BsonField field) private pure returns (uint256 typ, uint256 payload, uint256 end) {
        uint256 bits = BsonField.unwrap(field);
        return (bits >> TYPE, bits >> PAYLOAD & ADDRESS, bits >> NEXT & ADDRESS);
    }

    function _offset(uint256 bits) private pure returns (uint256) {
        unchecked {
            return (bits & ADDRESS) - (bits >> BASE & ADDRESS);
        }
    }

    function _inspect(BsonField field) private pure {
        uint256 bits = BsonField.unwrap(field);
        BsonScan.inspect(uint32(bits), uint32(bits >> LAST), uint32(bits >> BASE));
    }

    function _refuse(BsonField field) private pure {
        revert IBsonErrors.WrongType(_offset(BsonField.unwrap(field)));
    }
}
