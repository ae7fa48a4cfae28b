// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonMemory} from "../src/internal/BsonMemory.sol";
import {BsonNumbers} from "../src/internal/BsonNumbers.sol";
import {BSON_LOW_BITS} from "../src/internal/BsonSpec.sol";
import {BsonUtf8} from "../src/internal/BsonUtf8.sol";
import {BsonUsual} from "../src/schema/BsonUsual.sol";
import {Plain} from "../test/Plain.sol";

/// @notice halmos proves each assertion for every value of the arguments. SECURITY.md lists them.
contract Proofs {
    function check_loads(bytes32 word) public pure {
        uint256 ptr = _inMemory(word);
        assert(BsonUsual.uint32At(ptr) == _littleEndian(word, 4));
        assert(BsonMemory.int32At(ptr) == int32(uint32(_littleEndian(word, 4))));
        assert(BsonMemory.int64At(ptr) == int64(uint64(_littleEndian(word, 8))));
        assert(BsonMemory.uint128At(ptr) == _littleEndian(word, 16));
    }

    function check_stores(bytes32 junk, uint256 value) public pure {
        uint256 ptr = _inMemory(junk);
        BsonMemory.storeInt32(ptr, value);
        assert(_littleEndian(BsonUsual.wordAt(ptr), 4) == uint32(value) && BsonUsual.wordAt(ptr) << 32 == junk << 32);
        BsonMemory.storeInt64(ptr, int256(value));
        assert(_littleEndian(BsonUsual.wordAt(ptr), 8) == uint64(value));
    }

    /// @dev The default solver does not finish on its division.
    /// @custom:halmos --solver z3
    function check_firstZero(bytes32 word) public pure {
        uint256 index = 0;
        while (index < 32 && word[index] != 0) ++index;
        assert(BsonMemory.firstZero(uint256(word)) == index);
    }

    function check_ascii(bytes32 word, uint32 size) public pure {
        uint256 ptr = _inMemory(word);
        bool isAscii = size < 32;
        for (uint256 i = 0; isAscii && i < size; ++i) {
            isAscii = word[i] < 0x80;
        }
        assert(BsonMemory.isShortAscii(ptr, ptr + size, BSON_LOW_BITS) == isAscii);
    }

    function check_utf8(bytes4 letters) public pure {
        bytes memory text = abi.encodePacked(letters);
        uint256 ptr = BsonMemory.dataOf(text);
        assert((BsonUtf8.faultsIn(BsonMemory.load(ptr)) == 0) == (Plain.firstInvalidUtf8(text) == 4));
    }

    function check_narrowing(int256 value, uint256 size) public pure {
        uint256 bits = 8 * _eachUpTo(32, size);
        int256 largest = int256(2 ** (bits - 1) - 1);
        assert(BsonUsual.fitsInt(value, bits) == (value >= -largest - 1 && value <= largest));
    }

    function check_amounts(bytes32 word, uint8 scale) public pure {
        uint256 ptr = _inMemory(word);
        if (!BsonUsual.isAmount(ptr, scale)) return;
        uint256 bits = _littleEndian(word, 16);
        (int256 coefficient, int256 exponent) = BsonNumbers.decimalParts(bits, 0);
        assert(BsonNumbers.isFinite(bits));
        assert(coefficient == BsonUsual.amountAt(ptr) && exponent == -int256(uint256(scale)));
    }

    function check_scaling(uint256 magnitude, uint256 anyDigits) public pure {
        uint256 digits = _eachUpTo(77, anyDigits);
        (uint256 power, uint256 largest) = (1, type(uint256).max);
        for (uint256 i = 0; i < digits; ++i) {
            (power, largest) = (power * 10, largest / 10);
        }
        unchecked {
            uint256 up = magnitude > largest ? 0 : magnitude * power;
            uint256 down = magnitude % power == 0 ? magnitude / power : 0;
            assert(BsonNumbers.tryShiftDecimal(magnitude, int256(digits)) == up);
            assert(BsonNumbers.tryShiftDecimal(magnitude, -int256(digits)) == down);
        }
    }

    function check_scalingBeyondAWord(uint256 magnitude, int256 shift) public pure {
        if (shift > 77 || shift < -77) assert(BsonNumbers.tryShiftDecimal(magnitude, shift) == 0);
    }

    /// @dev Each number from 1 to `last` on a path of its own, where the solver sees it as a constant.
    function _eachUpTo(uint256 last, uint256 choice) private pure returns (uint256 number) {
        for (number = 1; number < last && number != choice;) {
            ++number;
        }
    }

    function _inMemory(bytes32 word) private pure returns (uint256) {
        return BsonMemory.dataOf(abi.encodePacked(word));
    }

    function _littleEndian(bytes32 word, uint256 size) private pure returns (uint256 value) {
        for (uint256 i = 0; i < size; ++i) {
            value |= uint256(uint8(word[i])) << 8 * i;
        }
    }
}
