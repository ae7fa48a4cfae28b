// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonDoc, BsonReader} from "evm-bson/contracts/src/BsonReader.sol";
import {BsonUtils} from "evm-bson/contracts/src/BsonUtils.sol";
import {BsonBuilder, BsonWriter} from "evm-bson/contracts/src/BsonWriter.sol";

/// @notice Execution gas of one library call, with its input already in memory. Each function also returns its
/// result, so that the call cannot be optimised away and the caller can check it.
contract GasProbe {
    function fromBytes(bytes memory data) external view returns (uint256 used, uint256 fields) {
        used = gasleft();
        BsonUtils.BsonDocument memory document = BsonUtils.fromBytes(data);
        used -= gasleft();
        fields = document.items.length;
    }

    function toBytes(bytes memory data) external view returns (uint256 used, bytes memory written) {
        BsonUtils.BsonDocument memory document = BsonUtils.fromBytes(data);
        used = gasleft();
        written = BsonUtils.toBytes(document);
        used -= gasleft();
    }

    function append100() external view returns (uint256 used, uint256 length) {
        BsonUtils.BsonArray memory array;
        used = gasleft();
        for (int32 n; n < 100; ++n) {
            BsonUtils.appendBsonValue(array, BsonUtils.createBsonInt32(n));
        }
        used -= gasleft();
        length = array.items.length;
    }

    function mdyhmsToMillis(uint16 year, uint8 month, uint8 day) external view returns (uint256 used, int64 millis) {
        used = gasleft();
        millis = BsonUtils.mdyhmsToMillis(year, month, day, 10, 11, 12, 13);
        used -= gasleft();
    }

    function lastField(bytes memory data) external view returns (uint256 used, int256 nonce) {
        used = gasleft();
        nonce = BsonReader.open(data).getInt("nonce");
        used -= gasleft();
    }

    function fiveFields(bytes memory data)
        external
        view
        returns (uint256 used, string memory id, int64 due, address wallet, int256 total, int256 nonce)
    {
        used = gasleft();
        BsonDoc doc = BsonReader.open(data);
        id = doc.getString("id");
        due = doc.getDatetime("due");
        wallet = doc.getDocument("seller").getAddress("wallet");
        total = doc.getFixed("total", 2);
        nonce = doc.getInt("nonce");
        used -= gasleft();
    }

    function validate(bytes memory data) external view returns (uint256 used, BsonDoc doc) {
        used = gasleft();
        doc = BsonReader.open(data).validate();
        used -= gasleft();
    }

    function writeRecord(string memory name, int32 age, int64 hireDate, int256 cents)
        external
        view
        returns (uint256 used, bytes memory written)
    {
        used = gasleft();
        BsonBuilder builder = BsonWriter.begin().putString("name", name).putInt32("age", age);
        written = builder.putDatetime("hireDate", hireDate).putFixed("balance", cents, 2).finish();
        used -= gasleft();
    }
}
