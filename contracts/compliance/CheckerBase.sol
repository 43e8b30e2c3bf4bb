// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Roles} from "../access/Roles.sol";
import {Verdict} from "../interfaces/Conditions.sol";
import {ComplianceOption, IComplianceChecker} from "../interfaces/IComplianceChecker.sol";
import {IVerificationSBT} from "../interfaces/IVerificationSBT.sol";
import {CappedCall} from "../libraries/CappedCall.sol";
import {CodeStore} from "../libraries/CodeStore.sol";
import {EligibilityOption} from "./EligibilityOption.sol";

/// @notice What the stand-alone checker and a token's manager share: the list of options, and how an SBT is asked.
abstract contract CheckerBase is IComplianceChecker {
    /// @notice May replace the options.
    bytes32 public constant COMPLIANCE_ADMIN_ROLE = Roles.COMPLIANCE_ADMIN;

    bytes32 private immutable OPTION_CODE_HASH = keccak256(type(EligibilityOption).runtimeCode);

    address private _options;

    /// @inheritdoc IComplianceChecker
    function requireCompliant(address wallet) external view {
        if (!isCompliant(wallet)) revert ComplianceCheckFailed();
    }

    /// @inheritdoc IComplianceChecker
    function isCompliant(address wallet) public view virtual returns (bool);

    /// @inheritdoc IComplianceChecker
    function getComplianceOptions() public view returns (ComplianceOption[] memory options) {
        if (_options != address(0)) options = abi.decode(CodeStore.read(_options), (ComplianceOption[]));
    }

    function _storeOptions(ComplianceOption[] memory options) internal {
        for (uint256 i; i < options.length; ++i) {
            if (options[i].requiredSBTs.length == 0) revert EmptyOption(i);
        }
        _options = CodeStore.write(abi.encode(options));
        emit ComplianceSetupChanged(options);
    }

    /// @dev An `EligibilityOption` caps its own outside calls, and may need more gas than one of them gets.
    function _isEligibilityOption(IVerificationSBT sbt) internal view returns (bool) {
        return address(sbt).codehash == OPTION_CODE_HASH;
    }

    function _isValidOutside(IVerificationSBT sbt, address wallet) internal view returns (bool) {
        return CappedCall.readBool(address(sbt), abi.encodeCall(sbt.isVerificationSBTValid, (wallet))) == Verdict.True;
    }
}
