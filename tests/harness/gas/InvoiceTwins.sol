// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Invoice, InvoiceBson} from "./generated/Invoice.sol";
import {BsonDoc, BsonReader} from "evm-bson/contracts/src/BsonReader.sol";
import {Record, RecordBson} from "./generated/Record.sol";

// Each of these emits what it is sent, under a hash of some of its fields, by which twins are seen to agree.

/// @notice Decodes all of an invoice, with every check.
contract SchemaTwin {
    event Submitted(bytes32 indexed digest, bytes invoice);

    function submit(bytes calldata data) external {
        Invoice memory invoice = InvoiceBson.decode(data);
        bytes memory fields = abi.encode(invoice.id, invoice.due, invoice.seller.wallet, invoice.total, invoice.nonce);
        emit Submitted(keccak256(fields), data);
    }
}

/// @notice Reads five fields with the getters, and checks nothing else.
contract GetterTwin {
    event Submitted(bytes32 indexed digest, bytes invoice);

    function submit(bytes memory invoice) external {
        BsonDoc doc = BsonReader.open(invoice);
        address wallet = doc.getDocument("seller").getAddress("wallet");
        bytes memory fields = abi.encode(
            doc.getString("id"), doc.getDatetime("due"), wallet, doc.getFixed("total", 2), doc.getInt("nonce")
        );
        emit Submitted(keccak256(fields), invoice);
    }
}

/// @notice An ABI struct in its cheapest form: read from calldata, with amounts in cents.
contract StructTwin {
    event Submitted(bytes32 indexed digest, Invoice invoice);

    function submit(Invoice calldata invoice) external {
        bytes memory fields = abi.encode(invoice.id, invoice.due, invoice.seller.wallet, invoice.total, invoice.nonce);
        emit Submitted(keccak256(fields), invoice);
    }
}

contract RecordTwin {
    event Submitted(bytes32 indexed digest, bytes record);

    function submit(bytes calldata data) external {
        Record memory record = RecordBson.decode(data);
        emit Submitted(keccak256(abi.encode(record.age, record.balance)), data);
    }
}

contract RecordStructTwin {
    event Submitted(bytes32 indexed digest, Record record);

    function submit(Record calldata record) external {
        emit Submitted(keccak256(abi.encode(record.age, record.balance)), record);
    }
}

// These keep an invoice, in the three ways that the guide compares.

contract StoringTwin {
    bytes public stored;

    function submit(bytes calldata data) external {
        InvoiceBson.check(data);
        stored = data;
    }
}

contract CodeStoringTwin {
    address public stored;

    /// @dev As SSTORE2 does: creation code that returns a STOP and then the bytes.
    function submit(bytes calldata data) external {
        InvoiceBson.check(data);
        bytes memory code = abi.encodePacked(hex"61", uint16(data.length + 1), hex"80600a3d393df300", data);
        address created;
        assembly ("memory-safe") {
            created := create(0, add(code, 32), mload(code))
        }
        require(created.code.length == data.length + 1, "not stored");
        stored = created;
    }
}

contract HashStoringTwin {
    event Submitted(bytes invoice);

    bytes32 public stored;

    function submit(bytes calldata data) external {
        InvoiceBson.check(data);
        stored = keccak256(data);
        emit Submitted(data);
    }
}
