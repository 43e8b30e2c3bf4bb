// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ITokenBound} from "./ITokenBound.sol";

/// @notice What managers and modules need of a token's lockups, approvals and holder dates.
interface ITokenTerms is ITokenBound {
    /// @notice After the issuer took `taken` tokens from an investor, strikes off its lockups what `holding` no
    /// longer covers, at most `taken`. Only the token's manager may call it.
    function strikeLockups(uint256 subject, uint256 taken, uint256 holding) external;

    /// @notice Lowers an approval's allowance. Only the token's manager may call it.
    function drawApproval(address from, address to, uint256 amount) external;

    /// @notice What an investor's lockups lock now. It may exceed the holding.
    function lockedOf(uint256 subject) external view returns (uint256);

    /// @notice The times from which an investor may send and receive.
    function holderDatesOf(uint256 subject) external view returns (uint40 canSendAfter, uint40 canReceiveAfter);

    /// @notice What is left of the approval for transfers from one wallet to another, and when it ends.
    function approvalOf(address from, address to) external view returns (uint160 allowance, uint40 expiresAt);
}
