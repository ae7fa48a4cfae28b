// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// @notice What the tests share: assertions, dirty memory, and calls that may revert.
abstract contract Harness {
    error NotEqual(bytes actual, bytes expected);

    /// @dev Fills free memory and scratch space with junk first, and checks afterwards that the zero slot is
    /// still zero.
    modifier inDirtyMemory() {
        _soil();
        _;
        _checkMemory();
    }

    function _same(bytes memory actual, bytes memory expected) internal pure {
        if (keccak256(actual) != keccak256(expected)) revert NotEqual(actual, expected);
    }

    function _same(uint256 actual, uint256 expected) internal pure {
        _same(abi.encode(actual), abi.encode(expected));
    }

    /// @dev Whether a call to this contract succeeded, then what it returned or reverted with.
    function _outcome(bytes memory call) internal view returns (bytes memory) {
        (bool success, bytes memory data) = address(this).staticcall(call);
        return abi.encodePacked(success, data);
    }

    function _reverts(bytes memory call, bytes4 selector, uint256 offset) internal view {
        _same(_outcome(call), abi.encodePacked(false, selector, offset));
    }

    function _soil() internal pure {
        assembly ("memory-safe") {
            let free := mload(0x40)
            mstore(0, not(0))
            mstore(32, not(0))
            mstore(free, not(0))
            for { let size := 32 } lt(size, 0x8000) { size := add(size, size) } { mcopy(add(free, size), free, size) }
        }
    }

    function _checkMemory() private pure {
        uint256 flaw;
        assembly ("memory-safe") {
            flaw := mload(0x60)
        }
        _same(flaw, 0);
    }
}
