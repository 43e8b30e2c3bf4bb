// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Move} from "./Move.sol";

/// @notice What a manager does with a module besides asking it.
enum ModuleKind {
    // Nothing.
    Stateless,
    // Tells it of moves: an `IStatefulModule`.
    Stateful,
    // Tells it of every change of a holding or of an investor's group: an `ITally`.
    Tally,
    // Draws down the two wallets' approval when the move is made.
    Approval,
    // Never refuses for it. If it allows the move, an ineligible receiver is admitted and the approval drawn down.
    Waiver
}

/// @notice A rule on a move. The manager applies `on`, `when` and `exempt` before it asks.
interface IRegulatoryModule {
    /// @notice How to treat a rule with these parameters. Read once, when a policy is set.
    function kind(bytes calldata params) external view returns (ModuleKind);

    /// @notice Judges a mint or a transfer. Reverting refuses it.
    /// @param params The rule's parameters, ABI-encoded as the module defines.
    function check(Move calldata move, bytes calldata params) external view returns (bool allowed);
}
