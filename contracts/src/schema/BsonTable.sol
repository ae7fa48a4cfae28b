// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonMemory} from "../internal/BsonMemory.sol";

// Generated files import this name, so one that was made for another format of table does not compile.
bool constant BSON_TABLE_FORMAT_1_OR_RUN_EVM_BSON_GENERATE_AGAIN = true;

// A table is a row for the top type, then a block for each type, then a pool of what does not fit a word. Positions
// in it count from the word that names them, and always lead forward. `crates/evm-bson-schema` writes it.
//
// A row is one word, for a field, an item, a member or a choice:
//
// | Bytes  | Hold                                                                                              |
// | ------ | ------------------------------------------------------------------------------------------------- |
// | 0      | The type byte that the value is usually written with                                              |
// | 1-18   | The name and zeros; or, for a name past 17 bytes, the start of its keccak-256                     |
// | 19     | The size of the type byte, the name and its terminator; zero for a long name                      |
// | 20     | The usual form of its value, or zero                                                              |
// | 21     | The kind                                                                                          |
// | 22     | Flags                                                                                             |
// | 23     | An amount's scale, the size of a `bytesN`, 1 for an integer of the narrowest type, or see form 5  |
// | 24, 25 | The position of a long name, after two bytes of length, and of the default, as a nameless element |
// | 26, 27 | The position of its block                                                                         |
// | 28, 29 | The position of its limits: a size in one byte, then the least value and the span, in that size   |
// | 30, 31 | Where the value lies in its struct                                                                |
//
// Limits of size zero allow any int256 that is not negative.
//
// A block is a head, then its rows in the written order. Bytes 4 to 22 of a head are zero, so it matches no element:
//
// | Bytes  | Hold                                                                                              |
// | ------ | ------------------------------------------------------------------------------------------------- |
// | 0-3    | While a payload is read, the address of the blank that absent values share                        |
// | 23     | 1 if unknown fields are dropped. For items, the fewest bytes that one takes in its usual form     |
// | 24, 25 | How many rows follow                                                                              |
// | 26, 27 | The position of its index: a hash table of the positions of rows, two bytes each                  |
// | 28, 29 | How many slots that index has                                                                     |
// | 30, 31 | The size of its struct                                                                            |
//
// A choice's row has the value's bytes in the place of a name. The first row of a union or of versions is for the enum.

uint256 constant BSON_ROW_HEAD_SIZE = 19;
uint256 constant BSON_ROW_FORM = 20;
uint256 constant BSON_ROW_KIND = 21;
uint256 constant BSON_ROW_FLAGS = 22;
uint256 constant BSON_ROW_PARAMETER = 23;
uint256 constant BSON_LONGEST_KEY = 17;

// The usual forms, which the loop of `BsonUsualReader` takes. Assembly names them by number.
//
// | Form | Is                                                                                       |
// | ---- | ---------------------------------------------------------------------------------------- |
// | 1    | A string of up to 254 bytes                                                              |
// | 2    | A decimal with just its scale of decimals, no sign, and a coefficient below 2^64         |
// | 3    | An int32 that is not negative                                                            |
// | 4    | A document, up to three levels high, whose fields all have a usual form                  |
// | 5    | An int64 or a datetime that is not negative, and has at most 63 bits less its parameter  |
// | 6    | An address                                                                               |
// | 7    | An array, up to three levels high, of items that have a usual form and are never null    |

// A struct holds the kinds up to `BYTES` by their address, and those up to `VERSIONS` are structs themselves.
uint256 constant BSON_KIND_DOCUMENT = 1;
uint256 constant BSON_KIND_UNION = 2;
uint256 constant BSON_KIND_VERSIONS = 3;
uint256 constant BSON_KIND_ANY = 4;
uint256 constant BSON_KIND_ARRAY = 5;
uint256 constant BSON_KIND_TEXT = 6;
uint256 constant BSON_KIND_BYTES = 7;
uint256 constant BSON_KIND_CHOICE = 8;
uint256 constant BSON_KIND_INT = 9;
uint256 constant BSON_KIND_UINT = 10;
uint256 constant BSON_KIND_AMOUNT = 11;
uint256 constant BSON_KIND_BOOL = 12;
uint256 constant BSON_KIND_DATE = 13;
uint256 constant BSON_KIND_OBJECT_ID = 14;
uint256 constant BSON_KIND_ADDRESS = 15;
uint256 constant BSON_KIND_FIXED_BYTES = 16;
uint256 constant BSON_KIND_UUID = 17;
// Rows in the pool, for names that are no field's own. A former name's parameter is the index of its field.
uint256 constant BSON_KIND_FORMER = 18;
uint256 constant BSON_KIND_IGNORED = 19;
uint256 constant BSON_KIND_REFUSED = 20;

uint256 constant BSON_OPTIONAL = 0x01;
uint256 constant BSON_NULLABLE = 0x02;
uint256 constant BSON_DEFAULTED = 0x04;
// A retired field and a literal have no member. They are read into a spare word after their struct's last.
uint256 constant BSON_RETIRED = 0x08;
uint256 constant BSON_LITERAL = 0x10;
// The word before the value is its `has` flag. This bit is also the distance to that word.
uint256 constant BSON_FLAGGED = 0x20;
// A value in its usual form, such as any number or length up to 254, can still be outside its limits.
uint256 constant BSON_LIMITED = 0x40;
// Inside this array, absent structs share their blanks.
uint256 constant BSON_SHARING = 0x80;
// How far the flags lie from the end of a row.
uint256 constant BSON_FLAGS_SHIFT = 72;
// Both of the flags that add a step to a usual form, where they lie in a row.
uint256 constant BSON_ROW_EXTRAS = 0x60000000000000000000;

