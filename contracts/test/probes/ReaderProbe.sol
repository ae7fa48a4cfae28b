// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonDoc, BsonField, BsonReader} from "../../src/BsonReader.sol";
import {Harness} from "../Harness.sol";

/// @notice `BsonReader` behind an ABI, to compare with JavaScript.
contract ReaderProbe is Harness {
    function validate(bytes memory data) external pure inDirtyMemory {
        BsonReader.open(data).validate();
    }

    function names(bytes memory data) external pure inDirtyMemory returns (string memory joined) {
        for (BsonField field = BsonReader.open(data).first(); field.exists(); field = field.next()) {
            joined = string.concat(joined, field.name(), ",");
        }
    }

    function intAt(bytes memory data, string memory path) external pure inDirtyMemory returns (int256) {
        return BsonReader.open(data).getPath(path).asInt();
    }

    /// @dev A step is a name, or in an array a position, ABI-encoded.
    function read(bytes memory data, bytes[] memory path, string memory kind, uint8 decimals)
        external
        pure
        inDirtyMemory
        returns (bytes memory)
    {
        BsonField field = BsonReader.open(data).get(string(path[0]));
        for (uint256 i = 1; i < path.length; ++i) {
            field = field.bsonType() == 4
                ? field.asArray().item(abi.decode(path[i], (uint256)))
                : field.asDocument().get(string(path[i]));
        }
        bytes32 wanted = bytes32(bytes(kind));
        if (wanted == "string") return bytes(field.asString());
        if (wanted == "bytes") return field.asBytes();
        if (wanted == "bool") return abi.encode(field.asBool());
        if (wanted == "address") return abi.encode(field.asAddress());
        if (wanted == "datetime") return abi.encode(field.asDatetime());
        if (wanted == "int") return abi.encode(field.asInt());
        if (wanted == "uint") return abi.encode(field.asUint());
        if (wanted == "fixed") return abi.encode(field.asFixed(decimals));
        if (wanted == "length") return abi.encode(field.asArray().length());
        BsonDoc child = field.asDocument();
        return child.toBytes();
    }
}
