// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

// A validator's few seconds of leeway do not matter to a deadline.
// forge-lint: disable-start(block-timestamp)

import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Deal, Why, need} from "./Deal.sol";

/// @notice The same desk with ABI structs, to measure it against.
contract DeskTwin is EIP712("Desk", "1") {
    enum Incoterm {
        FOB,
        CIF,
        DAP
    }
    enum Reason {
        damaged,
        short,
        late
    }

    struct Party {
        string name;
        address wallet;
    }

    struct Line {
        string sku;
        uint32 qty;
        uint128 unitPrice;
    }

    struct PurchaseOrder {
        string id;
        Party buyer;
        Party seller;
        Incoterm incoterm;
        uint64 deadline;
        Line[] lines;
        uint128 total;
    }

    struct Invoice {
        string id;
        string orderId;
        uint64 due;
        uint128 amount;
        uint128 tax;
        string memo;
    }

    struct Container {
        string number;
        uint64 grossKg;
    }

    struct BillOfLading {
        string id;
        string orderId;
        Party carrier;
        string vessel;
        string portOfLoading;
        string portOfDischarge;
        uint64 shippedAt;
        Container[] containers;
    }

    struct CreditNote {
        string id;
        string orderId;
        uint128 amount;
        Reason reason;
        uint64 issuedAt;
    }

    struct Amendment {
        string orderId;
        bool hasNewDeadline;
        uint64 newDeadline;
        bool hasNewTotal;
        uint128 newTotal;
        bool hasNewSeller;
        address newSeller;
        string note;
    }

    struct Receipt {
        string orderId;
        bytes32 orderHash;
        address payer;
        address payee;
        uint256 paid;
        uint256 credited;
        uint256 settledAt;
    }

    bytes32 private constant PARTY = keccak256("Party(string name,address wallet)");
    bytes32 private constant LINE = keccak256("Line(string sku,uint32 qty,uint128 unitPrice)");
    bytes32 private constant ORDER = keccak256(
        "PurchaseOrder(string id,Party buyer,Party seller,uint8 incoterm,uint64 deadline,Line[] lines,uint128 total)"
        "Line(string sku,uint32 qty,uint128 unitPrice)Party(string name,address wallet)"
    );
    IERC20 public immutable token;
    mapping(bytes32 key => Deal) public deals;

    event Ordered(bytes32 indexed key, PurchaseOrder order);
    event Invoiced(bytes32 indexed key, Invoice invoice);
    event Shipped(bytes32 indexed key, BillOfLading bill);
    event Credited(bytes32 indexed key, CreditNote note);
    event Amended(bytes32 indexed key, Amendment amendment);
    event Settled(bytes32 indexed key, Receipt receipt);

    constructor(IERC20 paidIn) {
        token = paidIn;
    }

    function _hash(Party calldata party) private pure returns (bytes32) {
        return keccak256(abi.encode(PARTY, keccak256(bytes(party.name)), party.wallet));
    }

    function _hash(PurchaseOrder calldata order) private pure returns (bytes32) {
        bytes32[] memory lines = new bytes32[](order.lines.length);
        for (uint256 i = 0; i < lines.length; ++i) {
            lines[i] = keccak256(
                abi.encode(LINE, keccak256(bytes(order.lines[i].sku)), order.lines[i].qty, order.lines[i].unitPrice)
            );
        }
        return keccak256(
            abi.encode(
                ORDER,
                keccak256(bytes(order.id)),
                _hash(order.buyer),
                _hash(order.seller),
                order.incoterm,
                order.deadline,
                keccak256(abi.encodePacked(lines)),
                order.total
            )
        );
    }

    function place(PurchaseOrder calldata order, bytes calldata signature) external {
        bytes32 digest = _hashTypedDataV4(_hash(order));
        need(SignatureChecker.isValidSignatureNow(order.buyer.wallet, digest, signature), Why.NotSigned);
        need(order.deadline > block.timestamp, Why.TooLate);
        uint256 sum = 0;
        for (uint256 i = 0; i < order.lines.length; ++i) {
            sum += uint256(order.lines[i].qty) * order.lines[i].unitPrice;
        }
        need(sum == order.total, Why.WrongAmount);
        bytes32 key = keccak256(bytes(order.id));
        need(deals[key].hash == 0, Why.AlreadyPlaced);
        deals[key] =
            Deal(order.buyer.wallet, order.deadline, false, false, order.seller.wallet, order.total, 0, 0, digest);
        emit Ordered(key, order);
    }

    function bill(Invoice calldata invoice) external {
        bytes32 key = keccak256(bytes(invoice.orderId));
        Deal storage deal = deals[key];
        need(msg.sender == deal.seller, Why.NotAllowed);
        need(invoice.due > block.timestamp, Why.TooLate);
        deal.invoiced += invoice.amount + invoice.tax;
        need(deal.invoiced <= deal.total, Why.WrongAmount);
        emit Invoiced(key, invoice);
    }

    function ship(BillOfLading calldata lading) external {
        bytes32 key = keccak256(bytes(lading.orderId));
        Deal storage deal = deals[key];
        need(msg.sender == deal.seller, Why.NotAllowed);
        need(lading.shippedAt <= deal.deadline && lading.containers.length > 0, Why.TooLate);
        deal.shipped = true;
        emit Shipped(key, lading);
    }

    function credit(CreditNote calldata note) external {
        bytes32 key = keccak256(bytes(note.orderId));
        Deal storage deal = deals[key];
        need(msg.sender == deal.seller, Why.NotAllowed);
        deal.credited += note.amount;
        need(deal.credited <= deal.invoiced, Why.WrongAmount);
        emit Credited(key, note);
    }

    function amend(Amendment calldata amendment) external {
        bytes32 key = keccak256(bytes(amendment.orderId));
        Deal storage deal = deals[key];
        need(msg.sender == deal.buyer, Why.NotAllowed);
        if (amendment.hasNewDeadline) {
            need(amendment.newDeadline > block.timestamp, Why.TooLate);
            deal.deadline = amendment.newDeadline;
        }
        if (amendment.hasNewTotal) deal.total = amendment.newTotal;
        if (amendment.hasNewSeller) deal.seller = amendment.newSeller;
        emit Amended(key, amendment);
    }

    function settle(string calldata id) external {
        bytes32 key = keccak256(bytes(id));
        Deal storage deal = deals[key];
        need(msg.sender == deal.buyer && deal.shipped && !deal.settled, Why.NotAllowed);
        deal.settled = true;
        uint256 paid = deal.invoiced - deal.credited;
        need(token.transferFrom(deal.buyer, deal.seller, paid), Why.NotPaid);
        emit Settled(key, Receipt(id, deal.hash, deal.buyer, deal.seller, paid, deal.credited, block.timestamp));
    }
}
// forge-lint: disable-end(block-timestamp)
