// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {ComplianceOption, IComplianceChecker} from "../interfaces/IComplianceChecker.sol";
import {IVerificationSBT} from "../interfaces/IVerificationSBT.sol";
import {CheckerBase} from "./CheckerBase.sol";

/// @notice A compliance checker that needs no token and no registry: a wallet is compliant if it holds every SBT of
/// any one option.
contract ComplianceChecker is CheckerBase, AccessControl {
    constructor(address defaultAdmin, address complianceAdmin) {
        _grantRole(DEFAULT_ADMIN_ROLE, defaultAdmin);
        _grantRole(COMPLIANCE_ADMIN_ROLE, complianceAdmin);
    }

    /// @inheritdoc IComplianceChecker
    function setComplianceOptions(ComplianceOption[] calldata options) external onlyRole(COMPLIANCE_ADMIN_ROLE) {
        _storeOptions(options);
    }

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
