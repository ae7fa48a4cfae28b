// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonMemory} from "../src/internal/BsonMemory.sol";
import {BsonNumbers} from "../src/internal/BsonNumbers.sol";
import {BSON_EXPONENT_BIAS, BSON_LOW_BITS} from "../src/internal/BsonSpec.sol";
import {BsonUtf8} from "../src/internal/BsonUtf8.sol";
import {BSON_KIND_INT, BsonTable} from "../src/schema/BsonTable.sol";
import {BsonUsualReader} from "../src/schema/BsonUsualReader.sol";
import {Plain} from "../test/Plain.sol";

/// @notice halmos proves each assertion for every value of the arguments. docs/reasons/auditing.md lists them.
contract Proofs {
    function check_loads(bytes32 word) public pure {
        uint256 ptr = _inMemory(word);
        assert(BsonMemory.int32At(ptr) == int32(uint32(_littleEndian(word, 4))));
        assert(BsonMemory.int64At(ptr) == int64(uint64(_littleEndian(word, 8))));
        assert(BsonMemory.uint128At(ptr) == _littleEndian(word, 16));
    }

    function check_stores(bytes32 junk, uint256 value) public pure {
        uint256 ptr = _inMemory(junk);
        BsonMemory.storeInt32(ptr, value);
        assert(
            _littleEndian(bytes32(BsonMemory.load(ptr)), 4) == uint32(value)
                && bytes32(BsonMemory.load(ptr)) << 32 == junk << 32
        );
        BsonMemory.storeInt64(ptr, int256(value));
        assert(_littleEndian(bytes32(BsonMemory.load(ptr)), 8) == uint64(value));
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

    function check_limits(int256 least, uint256 span, int256 number, uint256 anySize) public pure {
        uint256 size = _eachUpTo(31, anySize);
        (least, span) = (least >> 256 - 8 * size, span >> 256 - 8 * size);
        bytes memory table = abi.encodePacked(uint256(32 << 16), uint8(size), least << 256 - 8 * size, uint256(0));
        BsonMemory.store(BsonMemory.dataOf(table) + 33 + size, span << 256 - 8 * size);
        bool isWithin = least <= number && number <= least + int256(span);
        assert(BsonTable.allows(BsonMemory.dataOf(table), uint256(number)) == isWithin);
    }

    /// @dev A number that the usual loop takes has its plain value, and is not negative.
    function check_usualNumbers(bytes32 word, uint8 scale, uint256 anyForm) public pure {
        uint256 form = _eachUpTo(3, anyForm);
        (uint256 size, uint256 parameter) = form == 1 ? (4, 0) : form == 2 ? (8, 0) : (16, uint256(scale % 77));
        // The block of an array's items: a head, and one row with no name.
        uint256 row = uint256(form == 1 ? 3 : form == 2 ? 5 : 2) << 88 | BSON_KIND_INT << 80 | parameter << 64;
        uint256 head = BsonMemory.dataOf(abi.encodePacked(uint256(1 << 48), row, uint256(0)));
        (uint256 ptr, uint256 member) = (_inMemory(word), BsonMemory.box(0));
        (uint256 found, uint256 next) = BsonUsualReader.read(head, ptr, ptr + 32, member, 0);
        if (found == 0) return;
        uint256 bits = _littleEndian(word, size);
        assert(next == ptr + size && bits >> 8 * size - 1 == 0);
        if (size == 16) bits ^= BSON_EXPONENT_BIAS - parameter << 113;
        assert(BsonMemory.load(member) == bits && bits >> 64 == 0);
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
