// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonUtils} from "../src/BsonUtils.sol";

/// @notice Trees of values from a seed. Names are unique and text is ASCII, with lengths on both sides of a word.
library Samples {
    function fields(uint256 seed, uint256 levels) internal pure returns (BsonUtils.BsonMap[] memory list) {
        list = new BsonUtils.BsonMap[](_roll(seed, 0) % (levels == 3 ? 13 : 4));
        for (uint256 i; i < list.length; ++i) {
            uint256 own = _roll(seed, i + 1);
            list[i] = BsonUtils.BsonMap(
                abi.encodePacked(_text(own % 3 == 0 ? own % 40 : own % 6), uint8(65 + i)), value(own >> 32, levels)
            );
        }
    }

    function value(uint256 seed, uint256 levels) internal pure returns (BsonUtils.BsonValue memory made) {
        bytes memory types = hex"01020202050708090a0d10101213ff0303040f";
        bytes1 typ = made.typ = types[seed % (levels == 1 ? 15 : 19)];
        seed = _roll(seed, 0);
        if (typ == 0x02 || typ == 0x05 || typ == 0x0D || typ == 0x0F) {
            made.v_str = _text(seed % 9 == 0 ? 250 + seed % 10 : seed % 70);
        }
        if (typ == 0x01) made.v_str = abi.encodePacked(uint64(seed));
        if (typ == 0x07) made.v_str = abi.encodePacked(uint96(seed));
        if (typ == 0x13) made.v_str = abi.encodePacked(uint128(seed));
        if (typ == 0x05) made.v_int = int256(seed % 2 * 0x80);
        if (typ == 0x08) made.v_int = int256(seed % 2);
        if (typ == 0x10) made.v_int = int32(int256(seed)) >> (seed >> 251);
        if (typ == 0x09 || typ == 0x12) made.v_int = int64(int256(seed));
        if (typ == 0x03 || typ == 0x0F) made.v_doc.items = fields(seed, levels - 1);
        if (typ == 0x04) made.v_arr.items = new BsonUtils.BsonValue[](seed % 13);
        for (uint256 i; i < made.v_arr.items.length; ++i) {
            made.v_arr.items[i] = value(_roll(seed, i), 1);
        }
    }

    function _text(uint256 length) private pure returns (bytes memory text) {
        text = new bytes(length);
        for (uint256 i; i < length; ++i) {
            text[i] = "x";
        }
    }

    function _roll(uint256 seed, uint256 index) private pure returns (uint256) {
        return uint256(keccak256(abi.encode(seed, index)));
    }
}
