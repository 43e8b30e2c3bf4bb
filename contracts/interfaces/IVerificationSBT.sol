// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice The one function of a verification soulbound token that a compliance checker calls.
interface IVerificationSBT {
    /// @notice Whether the wallet holds a valid verification now.
    function isVerificationSBTValid(address wallet) external view returns (bool);
}
