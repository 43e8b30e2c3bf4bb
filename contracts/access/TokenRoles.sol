// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Roles that give one right in one token. The registry holds them, under the name followed by the address.
library TokenRoles {
    /// @dev Mints, under the policy.
    bytes12 internal constant MINTER = "MINTER_ROLE";
    /// @dev Burns.
    bytes12 internal constant BURNER = "BURNER_ROLE";

    /// @notice The id of a role in this token.
    function inToken(bytes12 name, address token) internal pure returns (bytes32) {
        return bytes32(name) | bytes32(uint256(uint160(token)));
    }
}
