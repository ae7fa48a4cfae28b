// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonDoc, BsonField, BsonReader} from "../src/BsonReader.sol";

/// @notice Checks an invoice, stores it and emits it. Senders may add fields without a change to this ABI.
contract InvoiceBook {
    error NotTheSeller(address seller);
    error AlreadySubmitted(string id);
    error PastDue(int64 due);
    error WrongTotal(int256 stated, int256 computed);

    event InvoiceSubmitted(address indexed seller, bytes invoice);

    /// @notice The BSON of each seller's invoices, by id.
    mapping(address seller => mapping(string id => bytes)) public invoices;

    /// @notice Accepts an invoice from its seller if it is new, not yet due, and adds up to the cent.
    function submit(bytes memory invoice) external {
        // Others will read the stored bytes, so they must be valid everywhere, not only in the fields read here.
        BsonDoc doc = BsonReader.open(invoice).validate();

        address seller = doc.getDocument("seller").getAddress("wallet");
        if (seller != msg.sender) revert NotTheSeller(seller);
        string memory id = doc.getString("id");
        if (invoices[seller][id].length != 0) revert AlreadySubmitted(id);
        int64 due = doc.getDatetime("due");
        // A validator's few seconds of leeway do not matter to a due date.
        // forge-lint: disable-next-line(block-timestamp)
        if (due / 1000 < int256(block.timestamp)) revert PastDue(due);

        int256 cents;
        for (BsonField entry = doc.getArray("items").first(); entry.exists(); entry = entry.next()) {
            BsonDoc item = entry.asDocument();
            cents += item.getInt("qty") * item.getFixed("price", 2);
        }
        int256 total = doc.getFixed("total", 2);
        if (total != cents) revert WrongTotal(total, cents);

        invoices[seller][id] = invoice;
        emit InvoiceSubmitted(seller, invoice);
    }
}
