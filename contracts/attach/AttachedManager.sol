// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Program, ProgramRule} from "../compliance/Program.sol";
import {TransferManager} from "../compliance/TransferManager.sol";
import {ModuleKind} from "../interfaces/IRegulatoryModule.sol";
import {IStatefulModule} from "../interfaces/IStatefulModule.sol";
import {ITally} from "../interfaces/ITally.sol";
import {IToken} from "../interfaces/IToken.sol";
import {Move, Party, TRANSFER} from "../interfaces/Move.sol";
import {Records} from "../libraries/Records.sol";
import {Counts, IAdapter} from "./IAdapter.sol";

/// @notice The manager behind an adapter. It differs only in that the token had holders before it, and can move
/// without it.
contract AttachedManager is TransferManager {
    using Records for uint256;

    /// @dev In a rule's `hookOn`: the hook reads neither party's holding.
    uint8 private constant IGNORES_HOLDINGS = 16;

    modifier onlyAdapter() {
        if (msg.sender != address(TOKEN)) revert NotToken(msg.sender);
        _;
    }

    constructor(IToken adapter) TransferManager(adapter) {}

    /// @notice Runs the hooks for a transfer that `judge` has just allowed, if they need no holding and nothing that
    /// only judging finds out. Otherwise it changes nothing and answers false, and `onMove` has to follow.
    function recordPlainTransfer(address from, address to, uint256 amount) external onlyAdapter returns (bool) {
        Program memory program = _loadProgram();
        if (program.tallies.length != 0) return false;
        ProgramRule[] memory rules = program.rules;
        uint256 hooked;
        for (uint256 i; i < rules.length; ++i) {
            ProgramRule memory rule = rules[i];
            if (rule.kind == ModuleKind.Approval || rule.kind == ModuleKind.Waiver) return false;
            if (rule.hookOn & TRANSFER == 0) continue;
            if (rule.hookOn & IGNORES_HOLDINGS == 0 || rule.scope != address(0)) return false;
            hooked |= 1 << i;
        }
        if (hooked == 0 || amount == 0) return true;

        Move memory move;
        (move.operation, move.token, move.amount) = (TRANSFER, address(TOKEN), amount);
        (uint256 fromRecord, uint256 toRecord) = REGISTRY.rawRecordsOf(from, to);
        _identify(move.from, from, fromRecord, 0);
        _identify(move.to, to, toRecord, 0);
        if (move.from.subject == move.to.subject) return true;
        for (uint256 i; hooked >> i != 0; ++i) {
            if ((hooked >> i) & 1 == 1) IStatefulModule(rules[i].module).record(move, rules[i].params);
        }
        return true;
    }

    /// @notice Makes every followed tally forget what it knows.
    function restartTallies() external onlyAdapter {
        address[] memory followed = _loadProgram().tallies;
        for (uint256 i; i < followed.length; ++i) ITally(followed[i]).restart();
    }

    /// @notice Counts a wallet's investor from the balances as they are now.
    function recountWallet(address wallet) external onlyAdapter {
        _recountWallet(_loadProgram().tallies, wallet);
    }

    /// @dev A wallet of nobody that held tokens before is marked as it is counted, so that linking it merges its count.
    function _recount(address[] memory followed, Party memory party) internal override {
        super._recount(followed, party);
        if (party.holding != 0 && party.record.investor() == 0 && !party.record.has(Records.FUNDED)) {
            REGISTRY.markFunded(address(TOKEN), party.wallet);
        }
    }

    /// @dev Nothing can be counted before the token reports its moves. Until then the adapter lets no tally judge.
    function _requireComplete(ITally tally) internal view override {
        if (IAdapter(address(TOKEN)).counts() == Counts.Current) super._requireComplete(tally);
    }
}
