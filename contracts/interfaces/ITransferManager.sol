// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IComplianceChecker} from "./IComplianceChecker.sol";
import {ITokenBound} from "./ITokenBound.sol";

/// @notice A move as the token puts it to its manager, with the two wallets' balances before it.
/// @param spender The caller of `transferFrom`; otherwise zero.
struct MoveRequest {
    uint8 operation;
    address spender;
    address from;
    address to;
    uint256 amount;
    uint256 fromBalance;
    uint256 toBalance;
}

/// @notice What a token and its registry need of the contract that holds the token's policy.
interface ITransferManager is IComplianceChecker, ITokenBound {
    /// @notice Judges a move as `judge` does and, if nothing refuses it, updates all state that follows moves.
    /// The token calls it before it changes balances; the implementation says which other caller it admits.
    function onMove(MoveRequest calldata request) external returns (uint256 refusals);

    /// @notice Recounts a wallet's investor after its facts or wallets changed. Only the registry may call it.
    function onInvestorChanged(address wallet) external;

    /// @notice Stops counting a wallet of nobody that joins an investor, and reverts if a rule holds it back.
    /// Only the registry may call it.
    function onWalletLinked(address wallet) external;

    /// @notice Every refusal of a move by the policy and the registry, as a mask; see `Refusals`.
    function judge(MoveRequest calldata request) external view returns (uint256 refusals);

    /// @notice Reverts unless this manager can take over from the token's current one without losing a count.
    function requireReady() external view;

    /// @notice Whether the tally is told of every change, as part of the policy or staged for the next.
    function isFollowing(address tally) external view returns (bool);

    /// @notice The id of the policy's rule at `index`; empty if there is none.
    function ruleId(uint256 index) external view returns (string memory);
}
