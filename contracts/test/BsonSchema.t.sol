// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonWriter} from "../src/BsonWriter.sol";
import {IBsonErrors} from "../src/IBsonErrors.sol";
import {BsonInput, BsonInputs} from "../src/schema/BsonInput.sol";
import {BsonOutput} from "../src/schema/BsonOutput.sol";
import {BsonUsual} from "../src/schema/BsonUsual.sol";
import {Harness} from "./Harness.sol";

/// @notice The routines of generated code, where random payloads do not reach.
contract BsonSchemaTest is Harness {
    function test_AStringNeedsItsOwnTerminatorWhateverFollows() public pure inDirtyMemory {
        assert(_isSoundString(hex"03000000c3a900000000"));
        assert(!_isSoundString(hex"03000000c3a901000000"));
    }

    function test_AnAmountOfTooManyDigitsIsInexact() public view inDirtyMemory {
        _reverts(abi.encodeCall(this.writeAmount, (10 ** 34 + 1)), IBsonErrors.Inexact.selector, 0);
    }

    function writeAmount(int256 units) external pure {
        BsonOutput.putAmount(BsonWriter.begin(), "v", units, 2);
    }

    function _isSoundString(bytes memory data) private pure returns (bool) {
        BsonInput input = BsonInputs.openMemory(data);
        BsonUsual.checkStrings(input.start() + 4, input);
        return input.isValid(input.end());
    }
}
