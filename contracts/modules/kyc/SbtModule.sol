// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC721} from "@openzeppelin/contracts/token/ERC721/IERC721.sol";
import {Verdict} from "../../interfaces/Conditions.sol";
import {IKycModule} from "../../interfaces/IKycModule.sol";
import {IVerificationSBT} from "../../interfaces/IVerificationSBT.sol";
import {CappedCall} from "../../libraries/CappedCall.sol";

/// @notice `sbt`: the wallet holds a valid verification SBT or, with `erc721`, any token of the contract.
/// @dev Params: `(address contract, bool erc721)`.
contract SbtModule is IKycModule {
    /// @inheritdoc IKycModule
    function evaluate(address, address wallet, uint256, bytes calldata params) external view returns (Verdict) {
        (address sbt, bool erc721) = abi.decode(params, (address, bool));
        if (!erc721) return CappedCall.readBool(sbt, abi.encodeCall(IVerificationSBT.isVerificationSBTValid, (wallet)));

        bytes memory data = abi.encodeCall(IERC721.balanceOf, (wallet));
        (bool answered, uint256 balance) = CappedCall.readWord(sbt, data, CappedCall.OUTSIDE_GAS);
        if (!answered) return Verdict.Unknown;
        return balance != 0 ? Verdict.True : Verdict.False;
    }
}
