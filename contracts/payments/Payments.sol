// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

/// @notice Moves exact amounts of an ERC-20 or of the native coin, whose address is zero.
/// @dev Balances are compared before and after, so a token that takes a fee is never booked at its face value. Every
/// function calls out: the caller guards against reentrancy, which would also falsify that comparison.
library Payments {
    address internal constant NATIVE = address(0);

    /// @notice The call carried another amount of the native coin than is due.
    error WrongValue(uint256 sent, uint256 due);
    /// @notice The token or the recipient refused the payment.
    error PaymentFailed(address asset, address from, address to, uint256 amount);
    /// @notice The account's balance changed by another amount than was sent, as with a token that takes a fee.
    error InexactPayment(address asset, address account, uint256 expectedBalance, uint256 actualBalance);

    /// @notice Takes exactly `amount` into this contract: as the call's value, or by `from`'s allowance.
    function take(address asset, address from, uint256 amount) internal {
        uint256 due = asset == NATIVE ? amount : 0;
        if (msg.value != due) revert WrongValue(msg.value, due);
        if (asset != NATIVE) forward(asset, from, address(this), amount);
    }

    /// @notice Moves exactly `amount` of an ERC-20 between two different accounts, by `from`'s allowance.
    function forward(address asset, address from, address to, uint256 amount) internal {
        if (amount == 0) return;
        (uint256 fromBefore, uint256 toBefore) = (balanceOf(asset, from), balanceOf(asset, to));
        if (fromBefore < amount || !SafeERC20.trySafeTransferFrom(IERC20(asset), from, to, amount)) {
            revert PaymentFailed(asset, from, to, amount);
        }
        _requireBalance(asset, from, fromBefore - amount);
        _requireBalance(asset, to, toBefore + amount);
    }

    /// @notice Pays exactly `amount` out of this contract.
    function pay(address asset, address to, uint256 amount) internal {
        if (!tryPay(asset, to, amount)) revert PaymentFailed(asset, address(this), to, amount);
    }

    /// @notice Like `pay`, but answers false if the token or the recipient refuses and nothing has moved.
    /// @dev The callee gets all the gas. An inexact payment still reverts, since only that undoes it.
    function tryPay(address asset, address to, uint256 amount) internal returns (bool paid) {
        if (amount == 0) return true;
        if (asset == NATIVE) return LowLevelCall.callNoReturn(to, amount, "");
        (uint256 ownBefore, uint256 toBefore) = (balanceOf(asset, address(this)), balanceOf(asset, to));
        paid = ownBefore >= amount && SafeERC20.trySafeTransfer(IERC20(asset), to, amount);
        _requireBalance(asset, address(this), paid ? ownBefore - amount : ownBefore);
        if (paid) _requireBalance(asset, to, toBefore + amount);
    }

    /// @notice Sends `amount` out of this contract, and lets the recipient bear any fee.
    /// @dev For returning an issuer's own money, which a token that starts to take a fee must not lock in.
    function release(address asset, address to, uint256 amount) internal {
        if (asset == NATIVE || amount == 0) return pay(asset, to, amount);
        uint256 ownBefore = balanceOf(asset, address(this));
        if (ownBefore < amount || !SafeERC20.trySafeTransfer(IERC20(asset), to, amount)) {
            revert PaymentFailed(asset, address(this), to, amount);
        }
        _requireBalance(asset, address(this), ownBefore - amount);
    }

    /// @notice What the account holds of the asset.
    function balanceOf(address asset, address account) internal view returns (uint256) {
        return asset == NATIVE ? account.balance : IERC20(asset).balanceOf(account);
    }

    function _requireBalance(address asset, address account, uint256 expected) private view {
        uint256 actual = balanceOf(asset, account);
        if (actual != expected) revert InexactPayment(asset, account, expected, actual);
    }
}
