// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonReader} from "../src/BsonReader.sol";
import {BsonWriter} from "../src/BsonWriter.sol";

/// @notice Holds one document, which its owner can patch. Anyone can publish a document as an event.
contract DocumentStore {
    error NotTheOwner();

    event Published(address indexed sender, bytes document);

    address public immutable OWNER = msg.sender;

    /// @notice The document's BSON.
    bytes public document;

    constructor(bytes memory initial) {
        BsonReader.open(initial).validate();
        document = initial;
    }

    /// @notice Replaces the fields that `patch` names.
    function update(bytes memory patch) external {
        if (msg.sender != OWNER) revert NotTheOwner();
        BsonReader.open(patch).validate();
        document = BsonWriter.replace(document, patch);
    }

    /// @notice Emits `payload` unchecked, so listeners must expect bad ones.
    function publish(bytes calldata payload) external {
        emit Published(msg.sender, payload);
    }
}
