// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonField, BsonReader} from "./BsonReader.sol";
import {BsonWriter} from "./BsonWriter.sol";

/// @notice A value of any type, as a schema's `any` gives it. Unlike a `BsonField`, it can be stored and returned.
struct BsonAny {
    /// A document whose one field, which has no name, is the value.
    bytes holder;
}

using {field} for BsonAny global;

/// @notice The value, to be read with `BsonReader`: `order.extra.field().asDocument().getInt("n")`.
function field(BsonAny memory value) pure returns (BsonField) {
    return BsonReader.open(value.holder).get("");
}

/// @notice A copy of a field's value, for a struct that is to be encoded.
function toBsonAny(BsonField value) pure returns (BsonAny memory) {
    return BsonAny(BsonWriter.begin().putField("", value).finish());
}
