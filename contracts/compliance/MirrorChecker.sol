// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {RegistryRoles} from "../access/RegistryRoles.sol";
import {ComplianceOption, IComplianceChecker} from "../interfaces/IComplianceChecker.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {SbtChecker} from "./SbtChecker.sol";

/// @notice A compliance checker that follows a token's eligibility. It takes its roles from the issuer's registry on
/// its own network, so it changes hands and operators with that.
contract MirrorChecker is SbtChecker, RegistryRoles {
    constructor(IIdentityRegistry registry) RegistryRoles(registry) {}

    /// @inheritdoc IComplianceChecker
    function setComplianceOptions(ComplianceOption[] calldata options) external {
        _requireRole(COMPLIANCE_ADMIN_ROLE);
        _storeOptions(options);
    }
}