/// @notice Reads a table. `row` and `head` are the addresses of such words.
/// @dev The optimizer copies a function into its callers only if it is very short and calls no other, so the short
/// ones here load memory themselves. Addresses are below 2^32, so no sum overflows.
library BsonTable {
    function kindOf(uint256 row) internal pure returns (uint256 kind) {
        assembly ("memory-safe") {
            kind := byte(BSON_ROW_KIND, mload(row))
        }
    }

    function flagsOf(uint256 row) internal pure returns (uint256 flags) {
        assembly ("memory-safe") {
            flags := byte(BSON_ROW_FLAGS, mload(row))
        }
    }

    function hasUsualForm(uint256 row) internal pure returns (bool has) {
        assembly ("memory-safe") {
            has := gt(byte(BSON_ROW_FORM, mload(row)), 0)
        }
    }

    function parameterOf(uint256 row) internal pure returns (uint256 parameter) {
        assembly ("memory-safe") {
            parameter := byte(BSON_ROW_PARAMETER, mload(row))
        }
    }

    /// @dev Of a row, where its value lies in its struct. Of a head, the size of that struct.
    function offsetOf(uint256 row) internal pure returns (uint256 offset) {
        assembly ("memory-safe") {
            offset := and(mload(row), 0xffff)
        }
    }

    function blockOf(uint256 row) internal pure returns (uint256 head) {
        assembly ("memory-safe") {
            head := add(row, shr(240, mload(add(row, 26))))
        }
    }

    function countOf(uint256 head) internal pure returns (uint256 count) {
        assembly ("memory-safe") {
            count := shr(240, mload(add(head, 24)))
        }
    }

    /// @dev The address of the last row of a block.
    function lastOf(uint256 head) internal pure returns (uint256 row) {
        assembly ("memory-safe") {
            row := add(head, shl(5, shr(240, mload(add(head, 24)))))
        }
    }

    /// @dev A new struct for a block, full of zeros.
    function allocate(uint256 head) internal pure returns (uint256 value) {
        assembly ("memory-safe") {
            let size := and(mload(head), 0xffff)
            value := mload(0x40)
            mstore(0x40, add(value, size))
            // What lies past the end of calldata is zeros.
            calldatacopy(value, calldatasize(), size)
        }
    }

    /// @dev The least number, or length, that a row allows, and how far above it the greatest is.
    function limitsOf(uint256 row) internal pure returns (uint256 least, uint256 span) {
        assembly ("memory-safe") {
            span := not(0)
            let limits := shr(240, mload(add(row, 28)))
            if limits {
                limits := add(row, limits)
                let size := byte(0, mload(limits))
                span := shr(1, span)
                if size {
                    least := sar(sub(256, shl(3, size)), mload(add(limits, 1)))
                    span := shr(sub(256, shl(3, size)), mload(add(add(limits, 1), size)))
                }
            }
        }
    }

    function allows(uint256 row, uint256 number) internal pure returns (bool) {
        (uint256 least, uint256 span) = limitsOf(row);
        // Below the least value, the difference wraps to more than any span.
        unchecked {
            return number - least <= span;
        }
    }

    /// @dev The row of a block that has the `size` bytes at `start` for its name, or zero.
    function find(uint256 head, uint256 start, uint256 size) internal pure returns (uint256 row) {
        assembly ("memory-safe") {
            // Bytes 1 to 19 of the row that is sought.
            let key := or(shr(104, and(mload(start), not(shr(shl(3, size), not(0))))), add(size, 2))
            if gt(size, BSON_LONGEST_KEY) { key := shl(8, shr(112, keccak256(start, size))) }
            let slots := shr(240, mload(add(head, 28)))
            // The index ends with an empty slot, so the search needs neither a bound nor to wrap round.
            let slot := add(add(head, shr(240, mload(add(head, 26)))), shl(1, mod(key, slots)))
            for {} 1 { slot := add(slot, 2) } {
                row := shr(240, mload(slot))
                if iszero(row) { break }
                row := add(head, row)
                if eq(shr(104, mload(add(row, 1))), key) { break }
            }
        }
    }

    /// @dev Where the bytes of a row's name start and end.
    function nameOf(uint256 row) internal pure returns (uint256 start, uint256 end) {
        unchecked {
            uint256 size = BsonMemory.byteAt(row + BSON_ROW_HEAD_SIZE);
            if (size != 0) return (row + 1, row + size - 1);
            end = defaultOf(row);
            start = row + (BsonMemory.load(row + 24) >> 240) + 2;
        }
    }

    /// @dev The address of a row's default, which follows its long name.
    function defaultOf(uint256 row) internal pure returns (uint256 element) {
        assembly ("memory-safe") {
            let name := add(row, shr(240, mload(add(row, 24))))
            element := add(add(name, 2), shr(240, mload(name)))
        }
    }

    /// @dev The address of a new string with a row's name.
    function copyName(uint256 row) internal pure returns (uint256) {
        (uint256 start, uint256 end) = nameOf(row);
        return BsonMemory.addressOf(BsonMemory.copy(start, end));
    }
}
