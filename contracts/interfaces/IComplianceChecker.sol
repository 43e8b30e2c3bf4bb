// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IVerificationSBT} from "./IVerificationSBT.sol";

/// @notice One way to be compliant: hold all of these.
struct ComplianceOption {
    IVerificationSBT[] requiredSBTs;
}

/// @notice Says whether a wallet meets any one of a list of options.
interface IComplianceChecker {
    /// @notice The options were replaced by these.
    event ComplianceSetupChanged(ComplianceOption[] complianceOptions);

    /// @notice The wallet meets no option.
    error ComplianceCheckFailed();

    /// @notice The option at `index` requires nothing, and would admit everybody.
    error EmptyOption(uint256 index);

    /// @notice Replaces all options. With none, nobody is compliant. Needs `COMPLIANCE_ADMIN_ROLE`.
    function setComplianceOptions(ComplianceOption[] calldata options) external;

    /// @notice The options in force.
    function getComplianceOptions() external view returns (ComplianceOption[] memory);

    /// @notice Whether the wallet meets an option. An SBT that reverts or answers badly is not valid.
    function isCompliant(address wallet) external view returns (bool);

    /// @notice Reverts with `ComplianceCheckFailed` unless the wallet is compliant.
    function requireCompliant(address wallet) external view;
}
