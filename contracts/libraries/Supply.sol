// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {MINT, Move} from "../interfaces/Move.sol";

/// @notice A token's supply, for rules that judge a mint or a transfer against it.
library Supply {
    /// @dev The supply stays below this, so that any balance or holding fits 160 bits.
    uint256 internal constant LIMIT = 1e48;

    /// @notice The supply once the mint or transfer is made.
    function afterMove(Move calldata move) internal view returns (uint256) {
        return IERC20(move.token).totalSupply() + (move.operation == MINT ? move.amount : 0);
    }

    /// @notice A share of the supply after the move, rounded down. Amounts are whole, so one exceeds this exactly
    /// when it exceeds the unrounded share.
    function shareRoundedDown(
        Move calldata move,
        uint256 numerator,
        uint256 denominator
    ) internal view returns (uint256) {
        return Math.mulDiv(afterMove(move), numerator, denominator);
    }
}
