// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {IToken} from "../../interfaces/IToken.sol";
import {Move} from "../../interfaces/Move.sol";
import {StatelessRule} from "../StatelessRule.sol";

/// @notice `lockup`: the sender keeps at least what its lockups still lock.
/// @dev No params. The lockups are in the token's terms.
contract LockupRule is StatelessRule {
    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata) external view returns (bool) {
        return move.from.holding - move.amount >= IToken(move.token).terms().lockedOf(move.from.subject);
    }
}
