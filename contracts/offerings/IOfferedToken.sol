// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IToken} from "../interfaces/IToken.sol";

/// @notice What an offering needs of the token that it sells.
interface IOfferedToken is IToken {
    /// @notice Creates tokens, if the policy allows it. The last log that it emits is the `Transfer`.
    function mint(address to, uint256 amount) external;

    /// @notice Destroys tokens, and asks no rule. The last log that it emits is the `Transfer`.
    function burn(address from, uint256 amount) external;

    /// @notice Whether the wallet is eligible and not blocked.
    function canSend(address account) external view returns (bool);

    /// @notice Every gate and rule that refuses a move, as a mask; see `Refusals`.
    function refusalsOf(
        uint8 operation,
        address spender,
        address from,
        address to,
        uint256 amount
    ) external view returns (uint256);
}
