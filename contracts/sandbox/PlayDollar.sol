// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

/// @notice The sandbox's stablecoin, of six decimals. Anyone can mint it, so it is worth nothing.
/// @dev The sandbox places its code without running a constructor, so nothing here is read from storage at first.
contract PlayDollar is ERC20 {
    constructor() ERC20("", "") {}

    /// @notice Gives the wallet that much more.
    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }

    /// @notice Raises each wallet's balance to the amount. A repeat changes nothing.
    function topUp(address[] calldata wallets, uint256 amount) external {
        for (uint256 i; i < wallets.length; ++i) {
            uint256 balance = balanceOf(wallets[i]);
            if (balance < amount) _mint(wallets[i], amount - balance);
        }
    }

    /// @inheritdoc ERC20
    function name() public pure override returns (string memory) {
        return "Play Dollar";
    }

    /// @inheritdoc ERC20
    function symbol() public pure override returns (string memory) {
        return "PUSD";
    }

    /// @inheritdoc ERC20
    function decimals() public pure override returns (uint8) {
        return 6;
    }
}
