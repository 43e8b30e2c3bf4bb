// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MerkleProof} from "@openzeppelin/contracts/utils/cryptography/MerkleProof.sol";
import {BitMaps} from "@openzeppelin/contracts/utils/structs/BitMaps.sol";
import {RegistryRoles} from "../access/RegistryRoles.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {Payments} from "../payments/Payments.sol";
import {DistributionFunds} from "./DistributionFunds.sol";
import {Payees} from "./Payees.sol";

/// @notice Pays a token's distributions against Merkle proofs: each share once, and only to a wallet that the issuer's
/// registry allows at that moment.
contract Distributor is DistributionFunds {
    using BitMaps for BitMaps.BitMap;

    /// @notice A leaf of the tree, which is hashed twice so that no inner node can pass for one.
    /// @param investor The registry's opaque number of whoever had the wallet at the record date; 0 for nobody.
    /// @param amount After tax.
    struct Share {
        uint32 index;
        uint64 investor;
        address wallet;
        uint256 amount;
    }

    /// @notice A share to push.
    /// @param payee Whom the operator expects to be paid. It may know of a recovery that the registry does not yet.
    struct Push {
        Share share;
        address payee;
        bytes32[] proof;
    }

    mapping(bytes32 id => BitMaps.BitMap) private _paid;

    /// @notice A share was paid. `held` and `paidShares` are the distribution's afterwards.
    event SharePaid(
        bytes32 indexed id,
        uint32 index,
        address indexed payee,
        uint256 amount,
        uint256 held,
        uint64 paidShares
    );
    /// @notice The payment token would not pay a pushed share in full. It can still be paid.
    event ShareRefused(bytes32 indexed id, uint32 index, address indexed payee);

    /// @notice Nothing is paid before the payment date.
    error NotYetPayable(bytes32 id, uint40 paymentDate);
    /// @notice The share is not in the distribution's tree, is of nothing, or is of more than the distribution holds.
    error InvalidShare(bytes32 id, uint32 index);
    /// @notice The share has been paid.
    error AlreadyPaid(bytes32 id, uint32 index);
    /// @notice The wallet is blocked, or has left its investor and the caller is no other wallet of that investor.
    error ShareHeldBack(bytes32 id, address wallet);

    constructor(IIdentityRegistry registry) RegistryRoles(registry) {}

    /// @notice Pays a share to its wallet, or to that wallet's replacement. Anyone may call it.
    function claim(bytes32 id, Share calldata share, bytes32[] calldata proof) external nonReentrant {
        Distribution storage distribution = _paying(id);
        if (isPaid(id, share.index)) revert AlreadyPaid(id, share.index);
        _verify(id, distribution, share, proof);
        address payee = Payees.find(REGISTRY, share.investor, share.wallet, msg.sender);
        if (payee == address(0)) revert ShareHeldBack(id, share.wallet);
        _book(id, distribution, share, payee);
        Payments.pay(distribution.terms.paymentToken, payee, share.amount);
    }

    /// @notice Pays many shares. It passes over those that are paid, held back, or refused by the payment token.
    /// @return tried How many it paid or had refused.
    function push(bytes32 id, Push[] calldata pushes) external onlyOperator nonReentrant returns (uint256 tried) {
        Distribution storage distribution = _paying(id);
        for (uint256 i; i < pushes.length; ++i) {
            (Share calldata share, address payee) = (pushes[i].share, pushes[i].payee);
            if (isPaid(id, share.index)) continue;
            _verify(id, distribution, share, pushes[i].proof);
            if (payee == address(0) || Payees.find(REGISTRY, share.investor, share.wallet, payee) != payee) continue;
            ++tried;
            // Only the transfer tells whether there is anything to book, and the guard keeps the token out meanwhile.
            if (_tryTransfer(distribution.terms.paymentToken, payee, share.amount, true)) {
                _book(id, distribution, share, payee);
            } else emit ShareRefused(id, share.index, payee);
        }
    }

    /// @notice Whether the share with this index has been paid.
    function isPaid(bytes32 id, uint32 index) public view returns (bool) {
        return _paid[id].get(index);
    }

    function _book(bytes32 id, Distribution storage distribution, Share calldata share, address payee) private {
        _paid[id].set(share.index);
        _debit(distribution, share.amount);
        emit SharePaid(id, share.index, payee, share.amount, distribution.held, ++distribution.paidShares);
    }

    function _paying(bytes32 id) private view returns (Distribution storage distribution) {
        distribution = _at(id, Stage.Funded);
        Terms storage terms = distribution.terms;
        if (block.timestamp < terms.paymentDate) revert NotYetPayable(id, terms.paymentDate);
        _requireUnexpired(id, terms);
    }

    function _verify(
        bytes32 id,
        Distribution storage distribution,
        Share calldata share,
        bytes32[] calldata proof
    ) private view {
        bytes32 leaf = keccak256(bytes.concat(keccak256(abi.encode(share))));
        bool covered = share.amount != 0 && share.amount <= distribution.held;
        if (!covered || !MerkleProof.verifyCalldata(proof, distribution.terms.root, leaf)) {
            revert InvalidShare(id, share.index);
        }
    }
}
