// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {Move} from "../../interfaces/Move.sol";
import {StatelessRule} from "../StatelessRule.sol";

/// @notice `max-balance`: the receiver's holding stays at or below `max`.
/// @dev Params: `(uint256 max)`.
contract MaxBalanceRule is StatelessRule {
    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata params) external pure returns (bool) {
        return move.to.holding + move.amount <= abi.decode(params, (uint256));
    }
}
