// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice ERC-1404: a code and a message for a restricted transfer.
interface IERC1404 {
    /// @notice 0 if the transfer would pass, otherwise the code of a refusal. From address zero it is a mint.
    function detectTransferRestriction(address from, address to, uint256 value) external view returns (uint8);

    /// @notice What a code means.
    function messageForTransferRestriction(uint8 code) external view returns (string memory);
}

/// @notice The optional part of ERC-1404 for `transferFrom`.
interface IERC1404Spender {
    /// @notice As `detectTransferRestriction`, with the spender judged too. The allowance is not looked at.
    function detectTransferRestrictionFrom(
        address spender,
        address from,
        address to,
        uint256 value
    ) external view returns (uint8);
}
