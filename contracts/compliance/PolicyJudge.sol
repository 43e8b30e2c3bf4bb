// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Verdict} from "../interfaces/Conditions.sol";
import {IComplianceChecker} from "../interfaces/IComplianceChecker.sol";
import {IRegulatoryModule, ModuleKind} from "../interfaces/IRegulatoryModule.sol";
import {ITransferManager, MoveRequest} from "../interfaces/ITransferManager.sol";
import {IVerificationSBT} from "../interfaces/IVerificationSBT.sol";
import {BURN, FORCED, MINT, Move, Party, TRANSFER} from "../interfaces/Move.sol";
import {Scope, Subject} from "../interfaces/Policy.sol";
import {Evaluation} from "../libraries/Evaluation.sol";
import {Records} from "../libraries/Records.sol";
import {Refusals} from "../libraries/Refusals.sol";
import {CheckerBase} from "./CheckerBase.sol";
import {EligibilityOption} from "./EligibilityOption.sol";
import {PolicyStore} from "./PolicyStore.sol";
import {Program, ProgramOption, ProgramRule} from "./Program.sol";

/// @notice The part of a manager that judges a move. Pre-checks and real moves share this one evaluation.
abstract contract PolicyJudge is PolicyStore {
    using Records for uint256;

    /// @notice A verdict, with what the hooks need if the move is then made. In the masks, bit `i` is rule `i`.
    /// @param changesHoldings The amount is above zero and covered, and the parties are not one investor.
    /// @param skipped The rules that `when` or `exempt` kept from applying.
    struct Judgement {
        uint256 refusals;
        bool changesHoldings;
        bool needsApproval;
        uint256 skipped;
        uint256 senderExempt;
        uint256 receiverExempt;
    }

    /// @inheritdoc ITransferManager
    function judge(MoveRequest calldata request) external view returns (uint256 refusals) {
        (Judgement memory judgement, ) = _judge(_loadProgram(), request);
        return judgement.refusals;
    }

    /// @notice Whether the wallet meets an option and is not blocked.
    function isCompliant(address wallet) public view override(CheckerBase, IComplianceChecker) returns (bool) {
        uint256 record = REGISTRY.recordOf(wallet);
        return !record.has(Records.BLOCKED) && _isEligible(_loadProgram(), wallet, record);
    }

    function _judge(
        Program memory program,
        MoveRequest calldata request
    ) internal view returns (Judgement memory judgement, Move memory move) {
        uint8 operation = request.operation;
        if (policyVersion == 0 && operation != BURN) {
            judgement.refusals = Refusals.NO_POLICY;
            return (judgement, move);
        }

        (move.operation, move.token, move.amount) = (operation, address(TOKEN), request.amount);
        (uint256 fromRecord, uint256 toRecord) = REGISTRY.rawRecordsOf(request.from, request.to);
        if (operation != MINT) _identify(move.from, request.from, fromRecord, request.fromBalance);
        if (operation != BURN) _identify(move.to, request.to, toRecord, request.toBalance);
        judgement.refusals = _gates(program, move, request.spender);

        bool covered = operation == MINT || move.amount <= request.fromBalance;
        judgement.changesHoldings = covered && move.amount != 0 && move.from.subject != move.to.subject;
        bool issuerAct = operation & (BURN | FORCED) != 0;
        // Summing over wallets costs a call for each, so it is left out where nothing reads a holding.
        if (judgement.changesHoldings && (issuerAct || program.rules.length != 0 || program.tallies.length != 0)) {
            _sumHolding(move.from);
            _sumHolding(move.to);
            if (!issuerAct) _askRules(program.rules, move, judgement);
        }
    }

    /// @dev Fills in a party, with the wallet's own balance for a holding.
    function _identify(Party memory party, address wallet, uint256 record, uint256 balance) internal pure {
        (party.wallet, party.subject, party.record, party.holding) = (wallet, record.subject(wallet), record, balance);
    }

    /// @dev Widens a party's holding from its wallet to all the wallets of its investor.
    function _sumHolding(Party memory party) internal view {
        if (!party.record.has(Records.HAS_SIBLINGS)) return;
        address[] memory wallets = REGISTRY.siblingsOf(party.record.investor());
        for (uint256 i; i < wallets.length; ++i) {
            if (wallets[i] != party.wallet) party.holding += TOKEN.balanceOf(wallets[i]);
        }
    }

    /// @dev The gates that depend on the registry and the options. The token keeps the others.
    function _gates(Program memory program, Move memory move, address spender) private view returns (uint256 refusals) {
        if (move.operation == BURN) return 0;
        if (move.to.record.has(Records.BLOCKED)) refusals |= Refusals.RECEIVER_BLOCKED;
        if (!_isEligible(program, move.to.wallet, move.to.record)) refusals |= Refusals.RECEIVER_NOT_ELIGIBLE;

        if (move.operation != TRANSFER) return refusals;
        if (move.from.record.has(Records.BLOCKED)) refusals |= Refusals.SENDER_BLOCKED;
        if (!_isEligible(program, move.from.wallet, move.from.record)) refusals |= Refusals.SENDER_NOT_ELIGIBLE;

        if (spender == address(0)) return refusals;
        uint256 record = REGISTRY.recordOf(spender);
        if (record.has(Records.BLOCKED)) refusals |= Refusals.SPENDER_BLOCKED;
        if (checkSpender && !_isEligible(program, spender, record)) refusals |= Refusals.SPENDER_NOT_ELIGIBLE;
    }

    function _isEligible(Program memory program, address wallet, uint256 record) private view returns (bool) {
        for (uint256 i; i < program.options.length; ++i) {
            if (_meets(program.options[i], wallet, record)) return true;
        }
        return false;
    }

    function _meets(ProgramOption memory option, address wallet, uint256 record) private view returns (bool) {
        uint256 barred = Evaluation.barredWord(record, option.barred0, option.barred1, option.barred2, option.barred3);
        if (
            Evaluation.verdictOfParts(record, option.mustSet, option.mustClear, option.minLevel, barred) != Verdict.True
        ) return false;
        for (uint256 i; i < option.sbts.length; ++i) {
            bool valid =
                (option.ownOptions >> i) & 1 == 1
                    ? EligibilityOption(option.sbts[i]).holds(wallet, record)
                    : _isValidOutside(IVerificationSBT(option.sbts[i]), wallet);
            if (!valid) return false;
        }
        return true;
    }

    /// @dev Asks every rule, so that their order cannot change the verdict.
    function _askRules(ProgramRule[] memory rules, Move memory move, Judgement memory judgement) private view {
        for (uint256 i; i < rules.length; ++i) {
            ProgramRule memory rule = rules[i];
            if ((rule.checkOn | rule.hookOn) & move.operation == 0) continue;
            (move.from.exempt, move.to.exempt) = (false, false);
            if (rule.scope != address(0)) {
                bool applies = _applies(_loadScope(rule.scope), move);
                if (move.from.exempt) judgement.senderExempt |= 1 << i;
                if (move.to.exempt) judgement.receiverExempt |= 1 << i;
                if (!applies) {
                    judgement.skipped |= 1 << i;
                    continue;
                }
            }
            if (rule.checkOn & move.operation == 0) continue;

            if (rule.kind != ModuleKind.Waiver) {
                if (!_allows(rule, move)) judgement.refusals |= Refusals.ofRule(i);
                if (rule.kind == ModuleKind.Approval) judgement.needsApproval = true;
            } else if (judgement.refusals & Refusals.RECEIVER_NOT_ELIGIBLE != 0 && _allows(rule, move)) {
                judgement.refusals &= ~Refusals.RECEIVER_NOT_ELIGIBLE;
                judgement.needsApproval = true;
            }
        }
    }

    /// @dev Whether `exempt` and `when` let a rule apply. Marks the exempt parties in the move.
    function _applies(Scope memory scope, Move memory move) private view returns (bool) {
        (Party memory from, Party memory to) = (move.from, move.to);
        for (uint256 i; i < scope.exempt.length; ++i) {
            if (scope.exempt[i] == from.subject) from.exempt = true;
            if (scope.exempt[i] == to.subject) to.exempt = true;
        }
        if (move.operation == MINT) {
            if (to.exempt || !Evaluation.isBlank(scope.whenSender)) return false;
        } else {
            if (scope.subject == Subject.Sender && from.exempt) return false;
            if (scope.subject == Subject.Receiver && to.exempt) return false;
            if (from.exempt && to.exempt) return false;
            if (!Evaluation.matches(scope.whenSender, address(REGISTRY), from.wallet, from.record)) return false;
        }
        return Evaluation.matches(scope.whenReceiver, address(REGISTRY), to.wallet, to.record);
    }

    function _allows(ProgramRule memory rule, Move memory move) private view returns (bool) {
        try IRegulatoryModule(rule.module).check(move, rule.params) returns (bool allowed) {
            return allowed;
        } catch {
            return false;
        }
    }
}
