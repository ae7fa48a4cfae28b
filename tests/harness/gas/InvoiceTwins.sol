// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonDoc, BsonReader} from "../../src/BsonReader.sol";

/// @notice Reads five fields of an invoice and emits it.
contract BsonTwin {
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

/// @notice The same with an ABI struct, in its cheapest form: read from calldata, with amounts in cents.
contract StructTwin {
    struct Party {
        string name;
        string city;
        address wallet;
    }

    struct Item {
        string sku;
        string description;
        int32 qty;
        int256 price;
    }

    struct Invoice {
        string id;
        int64 issued;
        int64 due;
        Party seller;
        Party buyer;
        Item[] items;
        int256 total;
        int64 nonce;
    }

    event Submitted(bytes32 indexed digest, Invoice invoice);

    function submit(Invoice calldata invoice) external {
        bytes memory fields = abi.encode(invoice.id, invoice.due, invoice.seller.wallet, invoice.total, invoice.nonce);
        emit Submitted(keccak256(fields), invoice);
    }
}
