// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

// A validator's few seconds of leeway do not matter to a deadline.
// forge-lint: disable-start(block-timestamp)

import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {dateFromSeconds} from "evm-bson/contracts/src/BsonDate.sol";
import {Deal, Why, need} from "./Deal.sol";
import {PurchaseOrder, PurchaseOrderBson} from "./generated/PurchaseOrder.sol";
import {Invoice, InvoiceBson} from "./generated/Invoice.sol";
import {BillOfLading, BillOfLadingBson} from "./generated/BillOfLading.sol";
import {CreditNote, CreditNoteBson} from "./generated/CreditNote.sol";
import {Amendment, AmendmentBson} from "./generated/Amendment.sol";
import {Receipt, ReceiptBson} from "./generated/Receipt.sol";

/// @notice A whole application in one contract: it decodes five types, verifies one, and encodes a sixth.
contract Desk is EIP712("Desk", "1") {
    using SafeCast for uint256;

    IERC20 public immutable token;
    mapping(bytes32 key => Deal) public deals;

    event Ordered(bytes32 indexed key, bytes data);
    event Invoiced(bytes32 indexed key, bytes data);
    event Shipped(bytes32 indexed key, bytes data);
    event Credited(bytes32 indexed key, bytes data);
    event Amended(bytes32 indexed key, bytes data);
    event Settled(bytes32 indexed key, bytes data);

    constructor(IERC20 paidIn) {
        token = paidIn;
    }

    function place(bytes calldata data, bytes calldata signature) external {
        PurchaseOrder memory order = PurchaseOrderBson.decode(data);
        bytes32 digest = _hashTypedDataV4(PurchaseOrderBson.hashStruct(order));
        need(SignatureChecker.isValidSignatureNow(order.buyer.wallet, digest, signature), Why.NotSigned);
        need(order.deadline.toSeconds() > block.timestamp, Why.TooLate);
        uint256 sum = 0;
        for (uint256 i = 0; i < order.lines.length; ++i) {
            sum += order.lines[i].qty * order.lines[i].unitPrice;
        }
        need(sum == order.total, Why.WrongAmount);
        bytes32 key = keccak256(bytes(order.id));
        need(deals[key].hash == 0, Why.AlreadyPlaced);
        deals[key] = Deal(
            order.buyer.wallet,
            order.deadline.toSeconds().toUint64(),
            false,
            false,
            order.seller.wallet,
            order.total.toUint128(),
            0,
            0,
            digest
        );
        emit Ordered(key, data);
    }

    function bill(bytes calldata data) external {
        Invoice memory invoice = InvoiceBson.decode(data);
        bytes32 key = keccak256(bytes(invoice.orderId));
        Deal storage deal = deals[key];
        need(msg.sender == deal.seller, Why.NotAllowed);
        need(invoice.due.toSeconds() > block.timestamp, Why.TooLate);
        deal.invoiced += (invoice.amount + invoice.tax).toUint128();
        need(deal.invoiced <= deal.total, Why.WrongAmount);
        emit Invoiced(key, data);
    }

    function ship(bytes calldata data) external {
        BillOfLading memory lading = BillOfLadingBson.decode(data);
        bytes32 key = keccak256(bytes(lading.orderId));
        Deal storage deal = deals[key];
        need(msg.sender == deal.seller, Why.NotAllowed);
        need(lading.shippedAt.toSeconds() <= deal.deadline && lading.containers.length > 0, Why.TooLate);
        deal.shipped = true;
        emit Shipped(key, data);
    }

    function credit(bytes calldata data) external {
        CreditNote memory note = CreditNoteBson.decode(data);
        bytes32 key = keccak256(bytes(note.orderId));
        Deal storage deal = deals[key];
        need(msg.sender == deal.seller, Why.NotAllowed);
        deal.credited += note.amount.toUint128();
        need(deal.credited <= deal.invoiced, Why.WrongAmount);
        emit Credited(key, data);
    }

    function amend(bytes calldata data) external {
        Amendment memory amendment = AmendmentBson.decode(data);
        bytes32 key = keccak256(bytes(amendment.orderId));
        Deal storage deal = deals[key];
        need(msg.sender == deal.buyer, Why.NotAllowed);
        if (amendment.hasNewDeadline) {
            need(amendment.newDeadline.toSeconds() > block.timestamp, Why.TooLate);
            deal.deadline = amendment.newDeadline.toSeconds().toUint64();
        }
        if (amendment.hasNewTotal) deal.total = amendment.newTotal.toUint128();
        if (amendment.hasNewSeller) deal.seller = amendment.newSeller;
        emit Amended(key, data);
    }

    function settle(string calldata id) external {
        bytes32 key = keccak256(bytes(id));
        Deal storage deal = deals[key];
        need(msg.sender == deal.buyer && deal.shipped && !deal.settled, Why.NotAllowed);
        deal.settled = true;
        uint256 paid = deal.invoiced - deal.credited;
        need(token.transferFrom(deal.buyer, deal.seller, paid), Why.NotPaid);
        Receipt memory receipt =
            Receipt(id, deal.hash, deal.buyer, deal.seller, paid, deal.credited, dateFromSeconds(block.timestamp));
        emit Settled(key, ReceiptBson.encode(receipt));
    }
}
// forge-lint: disable-end(block-timestamp)
