// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonDoc, BsonField, BsonReader} from "../BsonReader.sol";
import {IBsonErrors} from "../IBsonErrors.sol";
import {BsonMemory} from "./BsonMemory.sol";
import {BSON_MAX_SIZE} from "./BsonSpec.sol";

/// @notice Puts one element in the place of another, and corrects the lengths around it.
library BsonPatch {
    function replaceOne(bytes memory document, string[] memory parents, BsonField replacement)
        internal
        pure
        returns (bytes memory result)
    {
        uint256 base = BsonMemory.dataOf(document);
        // Where each enclosing length prefix is. The last stays zero: the top document's.
        uint256[] memory prefixes = new uint256[](parents.length + 1);
        BsonDoc doc = BsonReader.open(document);
        for (uint256 i; i < parents.length; ++i) {
            BsonField parent = doc.get(parents[i]);
            (, uint256 payload,) = span(parent);
            (doc, prefixes[i]) = (parent.asDocument(), payload - base);
        }
        result = _splice(document, doc.get(replacement.name()), replacement);
        if (result.length > BSON_MAX_SIZE) revert IBsonErrors.TooLarge(0);
        for (uint256 i; i < prefixes.length; ++i) {
            uint256 ptr = BsonMemory.dataOf(result) + prefixes[i];
            BsonMemory.storeInt32(ptr, uint256(BsonMemory.int32At(ptr)) + result.length - document.length);
        }
    }

    function _splice(bytes memory document, BsonField old, BsonField replacement) private pure returns (bytes memory) {
        uint256 base = BsonMemory.dataOf(document);
        (uint256 start,, uint256 next) = span(old);
        bytes memory head = BsonMemory.copy(base, start);
        bytes memory tail = BsonMemory.copy(next, base + document.length);
        (start,, next) = span(replacement);
        return bytes.concat(head, BsonMemory.copy(start, next), tail);
    }

    /// @dev The layout of a field is described in `BsonReader`.
    function span(BsonField field) internal pure returns (uint256 start, uint256 payload, uint256 next) {
        uint256 bits = BsonField.unwrap(field);
        return (uint32(bits), uint32(bits >> 32), uint32(bits >> 64));
    }
}
