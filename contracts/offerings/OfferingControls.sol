// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ReentrancyGuard} from "@openzeppelin/contracts/utils/ReentrancyGuard.sol";
import {RegistryRoles} from "../access/RegistryRoles.sol";
import {TokenRoles} from "../access/TokenRoles.sol";
import {Records} from "../libraries/Records.sol";
import {Payments} from "../payments/Payments.sol";
import {IOfferedToken} from "./IOfferedToken.sol";
import {OfferingTreasury} from "./OfferingTreasury.sol";

/// @notice The part of an offering that the issuer's operator steers. It can stop the offering and send its money to
/// the treasury. It can change no term.
abstract contract OfferingControls is OfferingTreasury, ReentrancyGuard {
    /// @notice Whether an investor is kept from buying.
    struct Bar {
        uint64 investor;
        bool barred;
    }

    /// @notice The token that is sold.
    IOfferedToken public immutable TOKEN;
    /// @notice The ERC-20 that it is paid in; zero for the native coin.
    address public immutable PAYMENT_TOKEN;

    /// @notice Whether purchases and redemptions are stopped for now.
    bool public paused;
    /// @notice Whether they are stopped for good.
    bool public closed;
    /// @notice All that has gone to the treasury.
    uint256 public withdrawn;
    /// @notice Whether the investor with this number may not buy.
    mapping(uint64 investor => bool) public isBarred;

    /// @notice The offering was paused or unpaused.
    event OfferingPauseSet(bool paused);
    /// @notice The offering has closed, and given up its roles.
    event OfferingClosed();
    /// @notice An investor was barred, or may buy again.
    event BarSet(uint64 indexed investor, bool barred);
    /// @notice Money went to the treasury.
    event Withdrawn(address treasury, uint256 amount, uint256 totalWithdrawn, uint256 time);

    /// @notice The issuer has blocked the treasury.
    error TreasuryBlocked(address treasury);

    constructor(
        IOfferedToken token,
        address paymentToken,
        address treasury_
    ) RegistryRoles(token.registry()) OfferingTreasury(treasury_) {
        (TOKEN, PAYMENT_TOKEN) = (token, paymentToken);
    }

    /// @notice Stops purchases and redemptions, or lets them go on. Idempotent.
    function setPaused(bool paused_) external onlyOperator {
        paused = paused_;
        emit OfferingPauseSet(paused_);
    }

    /// @notice Ends the offering for good. It renounces its roles, so that needs no signature of the owner. Idempotent.
    function close() external onlyOperator {
        closed = true;
        REGISTRY.renounceRole(TokenRoles.inToken(TokenRoles.MINTER, address(TOKEN)), address(this));
        REGISTRY.renounceRole(TokenRoles.inToken(TokenRoles.BURNER, address(TOKEN)), address(this));
        emit OfferingClosed();
    }

    /// @notice Bars investors from buying, or lets them buy again.
    function setBars(Bar[] calldata bars) external onlyOperator {
        for (uint256 i; i < bars.length; ++i) {
            isBarred[bars[i].investor] = bars[i].barred;
            emit BarSet(bars[i].investor, bars[i].barred);
        }
    }

    /// @notice Sends money to the treasury, before or after closing.
    /// @param amount The largest value stands for all that there is.
    function withdraw(uint256 amount) external onlyOperator nonReentrant {
        address to = treasury();
        if (Records.has(REGISTRY.recordOf(to), Records.BLOCKED)) revert TreasuryBlocked(to);
        if (amount == type(uint256).max) amount = balance();
        withdrawn += amount;
        emit Withdrawn(to, amount, withdrawn, block.timestamp);
        Payments.release(PAYMENT_TOKEN, to, amount);
    }

    /// @notice The money that the contract holds.
    function balance() public view returns (uint256) {
        return Payments.balanceOf(PAYMENT_TOKEN, address(this));
    }
}
