// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {ComplianceOption, IComplianceChecker} from "../interfaces/IComplianceChecker.sol";
import {SbtChecker} from "./SbtChecker.sol";

/// @notice A compliance checker that needs no token and no registry: a wallet is compliant if it holds every SBT of
/// any one option.
contract ComplianceChecker is SbtChecker, AccessControl {
    constructor(address defaultAdmin, address complianceAdmin) {
        _grantRole(DEFAULT_ADMIN_ROLE, defaultAdmin);
        _grantRole(COMPLIANCE_ADMIN_ROLE, complianceAdmin);
    }

    /// @inheritdoc IComplianceChecker
    function setComplianceOptions(ComplianceOption[] calldata options) external onlyRole(COMPLIANCE_ADMIN_ROLE) {
        _storeOptions(options);
    }
}
