// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {InvoiceBson} from "./generated/Invoice.sol";
import {BsonReader} from "evm-bson/contracts/src/BsonReader.sol";

contract HostileProbe {
    function validate(bytes memory data) external view returns (uint256 used) {
        used = gasleft();
        BsonReader.open(data).validate();
        used -= gasleft();
    }

    function miss(bytes memory data) external view returns (uint256 used) {
        used = gasleft();
        require(!BsonReader.open(data).has("missing"));
        used -= gasleft();
    }

    function decode(bytes calldata data) external view returns (uint256 used) {
        used = gasleft();
        InvoiceBson.decode(data);
        used -= gasleft();
    }
}
