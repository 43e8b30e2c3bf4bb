// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Conditions} from "./Conditions.sol";
import {ComplianceOption} from "./IComplianceChecker.sol";

/// @notice Whom a rule's exemptions are about. On a mint it is always the receiver.
enum Subject {
    None,
    Sender,
    Receiver,
    EachParty
}

/// @notice To whom a rule applies.
/// @param exempt Numbers of the investors for whom, as the subject, the rule is skipped.
struct Scope {
    Subject subject;
    Conditions whenSender;
    Conditions whenReceiver;
    uint64[] exempt;
}

/// @notice One use of a regulatory module.
/// @param id The name that a refusal reports.
/// @param checkOn The operations that the rule judges: a mask of `MINT` and `TRANSFER`.
/// @param hookOn The operations that a stateful module is told of.
/// @param scope A deployed `RuleScope`; zero if the rule applies to everybody.
struct Rule {
    string id;
    address module;
    bytes params;
    uint8 checkOn;
    uint8 hookOn;
    address scope;
}

/// @notice Everything that switches when a policy is activated.
/// @param version Above 0. Versions may be skipped or gone back to.
/// @param hash Identifies the compiled policy to whoever mirrors it. The chain does not interpret it.
/// @param checkSpender Whether the caller of `transferFrom` must be eligible too.
/// @param options Each lists its `EligibilityOption` first, then any outside SBTs.
struct Policy {
    uint32 version;
    bytes32 hash;
    bool checkSpender;
    ComplianceOption[] options;
    Rule[] rules;
}
