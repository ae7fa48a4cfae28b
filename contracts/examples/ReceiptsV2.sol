// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonDate, Receipt, ReceiptBson} from "./generated-v2/Receipt.sol";

/// @notice Knows the new field and the new name, behind the same ABI. It goes on working with old senders.
contract ReceiptsV2 {
    error PaidBefore1970(BsonDate paidAt);

    event Recorded(string text, int256 cents, bytes receipt);

    function record(bytes calldata data) external {
        Receipt memory receipt = ReceiptBson.decode(data);
        if (receipt.hasPaidAt && receipt.paidAt.toMillis() < 0) revert PaidBefore1970(receipt.paidAt);
        emit Recorded(receipt.note, receipt.amount, data);
    }
}
