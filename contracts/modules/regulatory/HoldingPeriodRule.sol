// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {FactTest, Verdict} from "../../interfaces/Conditions.sol";
import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {IStatefulModule} from "../../interfaces/IStatefulModule.sol";
import {IToken} from "../../interfaces/IToken.sol";
import {BURN, FORCED, MINT, Move} from "../../interfaces/Move.sol";
import {Evaluation} from "../../libraries/Evaluation.sol";
import {StatefulRule} from "../StatefulRule.sol";

/// @notice `holding-period`: each mint makes a lot, and the sender keeps at least what is in its unreleased lots.
/// @dev Params: `(Term[] terms)`. A cell's key is a lot's `release << 64 | sequence`, and its value what is still in
/// the lot.
contract HoldingPeriodRule is StatefulRule {
    /// @notice Mints to investors whom `among` matches are locked for `duration` seconds; the longest match counts.
    struct Term {
        uint40 duration;
        FactTest among;
    }

    /// @dev `total` is the running total up to and including this lot.
    struct Lot {
        uint40 release;
        uint32 sequence;
        uint184 total;
    }

    /// @dev The first `count` lots are in use, in the order of their keys. `made` never falls, and numbers them.
    struct Lots {
        uint32 count;
        uint32 made;
        mapping(uint256 index => Lot) list;
    }

    uint256 private constant MAX_UNRELEASED = 512;

    mapping(uint256 subject => Lots) private _lots;

    constructor(IToken token_) StatefulRule(token_) {}

    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata params) external view returns (bool) {
        if (move.operation != MINT) return move.from.holding - move.amount >= lockedOf(move.from.subject);
        Lots storage lots = _lots[move.to.subject];
        return lots.count - _released(lots) < MAX_UNRELEASED || _duration(move.to.record, params) == 0;
    }

    /// @inheritdoc IStatefulModule
    function allowsLinking(uint256 subject) external view override returns (bool) {
        return lockedOf(subject) == 0;
    }

    /// @inheritdoc IStatefulModule
    function cell(uint256 subject, uint256 key) external view returns (uint256) {
        Lots storage lots = _lots[subject];
        uint256 index = _countBelow(lots, key, 0);
        if (index == lots.count || _key(lots.list[index]) != key) return 0;
        return lots.list[index].total - _totalOfFirst(lots, index);
    }

    /// @notice What is in an investor's unreleased lots.
    function lockedOf(uint256 subject) public view returns (uint256) {
        Lots storage lots = _lots[subject];
        return _totalOfFirst(lots, lots.count) - _totalOfFirst(lots, _released(lots));
    }

    function _record(Move calldata move, bytes calldata params) internal override {
        if (move.operation == MINT) {
            uint256 duration = _duration(move.to.record, params);
            if (duration != 0) _add(move.to.subject, SafeCast.toUint40(block.timestamp + duration), move.amount);
        } else if (move.operation & (BURN | FORCED) != 0) {
            uint256 uncovered = Math.saturatingSub(lockedOf(move.from.subject), move.from.holding - move.amount);
            _strike(move.from.subject, Math.min(move.amount, uncovered));
        }
    }

    /// @dev A lot mostly goes last. Under a shorter term it moves the later ones up, at the cost of the mint.
    function _add(uint256 subject, uint40 release, uint256 amount) private {
        Lots storage lots = _lots[subject];
        uint184 added = SafeCast.toUint184(amount);
        uint256 index = lots.count;
        for (; index != 0 && lots.list[index - 1].release > release; --index) {
            Lot storage later = lots.list[index - 1];
            lots.list[index] = Lot(later.release, later.sequence, later.total + added);
        }
        lots.list[index] = Lot(release, lots.made, _totalOfFirst(lots, index) + added);
        (lots.count, lots.made) = (lots.count + 1, lots.made + 1);
        emit CellSet(subject, _key(lots.list[index]), amount);
    }

    /// @dev Takes from the latest release first. The amount is at most what is locked, so no released lot is touched.
    function _strike(uint256 subject, uint256 amount) private {
        Lots storage lots = _lots[subject];
        while (amount != 0) {
            Lot storage last = lots.list[lots.count - 1];
            uint256 inLot = last.total - _totalOfFirst(lots, lots.count - 1);
            uint256 struck = Math.min(amount, inLot);
            amount -= struck;
            if (struck == inLot) --lots.count;
            else last.total -= uint184(struck);
            emit CellSet(subject, _key(last), inLot - struck);
        }
    }

    /// @dev How many lots are released. The others are among the last 512, so old lots add nothing to the search.
    function _released(Lots storage lots) private view returns (uint256) {
        return _countBelow(lots, (block.timestamp + 1) << 64, Math.saturatingSub(lots.count, MAX_UNRELEASED));
    }

    /// @dev How many lots have a key below `key`, found by halving, given that at least `low` do.
    function _countBelow(Lots storage lots, uint256 key, uint256 low) private view returns (uint256) {
        uint256 high = lots.count;
        while (low < high) {
            uint256 middle = (low + high) / 2;
            if (_key(lots.list[middle]) < key) low = middle + 1;
            else high = middle;
        }
        return low;
    }

    function _totalOfFirst(Lots storage lots, uint256 count) private view returns (uint184) {
        return count == 0 ? 0 : lots.list[count - 1].total;
    }

    function _key(Lot storage lot) private view returns (uint256) {
        return (uint256(lot.release) << 64) | lot.sequence;
    }

    function _duration(uint256 receiver, bytes calldata params) private view returns (uint256 longest) {
        Term[] memory terms = abi.decode(params, (Term[]));
        for (uint256 i; i < terms.length; ++i) {
            if (Evaluation.verdict(terms[i].among, receiver) == Verdict.False) continue;
            longest = Math.max(longest, terms[i].duration);
        }
    }
}
