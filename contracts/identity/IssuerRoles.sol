// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccessControlDefaultAdminRules} from "@openzeppelin/contracts/access/extensions/AccessControlDefaultAdminRules.sol";
import {Operated} from "../access/Operated.sol";
import {Roles} from "../access/Roles.sol";

/// @notice The part of the registry that holds the roles for all of an issuer's contracts. There is one owner, which
/// hands over in two steps.
abstract contract IssuerRoles is AccessControlDefaultAdminRules, Operated {
    /// @notice May write facts, terms and policies, and mint, burn, freeze, force and pause.
    bytes32 public constant OPERATOR_ROLE = Roles.OPERATOR;
    /// @notice May replace the options of a token's manager.
    bytes32 public constant COMPLIANCE_ADMIN_ROLE = Roles.COMPLIANCE_ADMIN;

    constructor(address owner_, address operator) AccessControlDefaultAdminRules(0, owner_) {
        _grantRole(OPERATOR_ROLE, operator);
        _grantRole(COMPLIANCE_ADMIN_ROLE, operator);
    }

    function _requireRole(bytes32 role) internal view override {
        _checkRole(role);
    }
}
