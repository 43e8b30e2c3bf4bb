// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Conditions, FactTest} from "../interfaces/Conditions.sol";
import {ModuleKind} from "../interfaces/IRegulatoryModule.sol";
import {Subject} from "../interfaces/Policy.sol";

/// @notice An option, with the facts of its `EligibilityOption` contracts taken over so that they need no call.
/// @param sbts What is still to be asked.
/// @param ownOptions Bit `i` says that `sbts[i]` is an `EligibilityOption` on the manager's registry.
struct ProgramOption {
    FactTest facts;
    address[] sbts;
    uint256 ownOptions;
}

/// @notice The part of a rule that every move reads.
/// @param scope Where its `Scope` is stored; zero if it applies to everybody.
struct ProgramRule {
    address module;
    ModuleKind kind;
    uint8 checkOn;
    uint8 hookOn;
    address scope;
    bytes params;
}

/// @notice To whom a rule applies.
struct Scope {
    Subject subject;
    Conditions whenSender;
    Conditions whenReceiver;
    uint64[] exempt;
}

/// @notice A policy in the form that a move reads, with one access to the code that stores it.
/// @param tallies Those of the rules and those that are staged, each once.
struct Program {
    ProgramOption[] options;
    ProgramRule[] rules;
    address[] tallies;
}
