// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";

/// @notice ERC-7943 for fungible tokens; its interface id is 0x3edbb4c4.
interface IERC7943 is IERC165 {
    /// @notice The issuer moved tokens without their holder's consent.
    event ForcedTransfer(address indexed from, address indexed to, uint256 amount);

    /// @notice A wallet's frozen amount is now `amount`.
    event Frozen(address indexed account, uint256 amount);

    /// @notice Moves tokens without their holder's consent, free ones first.
    function forcedTransfer(address from, address to, uint256 amount) external returns (bool);

    /// @notice Sets a wallet's frozen amount, which may exceed its balance.
    function setFrozenTokens(address account, uint256 amount) external returns (bool);

    /// @notice Whether the wallet may send at all: it is eligible and not blocked.
    function canSend(address account) external view returns (bool);

    /// @notice Whether the wallet may receive at all: it is eligible and not blocked.
    function canReceive(address account) external view returns (bool);

    /// @notice A wallet's frozen amount.
    function getFrozenTokens(address account) external view returns (uint256);

    /// @notice Whether the transfer is permitted. A balance that is too small is no reason to say no.
    function canTransfer(address from, address to, uint256 amount) external view returns (bool);
}
