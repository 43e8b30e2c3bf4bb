// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {Move} from "../../interfaces/Move.sol";
import {Supply} from "../../libraries/Supply.sol";
import {StatelessRule} from "../StatelessRule.sol";

/// @notice `supply-cap`: the supply stays at or below `max`.
/// @dev Params: `(uint256 max)`.
contract SupplyCapRule is StatelessRule {
    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata params) external view returns (bool) {
        return Supply.afterMove(move) <= abi.decode(params, (uint256));
    }
}
