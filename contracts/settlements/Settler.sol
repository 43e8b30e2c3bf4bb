// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {ReentrancyGuard} from "@openzeppelin/contracts/utils/ReentrancyGuard.sol";
import {RegistryRoles} from "../access/RegistryRoles.sol";
import {Roles} from "../access/Roles.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {CappedCall} from "../libraries/CappedCall.sol";
import {Payments} from "../payments/Payments.sol";

/// @notice Delivery against payment: both legs or neither, on terms that both parties signed. It never holds anything.
/// @dev Only the operator settles, so a block, a cancellation or a second approver binds from the moment that the
/// platform has accepted it. The operator can move nothing here that both parties have not signed.
contract Settler is RegistryRoles, EIP712, ReentrancyGuard {
    /// @notice What both parties sign.
    /// @param id Tells equal trades apart.
    /// @param payment The price of the whole amount.
    /// @param expiresAt The first second at which it no longer settles.
    struct Settlement {
        bytes32 id;
        address token;
        address seller;
        address buyer;
        uint256 amount;
        address paymentToken;
        uint256 payment;
        uint256 expiresAt;
    }

    enum Outcome {
        None,
        Settled,
        Cancelled
    }

    // solhint-disable-next-line max-line-length
    bytes32 private constant TYPE_HASH = keccak256(
        "Settlement(bytes32 id,address token,address seller,address buyer,uint256 amount,address paymentToken,uint256 payment,uint256 expiresAt)"
    );

    /// @dev What a contract wallet gets to judge a signature: enough for a passkey, and a bound on the operator's cost.
    uint256 private constant WALLET_GAS = 500_000;

    /// @notice By the EIP-712 struct hash of the terms, so that nobody can end a settlement by borrowing its id.
    mapping(bytes32 termsHash => Outcome) public outcomeOf;

    /// @notice Both legs were made.
    event Settled(bytes32 indexed termsHash, bytes32 id, address indexed seller, address indexed buyer);
    /// @notice These terms will never settle.
    event Cancelled(bytes32 indexed termsHash, bytes32 id, address by);

    /// @notice It has been settled or cancelled.
    error SettlementEnded(bytes32 id, Outcome outcome);
    /// @notice It is too late.
    error SettlementExpired(bytes32 id, uint256 expiresAt);
    /// @notice The party has not signed these terms, for this contract on this chain.
    error InvalidSignature(address party);
    /// @notice The buyer would not get exactly the amount.
    error InexactDelivery(uint256 expectedBalance, uint256 actualBalance);

    constructor(IIdentityRegistry registry) RegistryRoles(registry) EIP712("Gatehouse Settlement", "1") {}

    /// @notice Makes both legs, by the parties' allowances. The delivery is a `transferFrom` like any other.
    function settle(
        Settlement calldata terms,
        bytes calldata sellerSignature,
        bytes calldata buyerSignature
    ) external onlyOperator nonReentrant {
        bytes32 termsHash = _end(terms, Outcome.Settled);
        if (block.timestamp >= terms.expiresAt) revert SettlementExpired(terms.id, terms.expiresAt);
        if (!isSignedBy(termsHash, terms.seller, sellerSignature)) revert InvalidSignature(terms.seller);
        if (!isSignedBy(termsHash, terms.buyer, buyerSignature)) revert InvalidSignature(terms.buyer);
        emit Settled(termsHash, terms.id, terms.seller, terms.buyer);

        Payments.forward(terms.paymentToken, terms.buyer, terms.seller, terms.payment);
        // Not by `Payments`, which would hide the token's own reason for a refusal.
        IERC20 token = IERC20(terms.token);
        uint256 expected = token.balanceOf(terms.buyer) + terms.amount;
        SafeERC20.safeTransferFrom(token, terms.seller, terms.buyer, terms.amount);
        uint256 actual = token.balanceOf(terms.buyer);
        if (actual != expected) revert InexactDelivery(expected, actual);
    }

    /// @notice Either party, or the operator, makes the terms void for good.
    function cancel(Settlement calldata terms) external nonReentrant {
        if (msg.sender != terms.seller && msg.sender != terms.buyer) _requireRole(Roles.OPERATOR);
        emit Cancelled(_end(terms, Outcome.Cancelled), terms.id, msg.sender);
    }

    /// @notice Whether the party's key made the signature, or its contract accepts it now by ERC-1271.
    /// @dev The key is tried first, because an account that has delegated by EIP-7702 has code as well.
    function isSignedBy(bytes32 termsHash, address party, bytes calldata signature) public view returns (bool) {
        bytes32 digest = _hashTypedDataV4(termsHash);
        (address signer, ECDSA.RecoverError failure, ) = ECDSA.tryRecoverCalldata(digest, signature);
        if (failure == ECDSA.RecoverError.NoError && signer == party) return true;
        // A precompile has no code, and one of them would echo the selector.
        if (party.code.length == 0) return false;
        bytes memory question = abi.encodeCall(IERC1271.isValidSignature, (digest, signature));
        (bool answered, uint256 word) = CappedCall.readWord(party, question, WALLET_GAS);
        return answered && bytes32(word) == bytes32(IERC1271.isValidSignature.selector);
    }

    function _end(Settlement calldata terms, Outcome outcome) private returns (bytes32 termsHash) {
        termsHash = keccak256(abi.encode(TYPE_HASH, terms));
        if (outcomeOf[termsHash] != Outcome.None) revert SettlementEnded(terms.id, outcomeOf[termsHash]);
        outcomeOf[termsHash] = outcome;
    }
}
