// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice The pre-check of Polymath's ST-20.
interface IST20 {
    /// @notice Whether the transfer would pass. From address zero it is a mint.
    function verifyTransfer(address from, address to, uint256 amount) external view returns (bool);
}
