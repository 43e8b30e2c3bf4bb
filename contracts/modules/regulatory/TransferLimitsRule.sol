// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {Move} from "../../interfaces/Move.sol";
import {StatelessRule} from "../StatelessRule.sol";

/// @notice `transfer-limits`: the amount is at least `min` and at most `max`.
/// @dev Params: `(uint256 min, uint256 max)`.
contract TransferLimitsRule is StatelessRule {
    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata params) external pure returns (bool) {
        (uint256 min, uint256 max) = abi.decode(params, (uint256, uint256));
        return move.amount >= min && move.amount <= max;
    }
}
