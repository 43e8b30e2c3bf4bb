// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ComplianceOption, IComplianceChecker} from "../interfaces/IComplianceChecker.sol";
import {IVerificationSBT} from "../interfaces/IVerificationSBT.sol";
import {CheckerBase} from "./CheckerBase.sol";

/// @notice A checker without a token: a wallet is compliant if it holds every SBT of any one option.
abstract contract SbtChecker is CheckerBase {
    /// @inheritdoc IComplianceChecker
    function isCompliant(address wallet) public view override returns (bool) {
        ComplianceOption[] memory options = getComplianceOptions();
        for (uint256 i; i < options.length; ++i) {
            if (_holdsAll(options[i].requiredSBTs, wallet)) return true;
        }
        return false;
    }

    function _holdsAll(IVerificationSBT[] memory sbts, address wallet) private view returns (bool) {
        for (uint256 i; i < sbts.length; ++i) {
            IVerificationSBT sbt = sbts[i];
            bool valid = _isEligibilityOption(sbt) ? sbt.isVerificationSBTValid(wallet) : _isValidOutside(sbt, wallet);
            if (!valid) return false;
        }
        return true;
    }
}
