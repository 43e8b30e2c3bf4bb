// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule, ModuleKind} from "../../interfaces/IRegulatoryModule.sol";
import {IToken} from "../../interfaces/IToken.sol";
import {Move} from "../../interfaces/Move.sol";

/// @notice `manual-approval`: a live approval of the two wallets covers the amount. It is either required, or as a
/// waiver stands in for the receiver's eligibility.
/// @dev Params: `(bool waiver)`. The approvals are in the token's terms. The manager draws one down, so that this
/// happens once however many rules relied on it.
contract ManualApprovalRule is IRegulatoryModule {
    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata) external view returns (bool) {
        (uint160 allowance, uint40 expiresAt) = IToken(move.token).terms().approvalOf(move.from.wallet, move.to.wallet);
        return block.timestamp < expiresAt && move.amount <= allowance;
    }

    /// @inheritdoc IRegulatoryModule
    function kind(bytes calldata params) external pure returns (ModuleKind) {
        return abi.decode(params, (bool)) ? ModuleKind.Waiver : ModuleKind.Approval;
    }
}
