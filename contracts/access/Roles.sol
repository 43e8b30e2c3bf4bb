// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice The roles of an issuer. Its identity registry holds them for all its contracts.
library Roles {
    /// @dev The owner: grants and revokes roles, replaces managers, retires tokens.
    bytes32 internal constant OWNER = 0x00;
    /// @dev Writes facts, terms and policies, and mints, burns, freezes, forces and pauses.
    bytes32 internal constant OPERATOR = keccak256("OPERATOR_ROLE");
    /// @dev Replaces a checker's options.
    bytes32 internal constant COMPLIANCE_ADMIN = keccak256("COMPLIANCE_ADMIN_ROLE");
}
