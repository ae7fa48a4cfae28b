// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonReader} from "../src/BsonReader.sol";
import {BsonUtils} from "../src/BsonUtils.sol";
import {BsonBuilder, BsonWriter} from "../src/BsonWriter.sol";
import {IBsonErrors} from "../src/IBsonErrors.sol";
import {Harness} from "./Harness.sol";
import {Plain} from "./Plain.sol";
import {Samples} from "./Samples.sol";

contract BsonWriterTest is Harness {
    function testFuzz_TwoWritersGrowSideBySideAndAgreeWithTheTwin(uint256 seed) public pure inDirtyMemory {
        BsonUtils.BsonMap[] memory fields = Samples.fields(seed, 3);
        bytes memory expected = Plain.document(fields);
        (BsonBuilder first, BsonBuilder second) = (BsonWriter.begin(), BsonWriter.begin());
        for (uint256 i; i < fields.length; ++i) {
            string memory name = string(fields[i].name);
            _soil();
            first.putField(name, BsonReader.open(expected).get(name));
            if (fields[i].value.typ == 0x02) second.putString(name, string(fields[i].value.v_str));
            else if (fields[i].value.typ == 0x10) second.putInt32(name, int32(fields[i].value.v_int));
            else second.putField(name, BsonReader.open(expected).get(name));
        }
        _same(first.finish(), expected);
        _same(second.finish(), expected);
    }

    function testFuzz_AnAmountIsPackedAsPlainArithmeticWould(int112 units, uint8 shift, uint8 decimals)
        public
        pure
        inDirtyMemory
    {
        int256 amount = units >> shift % 112;
        uint256 bits = uint256(amount < 0 ? 2 ** 127 - amount : amount) + (6176 - uint256(decimals)) * 2 ** 113;
        bytes memory data = BsonWriter.begin().putFixed("v", amount, decimals).finish();
        _same(data, bytes.concat(hex"18000000137600", Plain.littleEndian(bits, 16), hex"00"));
        _same(uint256(BsonReader.open(data).getFixed("v", decimals)), uint256(amount));
    }

    function testFuzz_AZeroByteIsRefusedAnywhereInAName(uint8 length, uint8 position) public view inDirtyMemory {
        bytes memory name = Plain.slice(
            bytes("abcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuvwxyz"), 0, 1 + length % 70
        );
        name[position % name.length] = 0;
        _reverts(abi.encodeCall(this.writeNull, (string(name))), IBsonErrors.InvalidName.selector, 4);
    }

    function test_AFinishedBuilderCannotChangeItsResult() public view inDirtyMemory {
        _reverts(abi.encodeCall(this.writeAfterFinish, ()), IBsonErrors.Unbalanced.selector, 0);
    }

    function test_ASmallUintIsAnInt64AndAHugeAmountIsRefused() public view inDirtyMemory {
        _same(BsonWriter.begin().putUint("n", 5).finish(), hex"10000000126e00050000000000000000");
        _reverts(abi.encodeCall(this.writeFixed, (2 ** 200)), IBsonErrors.OutOfRange.selector, 0);
    }

    function writeFixed(int256 units) external pure returns (bytes memory) {
        return BsonWriter.begin().putFixed("v", units, 2).finish();
    }

    function writeNull(string memory name) external pure inDirtyMemory returns (bytes memory) {
        return BsonWriter.begin().putNull(name).finish();
    }

    function writeAfterFinish() external pure inDirtyMemory {
        BsonBuilder builder = BsonWriter.begin();
        builder.finish();
        builder.putNull("late");
    }
}
