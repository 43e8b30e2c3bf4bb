// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ModuleKind} from "../interfaces/IRegulatoryModule.sol";

// `ProgramCode` relies on the layout of `Program`, `ProgramOption` and `ProgramRule`: the last two have one dynamic
// member, which comes first, and otherwise single words.

/// @notice An option, with the facts of its `EligibilityOption` contracts taken over so that they need no call.
/// The members from `mustSet` on are those of a `FactTest`.
/// @param sbts What is still to be asked.
/// @param ownOptions Bit `i` says that `sbts[i]` is an `EligibilityOption` on the manager's registry.
struct ProgramOption {
    address[] sbts;
    uint256 ownOptions;
    uint256 mustSet;
    uint256 mustClear;
    uint8 minLevel;
    uint256 barred0;
    uint256 barred1;
    uint256 barred2;
    uint256 barred3;
}

/// @notice The part of a rule that every move reads.
struct ProgramRule {
    bytes params;
    address module;
    ModuleKind kind;
    uint8 checkOn;
    uint8 hookOn;
    address scope;
}

/// @notice A policy in the form that a move reads, with one access to the code that stores it.
/// @param tallies Those of the rules and those that are staged, each once.
struct Program {
    ProgramOption[] options;
    ProgramRule[] rules;
    address[] tallies;
}
