// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {Move} from "../../interfaces/Move.sol";
import {Supply} from "../../libraries/Supply.sol";
import {StatelessRule} from "../StatelessRule.sol";

/// @notice `max-ownership`: the receiver's holding stays within a share of the supply after the move.
/// @dev Params: `(uint256 numerator, uint256 denominator)`, a fraction of one.
contract MaxOwnershipRule is StatelessRule {
    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata params) external view returns (bool) {
        (uint256 numerator, uint256 denominator) = abi.decode(params, (uint256, uint256));
        return move.to.holding + move.amount <= Supply.shareRoundedDown(move, numerator, denominator);
    }
}
