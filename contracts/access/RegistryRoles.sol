// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccessControl} from "@openzeppelin/contracts/access/IAccessControl.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {Operated} from "./Operated.sol";

/// @notice Takes its roles from the issuer's registry, so that a key is rotated in one place.
abstract contract RegistryRoles is Operated {
    IIdentityRegistry internal immutable REGISTRY;

    /// @notice Only the issuer's registry may make this call.
    error NotRegistry(address caller);

    modifier onlyRegistry() {
        if (msg.sender != address(REGISTRY)) revert NotRegistry(msg.sender);
        _;
    }

    constructor(IIdentityRegistry registry) {
        REGISTRY = registry;
    }

    /// @notice Whether the account has the role in the issuer's registry.
    function hasRole(bytes32 role, address account) public view returns (bool) {
        return REGISTRY.hasRole(role, account);
    }

    function _requireRole(bytes32 role) internal view override {
        if (!hasRole(role, msg.sender)) revert IAccessControl.AccessControlUnauthorizedAccount(msg.sender, role);
    }
}
