// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {BsonMemory} from "../internal/BsonMemory.sol";
import {BsonScan} from "../internal/BsonScan.sol";
import {BSON_LOW_BITS} from "../internal/BsonSpec.sol";
import {BsonBlanks} from "./BsonBlanks.sol";
import {BsonContext} from "./BsonContext.sol";
import {BSON_OPTIONAL, BsonTable} from "./BsonTable.sol";
import {BsonTableReader} from "./BsonTableReader.sol";

/// @notice What the unrolled readers of `evm-bson generate --fast` call.
/// @dev Such a reader takes only the form that our encoders write. It gathers every surprise in one word, `flaws`, and
/// if that is not zero in the end, its work is thrown away and the table reads the payload. So it refuses nothing.
///
/// It does not check bounds field by field. Positions only grow, by under 300 bytes a field, and each document must
/// end just where its length says, so whatever lies past the payload can only add a flaw.
library BsonFast {
    /// @dev Where a payload starts, or zero if it is not exactly one document's frame.
    function open(bytes memory data) internal pure returns (uint256) {
        return BsonScan.frameFault(data) == 0 ? BsonMemory.dataOf(data) : 0;
    }

    /// @dev Has the table read one field that is not unrolled. Returns the position after it, and any flaw.
    function member(BsonContext context, uint256 head, uint256 row, uint256 value, uint256 ptr, uint256 last)
        internal
        pure
        returns (uint256 next, uint256 flaws)
    {
        if (ptr > last) return (ptr, 1);
        if (ptr != last) {
            uint256 payload;
            (payload, next) = BsonScan.step(ptr, last, BSON_LOW_BITS);
            if (next > last) return (ptr, 1);
            unchecked {
                if (BsonTable.find(head, ptr + 1, payload - ptr - 2) == row) {
                    next = BsonTableReader.readMember(context, row, value, ptr, last);
                    return next > last ? (ptr, 1) : (next, 0);
                }
            }
        }
        BsonMemory.store(value + BsonTable.offsetOf(row), BsonBlanks.create(context, row));
        return (ptr, ~BsonTable.flagsOf(row) & BSON_OPTIONAL);
    }
}
