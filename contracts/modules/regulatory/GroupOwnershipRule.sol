// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {FactTest} from "../../interfaces/Conditions.sol";
import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {IToken} from "../../interfaces/IToken.sol";
import {MINT, Move} from "../../interfaces/Move.sol";
import {Supply} from "../../libraries/Supply.sol";
import {TallyRule} from "../TallyRule.sol";

/// @notice `group-ownership`: tokens that enter the group from outside leave it within a share of the supply after
/// the move.
/// @dev Params: `(uint256 numerator, uint256 denominator)`, a fraction of one.
contract GroupOwnershipRule is TallyRule {
    constructor(IToken token_, FactTest memory among) TallyRule(token_, among, false) {}

    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata params) external view returns (bool) {
        uint16 group = groupOf(move.to.record);
        if (group == OUTSIDE || (move.operation != MINT && group == groupOf(move.from.record))) return true;
        (uint256 numerator, uint256 denominator) = abi.decode(params, (uint256, uint256));
        (, uint256 held) = totalsOf(group);
        return held + move.amount <= Supply.shareRoundedDown(move, numerator, denominator);
    }
}
