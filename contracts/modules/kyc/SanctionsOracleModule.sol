// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Verdict} from "../../interfaces/Conditions.sol";
import {IKycModule} from "../../interfaces/IKycModule.sol";
import {ISanctionsOracle} from "../../interfaces/ISanctionsOracle.sol";
import {CappedCall} from "../../libraries/CappedCall.sol";

/// @notice `sanctions-oracle`: the oracle says that the wallet is not sanctioned.
/// @dev Params: `(address contract)`.
contract SanctionsOracleModule is IKycModule {
    /// @inheritdoc IKycModule
    function evaluate(address, address wallet, uint256, bytes calldata params) external view returns (Verdict) {
        address oracle = abi.decode(params, (address));
        Verdict sanctioned = CappedCall.readBool(oracle, abi.encodeCall(ISanctionsOracle.isSanctioned, (wallet)));
        if (sanctioned == Verdict.Unknown) return Verdict.Unknown;
        return sanctioned == Verdict.False ? Verdict.True : Verdict.False;
    }
}
