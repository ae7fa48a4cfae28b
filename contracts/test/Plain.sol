// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonUtils} from "../src/BsonUtils.sol";

/// @notice Slow, obvious twins of the assembly routines. They work a byte at a time and share no code with them.
library Plain {
    function littleEndian(uint256 value, uint256 size) internal pure returns (bytes memory data) {
        data = new bytes(size);
        for (uint256 i; i < size; ++i) {
            data[i] = bytes1(uint8(value >> (8 * i)));
        }
    }

    function slice(bytes memory data, uint256 start, uint256 end) internal pure returns (bytes memory part) {
        part = new bytes(end - start);
        for (uint256 i; i < part.length; ++i) {
            part[i] = data[start + i];
        }
    }

    function digits(uint256 value) internal pure returns (bytes memory) {
        bytes memory last = abi.encodePacked(uint8(48 + value % 10));
        return value < 10 ? last : bytes.concat(digits(value / 10), last);
    }

    function firstZero(bytes memory data) internal pure returns (uint256 index) {
        while (index < data.length && data[index] != 0) ++index;
    }

    /// @dev Decodes each code point, where the routine under test compares ranges of bytes.
    function firstInvalidUtf8(bytes memory text) internal pure returns (uint256 index) {
        while (index < text.length) {
            uint256 point = uint8(text[index]);
            uint256 size =
                point < 0x80 ? 1 : point < 0xC0 ? 0 : point < 0xE0 ? 2 : point < 0xF0 ? 3 : point < 0xF8 ? 4 : 0;
            if (size == 0 || index + size > text.length) return index;
            if (size > 1) point %= 2 ** (7 - size);
            for (uint256 i = 1; i < size; ++i) {
                if (text[index + i] & 0xC0 != 0x80) return index;
                point = point << 6 | uint8(text[index + i] & 0x3F);
            }
            uint256 shortest = point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
            if (size != shortest || point > 0x10FFFF || (point >= 0xD800 && point < 0xE000)) return index;
            index += size;
        }
    }

    function document(BsonUtils.BsonMap[] memory fields) internal pure returns (bytes memory body) {
        for (uint256 i; i < fields.length; ++i) {
            body = bytes.concat(body, element(fields[i].name, fields[i].value));
        }
        return _framed(body);
    }

    function element(bytes memory name, BsonUtils.BsonValue memory value) internal pure returns (bytes memory) {
        return bytes.concat(value.typ, name, hex"00", _payload(value));
    }

    function _payload(BsonUtils.BsonValue memory value) private pure returns (bytes memory body) {
        bytes1 typ = value.typ;
        if (typ == 0x02 || typ == 0x0D) return _string(value.v_str);
        if (typ == 0x03) return document(value.v_doc.items);
        if (typ == 0x05) {
            return bytes.concat(littleEndian(value.v_str.length, 4), littleEndian(uint256(value.v_int), 1), value.v_str);
        }
        if (typ == 0x08) return littleEndian(uint256(value.v_int), 1);
        if (typ == 0x10) return littleEndian(uint256(value.v_int), 4);
        if (typ == 0x09 || typ == 0x12) return littleEndian(uint256(value.v_int), 8);
        if (typ == 0x0F) {
            body = bytes.concat(_string(value.v_str), document(value.v_doc.items));
            return bytes.concat(littleEndian(body.length + 4, 4), body);
        }
        if (typ != 0x04) return value.v_str;
        for (uint256 i; i < value.v_arr.items.length; ++i) {
            body = bytes.concat(body, element(digits(i), value.v_arr.items[i]));
        }
        return _framed(body);
    }

    function _string(bytes memory text) private pure returns (bytes memory) {
        return bytes.concat(littleEndian(text.length + 1, 4), text, hex"00");
    }

    function _framed(bytes memory body) private pure returns (bytes memory) {
        return bytes.concat(littleEndian(body.length + 5, 4), body, hex"00");
    }
}
