// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {IStatefulModule} from "../../interfaces/IStatefulModule.sol";
import {IToken} from "../../interfaces/IToken.sol";
import {Move} from "../../interfaces/Move.sol";
import {Supply} from "../../libraries/Supply.sol";
import {StatefulRule} from "../StatefulRule.sol";

/// @notice `volume-limit`: what the sender sends in this period and the `periods - 1` before it stays within a limit.
/// @dev Params: `(uint256 max, uint256 numerator, uint256 denominator)`: a share of the supply, or `max` if the
/// denominator is 0. A cell's key is a period's number, and its value what was sent in that period.
contract VolumeLimitRule is StatefulRule {
    /// @dev The last period in which an investor sent, and its running total up to and including that period.
    /// `closed` counts the earlier periods that were kept. With a window of one period none is, and the total restarts.
    struct Usage {
        uint40 period;
        uint32 closed;
        uint184 total;
    }

    uint256 private immutable PERIOD;
    uint256 private immutable PERIODS;

    mapping(uint256 subject => Usage) private _latest;
    /// @dev What `_latest` was at the end of each earlier period of use, so in rising order of period and total.
    mapping(uint256 subject => mapping(uint256 index => Usage)) private _closed;

    /// @notice The window has no period.
    error InvalidWindow(uint16 periods);

    /// @param period Seconds, counted from the Unix epoch; 0 makes one period of all time.
    constructor(IToken token_, uint40 period, uint16 periods) StatefulRule(token_) {
        if (periods == 0) revert InvalidWindow(periods);
        (PERIOD, PERIODS) = (period, periods);
    }

    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata params) external view returns (bool) {
        (uint256 max, uint256 numerator, uint256 denominator) = abi.decode(params, (uint256, uint256, uint256));
        if (denominator != 0) max = Supply.shareRoundedDown(move, numerator, denominator);
        uint256 firstPeriod = Math.saturatingSub(_currentPeriod() + 1, PERIODS);
        return _sentSince(move.from.subject, firstPeriod) + move.amount <= max;
    }

    /// @inheritdoc IStatefulModule
    function cell(uint256 subject, uint256 key) external view returns (uint256) {
        uint256 current = _currentPeriod();
        if (key > current || key + PERIODS <= current) return 0;
        return _sentSince(subject, key) - _sentSince(subject, key + 1);
    }

    function _record(Move calldata move, bytes calldata) internal override {
        uint256 subject = move.from.subject;
        Usage memory usage = _latest[subject];
        uint40 period = _currentPeriod();
        if (usage.period != period && usage.total != 0) {
            if (PERIODS == 1) {
                usage.total = 0;
            } else {
                _closed[subject][usage.closed] = usage;
                ++usage.closed;
            }
        }
        usage.period = period;
        usage.total += SafeCast.toUint184(move.amount);
        _latest[subject] = usage;
        emit CellSet(subject, period, usage.total - _totalOfFirst(subject, usage.closed));
    }

    /// @dev What was sent from `firstPeriod` on, which must not lie before the window.
    function _sentSince(uint256 subject, uint256 firstPeriod) private view returns (uint256) {
        Usage storage latest = _latest[subject];
        (uint256 period, uint256 high, uint256 total) = (latest.period, latest.closed, latest.total);
        if (period < firstPeriod) return 0;
        // Halve towards the first closed period in the window, which holds fewer than `PERIODS` of them.
        uint256 low = Math.saturatingSub(high, PERIODS);
        while (low < high) {
            uint256 middle = (low + high) / 2;
            if (_closed[subject][middle].period < firstPeriod) low = middle + 1;
            else high = middle;
        }
        return total - _totalOfFirst(subject, low);
    }

    function _totalOfFirst(uint256 subject, uint256 closed) private view returns (uint256) {
        return closed == 0 ? 0 : _closed[subject][closed - 1].total;
    }

    function _currentPeriod() private view returns (uint40) {
        return PERIOD == 0 ? 0 : uint40(block.timestamp / PERIOD);
    }
}
