// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

/// @notice An ERC-20 that anyone can mint, and that can log and report things that are not so.
contract PlainToken is ERC20 {
    uint8 private immutable DECIMALS;

    uint256 private _unlogged;

    /// @notice With 255 decimals it acts as a token that lacks the optional `decimals()`.
    error NoDecimals();

    constructor(uint8 decimals_) ERC20("Plain", "PLN") {
        DECIMALS = decimals_;
    }

    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }

    function burn(address from, uint256 amount) external {
        _burn(from, amount);
    }

    function transferEach(address[] calldata receivers, uint256 amount) external {
        for (uint256 i; i < receivers.length; ++i) transfer(receivers[i], amount);
    }

    function inflate(uint256 amount) external {
        _unlogged += amount;
    }

    function logTransfer(address from, address to, uint256 amount) external {
        emit Transfer(from, to, amount);
    }

    /// @notice The topic of `Transfer`, with none of its fields.
    function logGarbage() external {
        bytes32 topic = Transfer.selector;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            log1(0, 7, topic)
        }
    }

    function decimals() public view override returns (uint8) {
        if (DECIMALS == type(uint8).max) revert NoDecimals();
        return DECIMALS;
    }

    function totalSupply() public view override returns (uint256) {
        return super.totalSupply() + _unlogged;
    }
}
