// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice A sanctions list on chain, in the form of Chainalysis's oracle.
interface ISanctionsOracle {
    /// @notice Whether the wallet is on the list.
    function isSanctioned(address wallet) external view returns (bool);
}
