// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonDoc, BsonField, BsonList, BsonReader} from "../src/BsonReader.sol";
import {BsonUtils} from "../src/BsonUtils.sol";
import {BsonBuilder, BsonWriter} from "../src/BsonWriter.sol";
import {IBsonErrors} from "../src/IBsonErrors.sol";
import {BsonFaults} from "../src/internal/BsonFaults.sol";
import {BsonMemory} from "../src/internal/BsonMemory.sol";
import {BsonScan} from "../src/internal/BsonScan.sol";
import {BSON_LOW_BITS} from "../src/internal/BsonSpec.sol";
import {Harness} from "./Harness.sol";
import {Plain} from "./Plain.sol";
import {Samples} from "./Samples.sol";

contract BsonReaderTest is Harness {
    function testFuzz_FindAndTheIteratorMeetEveryFieldAndNoOther(uint256 seed) public pure inDirtyMemory {
        BsonUtils.BsonMap[] memory fields = Samples.fields(seed, 3);
        BsonDoc doc = BsonReader.open(Plain.document(fields)).validate();
        BsonField field = doc.first();
        for (uint256 i; i < fields.length; ++i) {
            bytes memory name = fields[i].name;
            _same(bytes(field.name()), name);
            _same(field.bsonType(), uint8(fields[i].value.typ));
            _same(BsonField.unwrap(doc.find(string(name))), BsonField.unwrap(field));
            if (field.bsonType() == 0x02) _same(bytes(field.asString()), fields[i].value.v_str);
            // A prefix of the name, the name with more, and the name with its terminator.
            assert(!doc.has(string(Plain.slice(name, 0, name.length - 1))));
            assert(!doc.has(string.concat(string(name), "x")) && !doc.has(string.concat(string(name), "\x00")));
            field = field.next();
        }
        assert(!field.exists());
    }

    function testFuzz_StepAgreesWithInspectOnDamagedBytes(uint256 seed, uint16 position, uint8 junk)
        public
        view
        inDirtyMemory
    {
        bytes memory data = _damaged(seed, position, junk);
        _same(_outcome(abi.encodeCall(this.walk, (data, true))), _outcome(abi.encodeCall(this.walk, (data, false))));
    }

    function testFuzz_NoAnswerDependsOnANeighboursMemory(uint256 seed, uint16 position, uint8 junk)
        public
        view
        inDirtyMemory
    {
        bytes memory data = _damaged(seed, position, junk);
        BsonUtils.BsonMap[] memory fields = Samples.fields(seed, 3);
        string memory key = fields.length == 0 ? "" : string(fields[fields.length - 1].name);
        bytes memory expected = _outcome(abi.encodeCall(this.readBeside, (data, key, 0)));
        _same(_outcome(abi.encodeCall(this.readBeside, (data, key, type(uint256).max))), expected);
        _same(_outcome(abi.encodeCall(this.readBeside, (data, key, seed))), expected);
    }

    function testFuzz_ValidateFindsTheFirstRepeatedName(bytes memory names) public view inDirtyMemory {
        BsonUtils.BsonMap[] memory fields = new BsonUtils.BsonMap[](names.length);
        bool[64] memory isSeen;
        uint256 repeat;
        for (uint256 i; i < fields.length; ++i) {
            uint8 letter = uint8(names[i]) % 64;
            if (isSeen[letter] && repeat == 0) repeat = 4 + 3 * i;
            isSeen[letter] = true;
            fields[i] = BsonUtils.BsonMap(abi.encodePacked(48 + letter), BsonUtils.createBsonNull());
        }
        bytes memory call = abi.encodeCall(this.validate, (Plain.document(fields)));
        if (repeat == 0) _same(_outcome(call), hex"01");
        else _reverts(call, IBsonErrors.DuplicateName.selector, repeat);
    }

    function test_AChildCannotReachItsParentsFields() public view inDirtyMemory {
        // The child's one string claims the parent's next field.
        bytes memory data = hex"1d0000000364000e0000000273000a000000610000106e000100000000";
        _reverts(abi.encodeCall(this.readChild, (data)), IBsonErrors.Truncated.selector, 11);
        data[14] = 0x02;
        _same(bytes(this.readChild(data)), "a");
        data[19] = "b";
        _reverts(abi.encodeCall(this.readChild, (data)), IBsonErrors.MissingTerminator.selector, 11);
    }

    function test_TryFormsReportAMissingFieldAndOthersNameIt() public view inDirtyMemory {
        bytes memory data = hex"0c000000106e000700000000";
        (bool found, int256 cents) = BsonReader.open(data).tryGetFixed("n", 2);
        (bool isThere, string memory text) = BsonReader.open(data).tryGetString("s");
        _same(abi.encode(found, cents, isThere, text), abi.encode(true, 700, false, ""));
        _same(
            _outcome(abi.encodeCall(this.readChild, (data))),
            abi.encodePacked(false, abi.encodeWithSelector(IBsonErrors.MissingField.selector, "d"))
        );
    }

    function test_EveryTryFormGivesAFieldThatIsThere() public pure inDirtyMemory {
        BsonBuilder out = BsonWriter.begin().putUint("n", 7).putString("s", "a").putBytes("b", "b");
        out.putBool("t", true).putAddress("a", address(9)).putDatetime("d", 8);
        out.beginDocument("o").putNull("x").end();
        out.beginArray("l").putNull().end();
        BsonDoc doc = BsonReader.open(out.finish());
        _same(_pair(doc, 0), abi.encode(true, 7));
        _same(_pair(doc, 1), abi.encode(true, 7));
        _same(_pair(doc, 2), abi.encode(true, "a"));
        _same(_pair(doc, 3), abi.encode(true, "b"));
        _same(_pair(doc, 4), abi.encode(true, true));
        _same(_pair(doc, 5), abi.encode(true, 9));
        _same(_pair(doc, 6), abi.encode(true, 8));
        (bool hasDocument, BsonDoc inner) = doc.tryGetDocument("o");
        (bool hasList, BsonList list) = doc.tryGetArray("l");
        assert(hasDocument && inner.has("x") && hasList && list.length() == 1);
    }

    function test_AValueCannotTakeTheTerminatorOrBeAWrongBoolean() public view inDirtyMemory {
        _reverts(
            abi.encodeCall(this.readBeside, (hex"0b000000106e0007000000", "n", 0)), IBsonErrors.Truncated.selector, 4
        );
        _reverts(
            abi.encodeCall(this.readBeside, (hex"09000000086e000200", "n", 0)), IBsonErrors.InvalidBoolean.selector, 4
        );
    }

    function test_AMissingDocumentOrArrayReadsAsEmpty() public pure inDirtyMemory {
        BsonDoc top = BsonReader.open(hex"0c000000106e000700000000");
        (bool hasDocument, BsonDoc doc) = top.tryGetDocument("d");
        (bool hasList, BsonList list) = top.tryGetArray("a");
        _same(abi.encode(hasDocument, hasList, doc.has("n"), list.length()), abi.encode(false, false, false, 0));
        _same(doc.validate().toBytes(), hex"0500000000");
    }

    function walk(bytes memory data, bool isQuick) external pure inDirtyMemory returns (bytes memory trace) {
        uint256 base = BsonScan.frame(data);
        uint256 last = base + data.length - 1;
        for (uint256 ptr = base + 4; ptr < last;) {
            uint256 payload;
            (payload, ptr) = isQuick ? BsonScan.step(ptr, last, BSON_LOW_BITS) : BsonScan.measure(ptr, last);
            if (ptr > last) BsonFaults.raiseMalformed(ptr, base);
            trace = abi.encodePacked(trace, payload - base, ptr - base);
        }
    }

    function readBeside(bytes memory data, string memory key, uint256 neighbour)
        external
        pure
        inDirtyMemory
        returns (bytes memory)
    {
        bytes memory padded = abi.encodePacked(data, neighbour, neighbour, neighbour);
        assembly ("memory-safe") {
            mstore(padded, mload(data))
        }
        BsonField field = BsonReader.open(padded).get(key);
        uint256 typ = field.bsonType();
        if (typ == 0x02) return bytes(field.asString());
        if (typ == 0x03) return field.asDocument().validate().toBytes();
        if (typ == 0x04) return abi.encode(field.asArray().length());
        return typ == 0x05 ? field.asBytes() : typ == 0x08 ? abi.encode(field.asBool()) : abi.encode(field.asInt());
    }

    function readChild(bytes memory data) external pure inDirtyMemory returns (string memory) {
        return BsonReader.open(data).getDocument("d").getString("s");
    }

    function validate(bytes memory data) external pure inDirtyMemory {
        uint256 free = BsonMemory.load(0x40);
        BsonReader.open(data).validate();
        _same(BsonMemory.load(0x40), free);
    }

    function _pair(BsonDoc doc, uint256 which) private pure returns (bytes memory) {
        if (which == 0) {
            (bool found, uint256 value) = doc.tryGetUint("n");
            return abi.encode(found, value);
        }
        if (which == 1) {
            (bool found, int256 value) = doc.tryGetInt("n");
            return abi.encode(found, value);
        }
        if (which == 2) {
            (bool found, string memory value) = doc.tryGetString("s");
            return abi.encode(found, value);
        }
        if (which == 3) {
            (bool found, bytes memory value) = doc.tryGetBytes("b");
            return abi.encode(found, value);
        }
        if (which == 4) {
            (bool found, bool value) = doc.tryGetBool("t");
            return abi.encode(found, value);
        }
        if (which == 5) {
            (bool found, address value) = doc.tryGetAddress("a");
            return abi.encode(found, value);
        }
        (bool isThere, int64 millis) = doc.tryGetDatetime("d");
        return abi.encode(isThere, millis);
    }

    function _damaged(uint256 seed, uint16 position, uint8 junk) private pure returns (bytes memory data) {
        data = Plain.document(Samples.fields(seed, 3));
        data[4 + position % (data.length - 4)] = bytes1(junk < 128 ? junk % 20 : junk);
    }
}
