// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice A contract that serves one token.
interface ITokenBound {
    /// @notice The token that this contract serves.
    function token() external view returns (address);
}
