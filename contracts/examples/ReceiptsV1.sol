// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Receipt, ReceiptBson} from "./generated/Receipt.sol";

/// @notice Deployed before the schema changed. It goes on working with new senders.
contract ReceiptsV1 {
    event Recorded(string text, int256 cents, bytes receipt);

    function record(bytes calldata data) external {
        Receipt memory receipt = ReceiptBson.decode(data);
        emit Recorded(receipt.memo, receipt.amount, data);
    }
}
