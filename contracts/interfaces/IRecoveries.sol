// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice What an issuer's registry remembers of its recoveries.
interface IRecoveries {
    /// @notice The wallet that took a lost one's place, which may have been lost in turn. Zero for any other wallet.
    function replacementWalletFor(address lost) external view returns (address);
}
