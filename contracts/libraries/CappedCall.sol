// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Verdict} from "../interfaces/Conditions.sol";

/// @notice Reads from a contract that is not trusted to answer, to answer well, or to stop.
/// @dev Solidity's `try` catches neither an address without code nor a malformed answer, and copies any amount of
/// return data.
library CappedCall {
    /// @dev The gas that an outside contract (an SBT, an oracle, a feed) gets.
    uint256 internal constant OUTSIDE_GAS = 100_000;

    /// @dev Covers what is spent between the test of the gas left and the callee's start, a cold account included.
    uint256 private constant CALL_OVERHEAD = 5_000;

    /// @notice The transaction has too little gas left to give a callee all that it is due.
    error InsufficientGas(uint256 left, uint256 needed);

    /// @notice Reverts unless a caller with this much gas left can give a callee `gasCap`.
    function requireGas(uint256 left, uint256 gasCap) internal pure {
        // A call passes on at most 63/64 of the gas left.
        uint256 needed = gasCap + gasCap / 63 + CALL_OVERHEAD;
        if (left < needed) revert InsufficientGas(left, needed);
    }

    /// @notice Makes a static call with exactly `gasCap` gas, and keeps at most `maxLength` bytes of the answer.
    /// @dev Reverts rather than give less gas: otherwise a sender could make any callee fail by its gas limit.
    function read(
        address target,
        bytes memory data,
        uint256 gasCap,
        uint256 maxLength
    ) internal view returns (bool success, bytes memory answer) {
        answer = new bytes(maxLength);
        requireGas(gasleft(), gasCap);
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            success := staticcall(gasCap, target, add(data, 32), mload(data), add(answer, 32), maxLength)
            if lt(returndatasize(), maxLength) {
                mstore(answer, returndatasize())
            }
        }
    }

    /// @notice The first word of the answer. `answered` is false if the call failed or returned less than a word.
    function readWord(
        address target,
        bytes memory data,
        uint256 gasCap
    ) internal view returns (bool answered, uint256 word) {
        (bool success, bytes memory answer) = read(target, data, gasCap, 32);
        if (success && answer.length == 32) return (true, uint256(bytes32(answer)));
    }

    /// @notice An outside contract's boolean answer; unknown if it gives anything but 0 or 1.
    function readBool(address target, bytes memory data) internal view returns (Verdict) {
        (bool answered, uint256 word) = readWord(target, data, OUTSIDE_GAS);
        if (!answered || word > 1) return Verdict.Unknown;
        return word == 1 ? Verdict.True : Verdict.False;
    }
}
