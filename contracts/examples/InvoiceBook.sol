// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonDate, Invoice, InvoiceBson} from "./generated/Invoice.sol";

/// @notice Checks an invoice, keeps its hash and emits it.
contract InvoiceBook {
    error NotTheSeller(address seller);
    error AlreadySubmitted(string id);
    error PastDue(BsonDate due);
    error WrongTotal(int256 stated, int256 computed);

    event InvoiceSubmitted(address indexed seller, bytes invoice);

    /// @notice The keccak-256 of each seller's invoices, by id. The invoice itself is in the event.
    mapping(address seller => mapping(string id => bytes32)) public hashes;

    /// @notice Accepts an invoice from its seller if it is new, not yet due, and adds up to the cent.
    function submit(bytes calldata invoice) external {
        Invoice memory fields = InvoiceBson.decode(invoice);

        if (fields.seller.wallet != msg.sender) revert NotTheSeller(fields.seller.wallet);
        if (hashes[msg.sender][fields.id] != 0) revert AlreadySubmitted(fields.id);
        // A validator's few seconds of leeway do not matter to a due date.
        // forge-lint: disable-next-line(block-timestamp)
        if (fields.due.toSeconds() < block.timestamp) revert PastDue(fields.due);

        int256 cents = 0;
        for (uint256 i; i < fields.items.length; ++i) {
            cents += fields.items[i].qty * fields.items[i].price;
        }
        if (fields.total != cents) revert WrongTotal(fields.total, cents);

        hashes[msg.sender][fields.id] = keccak256(invoice);
        emit InvoiceSubmitted(msg.sender, invoice);
    }
}
