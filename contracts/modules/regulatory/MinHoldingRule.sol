// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {MINT, Move} from "../../interfaces/Move.sol";
import {StatelessRule} from "../StatelessRule.sol";

/// @notice `min-holding`: each party that is not exempt ends with nothing, or with at least `min`.
/// @dev Params: `(uint256 min)`.
contract MinHoldingRule is StatelessRule {
    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata params) external pure returns (bool) {
        uint256 min = abi.decode(params, (uint256));
        if (!move.to.exempt && move.to.holding + move.amount < min) return false;
        if (move.operation == MINT || move.from.exempt) return true;
        uint256 left = move.from.holding - move.amount;
        return left == 0 || left >= min;
    }
}
