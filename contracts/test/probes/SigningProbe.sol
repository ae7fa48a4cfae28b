// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {BsonDate} from "../../src/BsonDate.sol";
import {BsonSigning} from "../../src/schema/BsonSigning.sol";

/// @notice The hashes of what is printed on chain, and a contract wallet that its deployer signs for.
contract SigningProbe {
    address private immutable OWNER = msg.sender;

    function hashAmount(int256 units, uint8 scale) external pure returns (bytes32) {
        return BsonSigning.hashAmount(units, scale);
    }

    function hashDate(BsonDate date) external pure returns (bytes32) {
        return BsonSigning.hashDate(date);
    }

    function recover(bytes32 separator, bytes32 structHash, bytes calldata signature) external pure returns (address) {
        return ECDSA.recoverCalldata(keccak256(abi.encodePacked(hex"1901", separator, structHash)), signature);
    }

    function isValidSignature(bytes32 digest, bytes calldata signature) external view returns (bytes4) {
        return ECDSA.recoverCalldata(digest, signature) == OWNER ? this.isValidSignature.selector : bytes4(0);
    }
}
