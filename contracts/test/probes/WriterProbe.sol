// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonBuilder, BsonWriter} from "../../src/BsonWriter.sol";
import {Harness} from "../Harness.sol";

/// @notice Runs a list of `BsonWriter` calls, to compare with JavaScript.
contract WriterProbe is Harness {
    struct Step {
        bytes32 call;
        bool isItem;
        string name;
        bytes data;
        int256 number;
        uint8 decimals;
    }

    function write(Step[] memory steps) external pure inDirtyMemory returns (bytes memory) {
        BsonBuilder builder = BsonWriter.begin();
        for (uint256 i; i < steps.length; ++i) {
            if (steps[i].call == "end") builder.end();
            else if (steps[i].isItem) _item(builder, steps[i]);
            else _field(builder, steps[i]);
        }
        return builder.finish();
    }

    function replace(bytes memory document, string[] memory parents, bytes memory patch)
        external
        pure
        inDirtyMemory
        returns (bytes memory)
    {
        return BsonWriter.replace(document, parents, patch);
    }

    function set(bytes memory document, string[] memory parents, bytes memory patch)
        external
        pure
        inDirtyMemory
        returns (bytes memory)
    {
        return BsonWriter.set(document, parents, patch);
    }

    function _field(BsonBuilder builder, Step memory step) private pure {
        if (step.call == "document") builder.beginDocument(step.name);
        else if (step.call == "array") builder.beginArray(step.name);
        else if (step.call == "string") builder.putString(step.name, string(step.data));
        else if (step.call == "bytes") builder.putBytes(step.name, step.data);
        else if (step.call == "bool") builder.putBool(step.name, step.number != 0);
        else if (step.call == "address") builder.putAddress(step.name, address(bytes20(step.data)));
        else if (step.call == "datetime") builder.putDatetime(step.name, int64(step.number));
        else if (step.call == "int32") builder.putInt32(step.name, int32(step.number));
        else if (step.call == "int") builder.putInt(step.name, step.number);
        else if (step.call == "uint") builder.putUint(step.name, uint256(step.number));
        else if (step.call == "fixed") builder.putFixed(step.name, step.number, step.decimals);
        else builder.putNull(step.name);
    }

    function _item(BsonBuilder builder, Step memory step) private pure {
        if (step.call == "document") builder.beginDocument();
        else if (step.call == "array") builder.beginArray();
        else if (step.call == "string") builder.putString(string(step.data));
        else if (step.call == "bytes") builder.putBytes(step.data);
        else if (step.call == "bool") builder.putBool(step.number != 0);
        else if (step.call == "address") builder.putAddress(address(bytes20(step.data)));
        else if (step.call == "datetime") builder.putDatetime(int64(step.number));
        else if (step.call == "int32") builder.putInt32(int32(step.number));
        else if (step.call == "int") builder.putInt(step.number);
        else if (step.call == "uint") builder.putUint(uint256(step.number));
        else if (step.call == "fixed") builder.putFixed(step.number, step.decimals);
        else builder.putNull();
    }
}
