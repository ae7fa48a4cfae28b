// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonMemory} from "../src/internal/BsonMemory.sol";
import {BsonUtf8} from "../src/internal/BsonUtf8.sol";
import {Harness} from "./Harness.sol";
import {Plain} from "./Plain.sol";

contract BsonMemoryTest is Harness {
    function testFuzz_LoadsAreLittleEndian(int32 small, int64 large, uint128 wide) public pure inDirtyMemory {
        bytes memory data = bytes.concat(
            Plain.littleEndian(uint32(small), 4), Plain.littleEndian(uint64(large), 8), Plain.littleEndian(wide, 16)
        );
        uint256 start = BsonMemory.dataOf(data);
        _same(
            abi.encode(BsonMemory.int32At(start), BsonMemory.int64At(start + 4), BsonMemory.uint128At(start + 12)),
            abi.encode(small, large, wide)
        );
    }

    function testFuzz_StoresWriteWhatPlainCodeWould(int32 small, int64 large, bytes memory text, uint256 count)
        public
        pure
        inDirtyMemory
    {
        uint256 start = BsonMemory.dataOf(new bytes(text.length + 200));
        BsonMemory.storeInt32(start, uint32(small));
        BsonMemory.storeInt64(start + 4, large);
        uint256 end = BsonMemory.storeDigits(BsonMemory.storeBytes(start + 12, text), count);
        bytes memory numbers = bytes.concat(Plain.littleEndian(uint32(small), 4), Plain.littleEndian(uint64(large), 8));
        _same(BsonMemory.copy(start, end + 1), bytes.concat(numbers, text, Plain.digits(count), hex"00"));
    }

    function testFuzz_TheFirstZeroIsFoundAmongAnyBytes(bytes memory data, uint8 position) public pure inDirtyMemory {
        if (position < data.length) data[position] = 0;
        uint256 start = BsonMemory.dataOf(data);
        uint256 expected = Plain.firstZero(data);
        _same(BsonMemory.findZero(start, start + data.length) - start, expected);

        uint256 target = BsonMemory.dataOf(new bytes(data.length + 64));
        uint256 end = BsonMemory.storeName(target, data);
        if (expected < data.length) _same(end, 0);
        else _same(BsonMemory.copy(target, end), bytes.concat(data, hex"00"));
    }

    function testFuzz_Utf8AgreesWithAPlainDecoder(uint8 lead, bytes8 picks, uint8 length) public pure inDirtyMemory {
        bytes memory edges = hex"417f808f909fa0bfc0c1c2dfe0e1edeff0f1f4f5ff";
        bytes memory text = new bytes(lead % 40 + length % 9);
        for (uint256 i = lead % 40; i < text.length; ++i) {
            text[i] = edges[uint8(picks[i - lead % 40]) % edges.length];
        }
        _checkUtf8(text);
    }

    function test_Utf8AgreesOnEveryLeadAndEachEdgeOfItsSecondByte() public pure inDirtyMemory {
        bytes memory seconds_ = hex"7f808f909fa0bfc0";
        for (uint256 i = 0x80 * 8; i < 0x100 * 8; ++i) {
            bytes memory text = abi.encodePacked(uint8(i / 8), seconds_[i % 8], hex"80bf");
            for (uint256 length = 1; length <= 4; ++length) {
                _checkUtf8(Plain.slice(text, 0, length));
            }
        }
    }

    function _checkUtf8(bytes memory text) private pure {
        uint256 start = BsonMemory.dataOf(text);
        _same(BsonUtf8.findInvalid(start, start + text.length) - start, Plain.firstInvalidUtf8(text));
    }
}
