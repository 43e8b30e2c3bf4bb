// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ReentrancyGuard} from "@openzeppelin/contracts/utils/ReentrancyGuard.sol";
import {RegistryRoles} from "../access/RegistryRoles.sol";
import {Roles} from "../access/Roles.sol";
import {CappedCall} from "../libraries/CappedCall.sol";
import {Records} from "../libraries/Records.sol";
import {Payments} from "../payments/Payments.sol";
import {Payees} from "./Payees.sol";

/// @notice The part of a distributor that takes each distribution's money in, keeps it apart, and returns the rest.
/// @dev Assumes that the payment token changes balances only by transfers: one that rebases is not supported.
abstract contract DistributionFunds is RegistryRoles, ReentrancyGuard {
    /// @notice What never changes about a distribution.
    /// @param root Of the Merkle tree of its shares.
    /// @param total The sum of the shares, which is what must be funded.
    /// @param treasury Funds it, and gets back what is left. If it is recovered, its replacement gets that.
    /// @param expiresAt The first second at which no share is paid.
    struct Terms {
        bytes32 root;
        uint256 total;
        address paymentToken;
        uint40 paymentDate;
        uint40 expiresAt;
        address treasury;
    }

    enum Stage {
        Unknown,
        Open,
        Funded,
        Closed
    }

    /// @notice A distribution as it stands.
    /// @param held The money that is its own, and all that it can ever pay or return.
    struct Distribution {
        Terms terms;
        uint256 held;
        uint64 paidShares;
        Stage stage;
    }

    /// @dev What the payment token gets for a transfer that may fail without stopping the transaction.
    uint256 private constant TRANSFER_GAS = 300_000;

    mapping(bytes32 id => Distribution) internal _distributions;

    /// @notice What all distributions together hold of a payment token.
    mapping(address paymentToken => uint256) public totalHeld;

    /// @notice A distribution waits for its money.
    event Opened(bytes32 indexed id, Terms terms);
    /// @notice The treasury has paid in the whole total.
    event Funded(bytes32 indexed id, uint256 amount);
    /// @notice No further share is paid.
    event Closed(bytes32 indexed id, bool cancelled);
    /// @notice What a closed distribution held has left.
    event Returned(bytes32 indexed id, address to, uint256 amount);
    /// @notice Money of no distribution has left.
    event Swept(address indexed paymentToken, address to, uint256 amount);

    /// @notice The root, the total, the token or the treasury is zero, or it would expire before it pays.
    error InvalidDistribution(bytes32 id);
    /// @notice The distribution is not at the stage that the call needs.
    error WrongStage(bytes32 id, Stage stage);
    /// @notice Only the distribution's treasury may make this call.
    error NotTreasury(address caller, address treasury);
    /// @notice The distribution was opened with another root than the treasury means to fund.
    error WrongRoot(bytes32 id, bytes32 root);
    /// @notice The issuer has blocked the wallet.
    error WalletBlocked(address wallet);
    /// @notice Only the contract itself may make this call.
    error NotSelf(address caller);
    /// @notice The distribution has expired.
    error DistributionExpired(bytes32 id, uint40 expiresAt);
    /// @notice The distribution has not expired.
    error DistributionNotExpired(bytes32 id, uint40 expiresAt);
    /// @notice Some holders have been paid, so the others keep their right until the expiry.
    error PaymentsBegun(bytes32 id, uint64 paidShares);

    /// @notice Fixes a distribution's terms for good.
    function open(bytes32 id, Terms calldata terms) external onlyOperator {
        Distribution storage distribution = _at(id, Stage.Unknown);
        bool hasZero = terms.root == 0 || terms.total == 0 || terms.paymentToken == address(0);
        if (hasZero || terms.treasury == address(0) || terms.paymentDate >= terms.expiresAt) {
            revert InvalidDistribution(id);
        }
        (distribution.terms, distribution.stage) = (terms, Stage.Open);
        emit Opened(id, terms);
    }

    /// @notice Takes the whole total from the treasury, which has approved it. A token that takes a fee is refused.
    /// @param root Of the shares that it is for, so that a stolen operator's key gains nothing by opening the id first.
    function fund(bytes32 id, bytes32 root) external nonReentrant {
        Distribution storage distribution = _at(id, Stage.Open);
        Terms storage terms = distribution.terms;
        if (msg.sender != terms.treasury) revert NotTreasury(msg.sender, terms.treasury);
        if (root != terms.root) revert WrongRoot(id, terms.root);
        _requireUnexpired(id, terms);
        (distribution.stage, distribution.held) = (Stage.Funded, terms.total);
        totalHeld[terms.paymentToken] += terms.total;
        emit Funded(id, terms.total);
        Payments.take(terms.paymentToken, msg.sender, terms.total);
    }

    /// @notice Ends a distribution that has paid nobody, and returns its money.
    function cancel(bytes32 id) external onlyOperator nonReentrant {
        uint64 paidShares = _distributions[id].paidShares;
        if (paidShares != 0) revert PaymentsBegun(id, paidShares);
        _close(id, true);
    }

    /// @notice Ends a distribution that has expired, and returns what is unclaimed. Anyone may call it.
    function expire(bytes32 id) external nonReentrant {
        uint40 expiresAt = _distributions[id].terms.expiresAt;
        if (block.timestamp < expiresAt) revert DistributionNotExpired(id, expiresAt);
        _close(id, false);
    }

    /// @notice Takes out what a closed distribution still holds, because the treasury was blocked or the token refused it.
    function withdraw(bytes32 id, address to) external nonReentrant {
        Distribution storage distribution = _at(id, Stage.Closed);
        address treasury = _treasuryNow(distribution.terms);
        if (treasury == address(0)) revert WalletBlocked(distribution.terms.treasury);
        if (msg.sender != treasury) revert NotTreasury(msg.sender, treasury);
        if (Records.has(REGISTRY.recordOf(to), Records.BLOCKED)) revert WalletBlocked(to);
        uint256 amount = distribution.held;
        if (amount == 0) return;
        _debit(distribution, amount);
        emit Returned(id, to, amount);
        Payments.release(distribution.terms.paymentToken, to, amount);
    }

    /// @notice Lets the issuer's owner take out what was sent here without `fund`.
    function sweep(address paymentToken, address to) external nonReentrant {
        _requireRole(Roles.OWNER);
        uint256 amount = Payments.balanceOf(paymentToken, address(this)) - totalHeld[paymentToken];
        emit Swept(paymentToken, to, amount);
        Payments.release(paymentToken, to, amount);
    }

    /// @notice The contract's call to itself, which lets it undo one transfer alone.
    /// @param exact False lets the recipient bear a fee.
    function transferOut(address paymentToken, address to, uint256 amount, bool exact) external {
        if (msg.sender != address(this)) revert NotSelf(msg.sender);
        if (exact) Payments.pay(paymentToken, to, amount);
        else Payments.release(paymentToken, to, amount);
    }

    /// @notice A distribution's terms and state.
    function distributionOf(bytes32 id) external view returns (Distribution memory) {
        return _distributions[id];
    }

    /// @dev Reverts if the distribution holds less, so that not even a wrong root reaches another one's money.
    function _debit(Distribution storage distribution, uint256 amount) internal {
        distribution.held -= amount;
        totalHeld[distribution.terms.paymentToken] -= amount;
    }

    /// @dev False if the token refuses, and then nothing has moved. A low gas limit cannot feign a refusal.
    function _tryTransfer(address paymentToken, address to, uint256 amount, bool exact) internal returns (bool) {
        bytes memory data = abi.encodeCall(this.transferOut, (paymentToken, to, amount, exact));
        CappedCall.requireGas(gasleft(), TRANSFER_GAS);
        // solhint-disable-next-line avoid-low-level-calls
        (bool success, ) = address(this).call{gas: TRANSFER_GAS}(data);
        return success;
    }

    function _at(bytes32 id, Stage stage) internal view returns (Distribution storage distribution) {
        distribution = _distributions[id];
        if (distribution.stage != stage) revert WrongStage(id, distribution.stage);
    }

    function _requireUnexpired(bytes32 id, Terms storage terms) internal view {
        if (block.timestamp >= terms.expiresAt) revert DistributionExpired(id, terms.expiresAt);
    }

    function _close(bytes32 id, bool cancelled) private {
        Distribution storage distribution = _distributions[id];
        Stage stage = distribution.stage;
        if (stage == Stage.Unknown || stage == Stage.Closed) revert WrongStage(id, stage);
        distribution.stage = Stage.Closed;
        emit Closed(id, cancelled);

        (uint256 amount, address treasury) = (distribution.held, _treasuryNow(distribution.terms));
        if (amount == 0 || treasury == address(0)) return;
        if (!_tryTransfer(distribution.terms.paymentToken, treasury, amount, false)) return;
        _debit(distribution, amount);
        emit Returned(id, treasury, amount);
    }

    /// @dev The treasury or its last replacement; zero while that is blocked.
    function _treasuryNow(Terms storage terms) private view returns (address) {
        return Payees.find(REGISTRY, 0, terms.treasury, address(0));
    }
}
