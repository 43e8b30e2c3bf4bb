// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {Move} from "../../interfaces/Move.sol";
import {StatelessRule} from "../StatelessRule.sol";

/// @notice `granularity`: the amount is a multiple of `step`.
/// @dev Params: `(uint256 step)`, above zero.
contract GranularityRule is StatelessRule {
    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata params) external pure returns (bool) {
        return move.amount % abi.decode(params, (uint256)) == 0;
    }
}
