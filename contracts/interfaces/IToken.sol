// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {IIdentityRegistry} from "./IIdentityRegistry.sol";
import {ITokenTerms} from "./ITokenTerms.sol";
import {ITransferManager} from "./ITransferManager.sol";

/// @notice What the registry, managers and modules need of a token.
interface IToken is IERC20Metadata {
    /// @notice Moves a wallet's balance and frozen amount to another wallet of its investor, whatever the policy
    /// says. Only the registry may call it.
    function recoverWallet(address lost, address replacement) external;

    /// @notice The issuer's registry.
    function registry() external view returns (IIdentityRegistry);

    /// @notice The manager that judges moves now.
    function manager() external view returns (ITransferManager);

    /// @notice The token's lockups, approvals and holder dates.
    function terms() external view returns (ITokenTerms);
}
