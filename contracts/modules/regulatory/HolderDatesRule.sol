// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {IToken} from "../../interfaces/IToken.sol";
import {ITokenTerms} from "../../interfaces/ITokenTerms.sol";
import {Move} from "../../interfaces/Move.sol";
import {StatelessRule} from "../StatelessRule.sol";

/// @notice `holder-dates`: the sender's `canSendAfter` and the receiver's `canReceiveAfter` have come, unless that
/// party is exempt.
/// @dev No params. The dates are in the token's terms.
contract HolderDatesRule is StatelessRule {
    /// @inheritdoc IRegulatoryModule
    function check(Move calldata move, bytes calldata) external view returns (bool) {
        ITokenTerms terms = IToken(move.token).terms();
        (uint40 canSendAfter, ) = terms.holderDatesOf(move.from.subject);
        (, uint40 canReceiveAfter) = terms.holderDatesOf(move.to.subject);
        return
            (move.from.exempt || block.timestamp >= canSendAfter) &&
            (move.to.exempt || block.timestamp >= canReceiveAfter);
    }
}
