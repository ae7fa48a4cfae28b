// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Invoice, InvoiceBson} from "./generated/Invoice.sol";
import {Record, RecordBson} from "./generated/Record.sol";

// Execution gas of one call of generated code, with its input in calldata, and of its twin with the ABI.
// Each has a contract of its own, since the optimizer's choices depend on what else a contract holds.

contract DecodeProbe {
    function decode(bytes calldata data) external view returns (uint256 used, Invoice memory invoice) {
        used = gasleft();
        invoice = InvoiceBson.decode(data);
        used -= gasleft();
    }
}

contract CheckProbe {
    function check(bytes calldata data) external view returns (uint256 used) {
        used = gasleft();
        InvoiceBson.check(data);
        used -= gasleft();
    }
}

contract OtherProbe {
    function encode(Invoice memory invoice) external view returns (uint256 used, bytes memory data) {
        used = gasleft();
        data = InvoiceBson.encode(invoice);
        used -= gasleft();
    }

    function abiDecode(bytes calldata data) external view returns (uint256 used, Invoice memory invoice) {
        used = gasleft();
        invoice = abi.decode(data, (Invoice));
        used -= gasleft();
    }

    function abiEncode(Invoice memory invoice) external view returns (uint256 used, bytes memory data) {
        used = gasleft();
        data = abi.encode(invoice);
        used -= gasleft();
    }

    function decodeRecord(bytes calldata data) external view returns (uint256 used, Record memory record) {
        used = gasleft();
        record = RecordBson.decode(data);
        used -= gasleft();
    }

    function abiDecodeRecord(bytes calldata data) external view returns (uint256 used, Record memory record) {
        used = gasleft();
        record = abi.decode(data, (Record));
        used -= gasleft();
    }
}
