// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice ERC-5192: ERC-721 tokens that are bound to their holder.
interface IERC5192 {
    /// @notice The token can no longer be transferred.
    event Locked(uint256 tokenId);
    /// @notice The token can be transferred again.
    event Unlocked(uint256 tokenId);

    /// @notice Whether every transfer of the token reverts. Reverts for a token that does not exist.
    function locked(uint256 tokenId) external view returns (bool);
}
