// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {IReserveFeed} from "../../interfaces/IReserveFeed.sol";
import {Move} from "../../interfaces/Move.sol";
import {CappedCall} from "../../libraries/CappedCall.sol";
import {Supply} from "../../libraries/Supply.sol";
import {StatelessRule} from "../StatelessRule.sol";

/// @notice `reserve-cap`: the supply stays within the reserves that a feed reported at most `maxAge` seconds ago.
/// @dev Params: `(address feed, uint256 maxAge)`.
contract ReserveCapRule is StatelessRule {
    uint256 private constant ROUND_LENGTH = 5 * 32;
    uint256 private constant MAX_FEED_DECIMALS = 36;

    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata params) external view returns (bool) {
        (address feed, uint256 maxAge) = abi.decode(params, (address, uint256));
        bytes memory data = abi.encodeCall(IReserveFeed.decimals, ());
        (bool answered, uint256 feedDecimals) = CappedCall.readWord(feed, data, CappedCall.OUTSIDE_GAS);
        if (!answered || feedDecimals > MAX_FEED_DECIMALS) return false;

        // The supply in the units of the feed. If that overflows, no answer could cover it, and the revert refuses.
        uint256 tokenUnit = 10 ** IERC20Metadata(move.token).decimals();
        uint256 needed = Math.mulDiv(Supply.afterMove(move), 10 ** feedDecimals, tokenUnit, Math.Rounding.Ceil);
        return needed <= _reserves(feed, maxAge);
    }

    /// @dev Zero, which covers no mint, if the report is missing, malformed, negative, stale or dated in the future.
    function _reserves(address feed, uint256 maxAge) private view returns (uint256) {
        bytes memory data = abi.encodeCall(IReserveFeed.latestRoundData, ());
        (bool success, bytes memory round) = CappedCall.read(feed, data, CappedCall.OUTSIDE_GAS, ROUND_LENGTH);
        if (!success || round.length != ROUND_LENGTH) return 0;
        (, int256 answer, , uint256 updatedAt) = abi.decode(round, (uint256, int256, uint256, uint256));
        if (answer < 0 || updatedAt > block.timestamp || block.timestamp - updatedAt > maxAge) return 0;
        return uint256(answer);
    }
}
