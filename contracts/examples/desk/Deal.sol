// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// @notice What a desk keeps of an order. Amounts are in the token's units, and the deadline is in seconds.
struct Deal {
    address buyer;
    uint64 deadline;
    bool shipped;
    bool settled;
    address seller;
    uint128 total;
    uint128 invoiced;
    uint128 credited;
    bytes32 hash;
}

enum Why {
    NotSigned,
    TooLate,
    WrongAmount,
    AlreadyPlaced,
    NotAllowed,
    NotPaid
}

error Refused(Why why);

function need(bool holds, Why why) pure {
    if (!holds) revert Refused(why);
}
