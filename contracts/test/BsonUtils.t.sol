// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonUtils} from "../src/BsonUtils.sol";
import {IBsonErrors} from "../src/IBsonErrors.sol";
import {Harness} from "./Harness.sol";
import {Plain} from "./Plain.sol";
import {Samples} from "./Samples.sol";

contract BsonUtilsTest is Harness {
    using BsonUtils for *;

    function testFuzz_ToBytesAgreesWithItsTwinAndLeavesItsInputAlone(uint256 seed) public pure inDirtyMemory {
        BsonUtils.BsonMap[] memory fields = Samples.fields(seed, 3);
        bytes memory expected = Plain.document(fields);
        _soil();
        bytes memory written = BsonUtils.BsonDocument(fields).toBytes();
        _soil();
        _same(written, expected);
        _same(BsonUtils.BsonDocument(fields).toBytes(), expected);
        _same(_fingerprint(fields), _fingerprint(Samples.fields(seed, 3)));
    }

    function testFuzz_FromBytesFillsEveryMemberOfEveryStruct(uint256 seed) public pure inDirtyMemory {
        BsonUtils.BsonMap[] memory fields = Samples.fields(seed, 3);
        bytes memory data = Plain.document(fields);
        _soil();
        BsonUtils.BsonDocument memory document = BsonUtils.fromBytes(data);
        _soil();
        _same(_fingerprint(document.items), _fingerprint(fields));
    }

    function test_LengthsPastTwoBytesSurvive() public pure inDirtyMemory {
        BsonUtils.BsonValue memory inner =
            BsonUtils.BsonMap("s", BsonUtils.createBsonString(new bytes(70_000))).createBsonDocument();
        BsonUtils.BsonDocument memory document;
        document.appendBsonMap(BsonUtils.BsonMap("d", inner));
        document.appendBsonMap(BsonUtils.BsonMap("b", BsonUtils.createBsonBinary(new bytes(66_000))));
        _same(document.toBytes(), Plain.document(document.items));
        _same(_fingerprint(BsonUtils.fromBytes(document.toBytes()).items), _fingerprint(document.items));
    }

    function test_ValuesShareNoListAndAnAppendChangesNoOtherHolder() public pure inDirtyMemory {
        BsonUtils.BsonDocument memory parsed =
            BsonUtils.fromBytes(hex"1b000000046100050000000004620005000000000a63000a640000");
        BsonUtils.BsonValue[] memory before = parsed.items[0].value.v_arr.items;
        _same(parsed.items[0].value.v_arr.appendBsonValue(BsonUtils.createBsonInt32(1)), 1);
        _same(parsed.items[2].value.v_arr.appendBsonValue(BsonUtils.BsonMap("k", BsonUtils.createBsonNull())), 1);
        _same(before.length + parsed.items[1].value.v_arr.items.length + parsed.items[3].value.v_arr.items.length, 0);
        _same(parsed.items[2].value.v_doc.items.length, 0);
    }

    function test_UnsetSlotsAreSkippedAndArrayKeysCloseUp() public pure inDirtyMemory {
        BsonUtils.BsonValue[] memory items = new BsonUtils.BsonValue[](3);
        items[2] = BsonUtils.createBsonBool(true);
        BsonUtils.BsonMap[] memory fields = new BsonUtils.BsonMap[](3);
        fields[1] = BsonUtils.BsonMap("a", items.createBsonArray());
        _same(BsonUtils.BsonDocument(fields).toBytes(), hex"1100000004610009000000083000010000");
    }

    function test_AFieldIsUnsetUntilItHasAValue() public pure inDirtyMemory {
        BsonUtils.BsonMap memory field;
        assert(BsonUtils.isUnset(field));
        field.value = BsonUtils.createBsonNull();
        assert(!BsonUtils.isUnset(field));
    }

    function test_ToBytesRestoresTheWordsThatItBorrows() public pure inDirtyMemory {
        BsonUtils.BsonValue memory inner = BsonUtils.BsonMap("s", BsonUtils.createBsonNull()).createBsonDocument();
        BsonUtils.BsonDocument memory document;
        document.appendBsonMap(BsonUtils.BsonMap("d", inner));
        document.toBytes();
        uint256 word;
        assembly ("memory-safe") {
            word := mload(inner)
        }
        _same(word, 0x03 << 248);
    }

    function test_AValueBuiltByHandIsCheckedAgainstItsType() public view inDirtyMemory {
        _reverts(abi.encodeCall(this.write, (0x10, 1 << 31, "")), IBsonErrors.OutOfRange.selector, 4);
        _reverts(abi.encodeCall(this.write, (0x12, 1 << 63, "")), IBsonErrors.OutOfRange.selector, 4);
        _reverts(abi.encodeCall(this.write, (0x05, 256, "")), IBsonErrors.OutOfRange.selector, 4);
        _reverts(abi.encodeCall(this.write, (0x08, 2, "")), IBsonErrors.InvalidBoolean.selector, 4);
        _reverts(abi.encodeCall(this.write, (0x13, 0, "short")), IBsonErrors.Truncated.selector, 4);
        _reverts(abi.encodeCall(this.write, (0x01, 0, "nine byte")), IBsonErrors.InvalidLength.selector, 4);
        _reverts(abi.encodeCall(this.write, (0x14, 0, "")), IBsonErrors.UnknownType.selector, 4);
    }

    function test_AValueThatContainsItselfIsTooDeep() public view inDirtyMemory {
        _reverts(abi.encodeCall(this.writeCycle, ()), IBsonErrors.TooDeep.selector, 4 + 99 * 7);
    }

    function testFuzz_DatesRunBothWays(uint64 offset) public pure inDirtyMemory {
        int64 millis = int64(offset % 2_068_116_364_800_000) - 62_167_219_200_000;
        BsonUtils.DateTime memory date = BsonUtils.millisToStruct(millis);
        int64 again = BsonUtils.mdyhmsToMillis(
            date.v_year, date.v_month, date.v_day, date.v_hour, date.v_minute, date.v_second, date.v_ms
        );
        _same(abi.encode(again), abi.encode(millis));
    }

    function write(bytes1 typ, int256 integer, bytes memory data) external pure inDirtyMemory returns (bytes memory) {
        BsonUtils.BsonValue memory value;
        (value.typ, value.v_int, value.v_str) = (typ, integer, data);
        return BsonUtils.BsonMap("v", value).createBsonDocument().v_doc.toBytes();
    }

    function writeCycle() external pure inDirtyMemory returns (bytes memory) {
        BsonUtils.BsonValue memory value = new BsonUtils.BsonMap[](1).createBsonDocument();
        value.v_doc.items[0] = BsonUtils.BsonMap("a", value);
        return value.v_doc.toBytes();
    }

    function _fingerprint(BsonUtils.BsonMap[] memory fields) private pure returns (uint256 digest) {
        for (uint256 i; i < fields.length; ++i) {
            digest = uint256(keccak256(abi.encode(digest, fields[i].name, _fingerprint(fields[i].value))));
        }
    }

    function _fingerprint(BsonUtils.BsonValue memory value) private pure returns (uint256 digest) {
        digest = uint256(keccak256(abi.encode(value.typ, value.v_int, value.v_str, _fingerprint(value.v_doc.items))));
        for (uint256 i; i < value.v_arr.items.length; ++i) {
            digest = uint256(keccak256(abi.encode(digest, _fingerprint(value.v_arr.items[i]))));
        }
    }
}
