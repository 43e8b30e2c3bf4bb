// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {FactTest} from "../../interfaces/Conditions.sol";
import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {IToken} from "../../interfaces/IToken.sol";
import {Move} from "../../interfaces/Move.sol";
import {TallyRule} from "../TallyRule.sol";

/// @notice `min-holders`: a move that takes a holder from the group leaves at least `min` there.
/// @dev Params: `(uint256 min)`.
contract MinHoldersRule is TallyRule {
    constructor(IToken token_, FactTest memory among) TallyRule(token_, among, false) {}

    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata params) external view returns (bool) {
        uint16 group = _groupLeft(move);
        if (group == OUTSIDE || group == _groupEntered(move)) return true;
        (uint256 holders, ) = totalsOf(group);
        return holders > abi.decode(params, (uint256));
    }
}
