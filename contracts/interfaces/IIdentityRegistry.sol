// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccessControl} from "@openzeppelin/contracts/access/IAccessControl.sol";

/// @notice What tokens, managers and modules need of an issuer's registry, which also holds the issuer's roles.
interface IIdentityRegistry is IAccessControl {
    /// @notice Notes that a wallet of nobody received `token`, so that linking it later merges the holdings.
    /// Only that token's manager may call it.
    function markFunded(address token, address wallet) external;

    /// @notice A wallet's record, without the registry's bookkeeping bits; see `Records`.
    function recordOf(address wallet) external view returns (uint256);

    /// @notice The whole records of two wallets, bookkeeping bits included: a move's one call to the registry.
    function rawRecordsOf(address first, address second) external view returns (uint256, uint256);

    /// @notice The wallets of an investor that has several, without the lost ones. Empty for any other investor.
    function siblingsOf(uint64 investor) external view returns (address[] memory);

    /// @notice When a claim expires; 0 if there is none. Scope 0 stands for all tokens.
    function claimExpiry(uint64 investor, uint32 topic, uint32 attester, uint32 scope) external view returns (uint40);

    /// @notice Whether the registry keeps this token's counts current and recovers wallets in it.
    function hasToken(address token) external view returns (bool);
}
