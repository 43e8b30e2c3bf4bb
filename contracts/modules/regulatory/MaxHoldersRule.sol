// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {FactTest} from "../../interfaces/Conditions.sol";
import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {IToken} from "../../interfaces/IToken.sol";
import {Move} from "../../interfaces/Move.sol";
import {TallyRule} from "../TallyRule.sol";

/// @notice `max-holders`: a move that adds a holder to the group, or to a country of it, leaves at most `max` there.
/// @dev Params: `(uint256 max)`.
contract MaxHoldersRule is TallyRule {
    constructor(IToken token_, FactTest memory among, bool perCountry) TallyRule(token_, among, perCountry) {}

    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata params) external view returns (bool) {
        uint16 group = _groupEntered(move);
        if (group == OUTSIDE || group == _groupLeft(move)) return true;
        (uint256 holders, ) = totalsOf(group);
        return holders < abi.decode(params, (uint256));
    }
}
