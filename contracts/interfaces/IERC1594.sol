// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice The two pre-checks of ERC-1594. `status` is from the ERC-1400 table; 0x51 is success.
interface IERC1594Checks {
    /// @notice Whether the caller's `transfer` would pass. `reason` is the gate's name or the rule's id, cut to fit.
    function canTransfer(
        address to,
        uint256 value,
        bytes calldata data
    ) external view returns (bool allowed, bytes1 status, bytes32 reason);

    /// @notice Whether the caller's `transferFrom` would pass, allowance included.
    function canTransferFrom(
        address from,
        address to,
        uint256 value,
        bytes calldata data
    ) external view returns (bool allowed, bytes1 status, bytes32 reason);
}
