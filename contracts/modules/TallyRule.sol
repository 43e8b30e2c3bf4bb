// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {TokenBound} from "../access/TokenBound.sol";
import {FactTest, Verdict} from "../interfaces/Conditions.sol";
import {IRegulatoryModule, ModuleKind} from "../interfaces/IRegulatoryModule.sol";
import {ITally} from "../interfaces/ITally.sol";
import {IToken} from "../interfaces/IToken.sol";
import {MINT, Move} from "../interfaces/Move.sol";
import {Evaluation} from "../libraries/Evaluation.sol";
import {Records} from "../libraries/Records.sol";

/// @notice The base of a rule that counts the holders of a group and what they hold.
/// @dev It stores the group and the holding that each investor was counted with, so that leaving undoes exactly what
/// entering did. Each entry is either current or missing, so the tally is complete when their sum is the supply.
abstract contract TallyRule is ITally, TokenBound {
    struct Entry {
        uint16 group;
        uint160 holding;
    }

    struct Totals {
        uint64 holders;
        uint192 held;
    }

    /// @dev The group of those whom `among` does not match. It has no totals.
    uint16 internal constant OUTSIDE = 0;

    // The fields of `among`, which as a struct could not be immutable.
    uint256 private immutable MUST_SET;
    uint256 private immutable MUST_CLEAR;
    uint256 private immutable BARRED_0;
    uint256 private immutable BARRED_1;
    uint256 private immutable BARRED_2;
    uint256 private immutable BARRED_3;
    bool private immutable PER_COUNTRY;

    /// @dev A restart begins a new run, which leaves the entries of the last one behind.
    uint64 private _run;
    uint192 private _seen;
    mapping(uint64 run => mapping(uint256 subject => Entry)) private _entries;
    mapping(uint64 run => mapping(uint16 group => Totals)) private _totals;

    /// @notice `among` tests a fact whose change causes no recount, such as the KYC level, which ends by the clock.
    error InvalidGroup();

    constructor(IToken token_, FactTest memory among, bool perCountry) TokenBound(token_) {
        if (among.minLevel != 0 || (among.mustSet | among.mustClear) & ~Records.GROUP_FACTS != 0) revert InvalidGroup();
        (MUST_SET, MUST_CLEAR, PER_COUNTRY) = (among.mustSet, among.mustClear, perCountry);
        uint256[4] memory barred = among.barredCountries;
        (BARRED_0, BARRED_1, BARRED_2, BARRED_3) = (barred[0], barred[1], barred[2], barred[3]);
    }

    /// @inheritdoc ITally
    function recount(uint256 subject, uint256 record, uint256 holding) external onlyManager {
        Entry storage entry = _entries[_run][subject];
        (uint16 oldGroup, uint160 oldHolding) = (entry.group, entry.holding);
        // The supply limit keeps a holding within 160 bits.
        (uint16 newGroup, uint160 newHolding) = (holding == 0 ? OUTSIDE : groupOf(record), uint160(holding));

        if (oldGroup != OUTSIDE) {
            Totals storage totals = _totals[_run][oldGroup];
            (totals.holders, totals.held) = (totals.holders - 1, totals.held - oldHolding);
        }
        if (newGroup != OUTSIDE) {
            Totals storage totals = _totals[_run][newGroup];
            (totals.holders, totals.held) = (totals.holders + 1, totals.held + newHolding);
        }
        (entry.group, entry.holding) = (newGroup, newHolding);
        _seen = _seen - oldHolding + newHolding;
    }

    /// @inheritdoc ITally
    function restart() external onlyManager {
        (_run, _seen) = (_run + 1, 0);
    }

    /// @inheritdoc ITally
    function seen() external view returns (uint256) {
        return _seen;
    }

    /// @inheritdoc ITally
    function isComplete() external view returns (bool) {
        return _seen == TOKEN.totalSupply();
    }

    /// @inheritdoc IRegulatoryModule
    function kind(bytes calldata) external pure returns (ModuleKind) {
        return ModuleKind.Tally;
    }

    /// @notice The group of an investor with this record: 0 outside `among`, otherwise 1, plus the country's number
    /// if the tally counts per country.
    function groupOf(uint256 record) public view returns (uint16) {
        uint256 barred = Evaluation.barredWord(record, BARRED_0, BARRED_1, BARRED_2, BARRED_3);
        if (Evaluation.verdictOfParts(record, MUST_SET, MUST_CLEAR, 0, barred) == Verdict.False) return OUTSIDE;
        return PER_COUNTRY ? uint16(Records.country(record)) + 1 : 1;
    }

    /// @notice How many holders a group has, and what they hold together.
    function totalsOf(uint16 group) public view returns (uint256 holders, uint256 held) {
        Totals storage totals = _totals[_run][group];
        return (totals.holders, totals.held);
    }

    /// @dev The group that gains a holder by the move, if any.
    function _groupEntered(Move calldata move) internal view returns (uint16) {
        return move.to.holding == 0 ? groupOf(move.to.record) : OUTSIDE;
    }

    /// @dev The group that loses a holder by the move, if any.
    function _groupLeft(Move calldata move) internal view returns (uint16) {
        return move.operation != MINT && move.from.holding == move.amount ? groupOf(move.from.record) : OUTSIDE;
    }
}
