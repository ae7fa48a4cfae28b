// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonReader} from "../BsonReader.sol";
import {BsonBuilder} from "../BsonWriter.sol";
import {IBsonErrors} from "../IBsonErrors.sol";
import {BsonBuffer} from "../internal/BsonBuffer.sol";
import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonNumbers} from "../internal/BsonNumbers.sol";
import "../internal/BsonSpec.sol";
import {BsonUtf8} from "../internal/BsonUtf8.sol";

/// @notice What generated encoders add to `BsonWriter`: a schema's checks, and its choice of stored type.
/// @dev A refused value is in no document yet, so its error has the offset 0.
library BsonOutput {
    /// @dev Stands for the name of an array's next item.
    function item() internal pure returns (string memory) {
        return BsonBuffer.item();
    }

    /// @dev Finishes a document that holds values of any type, which were copied unchecked.
    function finishChecked(BsonBuilder out) internal pure returns (bytes memory data) {
        data = out.finish();
        BsonReader.open(data).validate();
    }

    function checkLength(uint256 length, uint256 least, uint256 most) internal pure {
        if (length < least || length > most) revert IBsonErrors.OutOfRange(0);
    }

    function checkChoice(bool isAllowed) internal pure {
        if (!isAllowed) revert IBsonErrors.InvalidValue(0);
    }

    function checkDate(int64 millis) internal pure {
        if (BsonNumbers.abs(millis) > BSON_MAX_DATE) revert IBsonErrors.OutOfRange(0);
    }

    function putText(BsonBuilder out, string memory name, string memory text, uint256 max) internal pure {
        checkLength(bytes(text).length, 0, max);
        uint256 start = BsonMemory.dataOf(bytes(text));
        uint256 end = start + bytes(text).length;
        if (BsonUtf8.findInvalid(start, end) != end) revert IBsonErrors.InvalidUtf8(0);
        out.putString(name, text);
    }

    function putDate(BsonBuilder out, string memory name, int64 millis) internal pure {
        checkDate(millis);
        out.putDatetime(name, millis);
    }

    /// @dev In the narrowest of int32, int64 and the 256-bit types.
    function putNarrowInt(BsonBuilder out, string memory name, int256 value) internal pure {
        if (value == int32(value)) out.putInt32(name, int32(value));
        else out.putInt(name, value);
    }

    /// @dev In the narrowest of int32, int64 and uint256.
    function putNarrowUint(BsonBuilder out, string memory name, uint256 value) internal pure {
        if (value >> 31 == 0) out.putInt32(name, int32(uint32(value)));
        else out.putUint(name, value);
    }

    function putUint256(BsonBuilder out, string memory name, uint256 value) internal pure {
        BsonBuffer.putWord(out, name, BSON_SUBTYPE_UINT256, 32, value);
    }

    function putInt256(BsonBuilder out, string memory name, int256 value) internal pure {
        BsonBuffer.putWord(out, name, BSON_SUBTYPE_INT256, 32, uint256(value));
    }

    /// @dev The first `size` bytes of `value`, as a binary of subtype 0.
    function putFixedBytes(BsonBuilder out, string memory name, bytes32 value, uint256 size) internal pure {
        BsonBuffer.putWord(out, name, 0, size, uint256(value));
    }

    function putUuid(BsonBuilder out, string memory name, bytes16 value) internal pure {
        BsonBuffer.putWord(out, name, BSON_SUBTYPE_UUID, 16, uint256(bytes32(value)));
    }

    function putObjectId(BsonBuilder out, string memory name, bytes12 value) internal pure {
        _put(out, name, BSON_OBJECT_ID, value, 12);
    }

    /// @dev With just `scale` decimals, or as many as 34 digits allow.
    function putAmount(BsonBuilder out, string memory name, int256 units, uint8 scale) internal pure {
        (uint256 coefficient, int256 zeros) = trimAmount(units);
        if (zeros == 0) {
            out.putFixed(name, units, scale);
        } else {
            int256 signed = units < 0 ? -int256(coefficient) : int256(coefficient);
            _put(out, name, BSON_DECIMAL128, BsonNumbers.packDecimal(signed, zeros - int16(uint16(scale))), 16);
        }
    }

    /// @dev Refuses an amount of more than 34 significant digits.
    function trimAmount(int256 units) internal pure returns (uint256 coefficient, int256 zeros) {
        (coefficient, zeros) = BsonNumbers.trimToDecimal(BsonNumbers.abs(units));
        if (!BsonNumbers.fitsDecimal(coefficient)) revert IBsonErrors.Inexact(0);
    }

    function _put(BsonBuilder out, string memory name, uint256 typ, bytes32 value, uint256 size) private pure {
        uint256 ptr = BsonBuffer.element(out, name, typ, size);
        assembly ("memory-safe") {
            // The buffer keeps a word to spare.
            mstore(ptr, value)
        }
    }
}
