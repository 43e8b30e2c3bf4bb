// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Verdict} from "./Conditions.sol";

/// @notice A condition on one wallet. One deployment serves every issuer on a network.
/// @dev A module gets 300,000 gas. If it reverts or answers badly, the condition is unknown. Ask other contracts
/// through `CappedCall`, so that neither they nor the sender of the transaction can choose the verdict by gas.
interface IKycModule {
    /// @notice Judges a wallet.
    /// @param registry The issuer's identity registry.
    /// @param record The wallet's record there; read it with the `Records` library.
    /// @param params The condition's parameters, ABI-encoded as the module defines.
    function evaluate(
        address registry,
        address wallet,
        uint256 record,
        bytes calldata params
    ) external view returns (Verdict);
}
