// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {TokenRoles} from "../access/TokenRoles.sol";
import {ModuleKind} from "../interfaces/IRegulatoryModule.sol";
import {IStatefulModule} from "../interfaces/IStatefulModule.sol";
import {ITally} from "../interfaces/ITally.sol";
import {IToken} from "../interfaces/IToken.sol";
import {ITransferManager, MoveRequest} from "../interfaces/ITransferManager.sol";
import {BURN, FORCED, MINT, Move, Party, TRANSFER} from "../interfaces/Move.sol";
import {CappedCall} from "../libraries/CappedCall.sol";
import {Records} from "../libraries/Records.sol";
import {PolicyJudge} from "./PolicyJudge.sol";
import {PolicyStore} from "./PolicyStore.sol";
import {Program, ProgramRule} from "./Program.sol";

/// @notice A token's compliance checker: it holds the policy, judges every move, and tells the rules that keep state.
/// @dev It keeps no such state itself, so the token's owner can replace it and lose nothing.
contract TransferManager is PolicyJudge {
    using Records for uint256;

    /// @dev What a hook gets on a burn or a forced transfer. Striking 512 lots fits.
    uint256 private constant SEIZURE_HOOK_GAS = 4_000_000;

    /// @notice The module's hook failed on a burn or a forced transfer from this wallet, which went ahead without it.
    event HookFailed(address indexed module, address indexed from);

    /// @notice Only the token may make this call.
    error NotToken(address caller);
    /// @notice The wallet cannot join an investor while this module locks something of it, such as unreleased lots.
    error WalletHasLockedState(address wallet, address module);

    constructor(IToken token_) PolicyStore(token_) {}

    /// @inheritdoc ITransferManager
    /// @dev The one exception is a burner of the token that redeems; see `_narrowToUsage`. A function of its own for
    /// that would make every transfer dearer.
    function onMove(MoveRequest calldata request) external returns (uint256 refusals) {
        Program memory program = _loadProgram();
        (Judgement memory judgement, Move memory move) = _judge(program, request);
        if (msg.sender != address(TOKEN)) _narrowToUsage(program, judgement, move);
        if (judgement.refusals != 0) return judgement.refusals;
        if (!judgement.changesHoldings) return 0;

        _runHooks(program.rules, move, judgement);
        (Party memory from, Party memory to) = (move.from, move.to);
        if (judgement.needsApproval) TOKEN.terms().drawApproval(from.wallet, to.wallet, move.amount);
        if (move.operation & (BURN | FORCED) != 0) {
            TOKEN.terms().strikeLockups(from.subject, move.amount, from.holding - move.amount);
        }
        if (program.tallies.length != 0) _countMove(program.tallies, move);
        if (to.record.investor() == 0 && move.operation != BURN && !to.record.has(Records.FUNDED)) {
            REGISTRY.markFunded(address(TOKEN), to.wallet);
        }
    }

    /// @notice Counts these wallets' investors in every followed tally, from the token's own balances. Idempotent.
    function seed(address[] calldata wallets) external onlyOperator {
        address[] memory followed = _loadProgram().tallies;
        for (uint256 i; i < wallets.length; ++i) _recountWallet(followed, wallets[i]);
    }

    /// @inheritdoc ITransferManager
    function onInvestorChanged(address wallet) external onlyRegistry {
        _recountWallet(_loadProgram().tallies, wallet);
    }

    /// @inheritdoc ITransferManager
    function onWalletLinked(address wallet) external onlyRegistry {
        Program memory program = _loadProgram();
        Party memory nobody;
        _identify(nobody, wallet, 0, 0);
        for (uint256 i; i < program.rules.length; ++i) {
            ProgramRule memory rule = program.rules[i];
            if (rule.kind == ModuleKind.Stateful && !IStatefulModule(rule.module).allowsLinking(nobody.subject)) {
                revert WalletHasLockedState(wallet, rule.module);
            }
        }
        _recount(program.tallies, nobody);
    }

    /// @dev A burner that has judged a redemption as a transfer to itself has that transfer use up what it would, such
    /// as volume and an approval. No tokens arrive, so nobody is counted; the burn that follows counts the holder.
    function _narrowToUsage(Program memory program, Judgement memory judgement, Move memory move) private view {
        bool isBurner = hasRole(TokenRoles.inToken(TokenRoles.BURNER, address(TOKEN)), msg.sender);
        if (!isBurner || move.operation != TRANSFER || move.to.wallet != msg.sender) revert NotToken(msg.sender);
        judgement.refusals = 0;
        delete program.tallies;
        move.to.record |= Records.FUNDED;
    }

    function _runHooks(ProgramRule[] memory rules, Move memory move, Judgement memory judgement) private {
        for (uint256 i; i < rules.length; ++i) {
            ProgramRule memory rule = rules[i];
            if (rule.hookOn & move.operation == 0 || (judgement.skipped >> i) & 1 == 1) continue;
            move.from.exempt = (judgement.senderExempt >> i) & 1 == 1;
            move.to.exempt = (judgement.receiverExempt >> i) & 1 == 1;
            if (move.operation & (BURN | FORCED) != 0) _recordSeizure(rule, move);
            else IStatefulModule(rule.module).record(move, rule.params);
        }
    }

    /// @dev No rule may stop a burn or a forced transfer, not even by reverting. But a hook is passed over only if it
    /// had all its gas: otherwise estimating the gas would find the cheaper way of starving it.
    function _recordSeizure(ProgramRule memory rule, Move memory move) private {
        uint256 gasBefore = gasleft();
        try IStatefulModule(rule.module).record{gas: SEIZURE_HOOK_GAS}(move, rule.params) {
            return;
        } catch {
            CappedCall.requireGas(gasBefore, SEIZURE_HOOK_GAS);
            emit HookFailed(rule.module, move.from.wallet);
        }
    }

    /// @dev Leaves the parties of the move with their holdings after it.
    function _countMove(address[] memory followed, Move memory move) private {
        if (move.operation != MINT) {
            move.from.holding -= move.amount;
            _recount(followed, move.from);
        }
        if (move.operation != BURN) {
            move.to.holding += move.amount;
            _recount(followed, move.to);
        }
    }

    function _recountWallet(address[] memory followed, address wallet) internal {
        if (followed.length == 0) return;
        (uint256 record, ) = REGISTRY.rawRecordsOf(wallet, wallet);
        // A lost wallet holds nothing, and its copy of the facts may be out of date.
        if (record.has(Records.LOST)) return;
        Party memory party;
        _identify(party, wallet, record, TOKEN.balanceOf(wallet));
        _sumHolding(party);
        _recount(followed, party);
    }

    function _recount(address[] memory followed, Party memory party) internal virtual {
        for (uint256 i; i < followed.length; ++i)
            ITally(followed[i]).recount(party.subject, party.record, party.holding);
    }
}
