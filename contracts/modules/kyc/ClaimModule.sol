// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Verdict} from "../../interfaces/Conditions.sol";
import {IIdentityRegistry} from "../../interfaces/IIdentityRegistry.sol";
import {IKycModule} from "../../interfaces/IKycModule.sol";
import {Records} from "../../libraries/Records.sol";

/// @notice `claim`: at least `min` of the attesters hold an unexpired claim of the topic about the investor, for this
/// token or for all. With `absent`, none of them does.
/// @dev Params: `(uint32 topic, uint32 scope, uint32[] attesters, uint8 min, bool absent)`, with distinct attesters.
contract ClaimModule is IKycModule {
    uint32 private constant ALL_TOKENS = 0;

    /// @inheritdoc IKycModule
    function evaluate(
        address registry,
        address,
        uint256 record,
        bytes calldata params
    ) external view returns (Verdict) {
        uint64 investor = Records.investor(record);
        if (investor == 0) return Verdict.Unknown;
        (uint32 topic, uint32 scope, uint32[] memory attesters, uint8 min, bool absent) = abi.decode(
            params,
            (uint32, uint32, uint32[], uint8, bool)
        );
        IIdentityRegistry claims = IIdentityRegistry(registry);
        uint256 needed = absent ? 1 : min;
        for (uint256 i; i < attesters.length && needed != 0; ++i) {
            if (
                block.timestamp < claims.claimExpiry(investor, topic, attesters[i], ALL_TOKENS) ||
                block.timestamp < claims.claimExpiry(investor, topic, attesters[i], scope)
            ) --needed;
        }
        return (needed == 0) != absent ? Verdict.True : Verdict.False;
    }
}
