// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AnchorRegistry} from "../audit/AnchorRegistry.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {Records} from "../libraries/Records.sol";
import {InvestorWallets} from "./InvestorWallets.sol";
import {IssuerRoles} from "./IssuerRoles.sol";

/// @notice An issuer's investors, claims and roles on one network, shared by all its tokens. It holds no personal
/// data: an investor is an opaque number, and so are topics, attesters and allowlists.
contract IdentityRegistry is InvestorWallets {
    using Records for uint256;

    /// @notice An attester's statement about an investor.
    /// @param scope The number of the token that it is for; 0 for all.
    /// @param expiresAt 0 withdraws the claim.
    struct Claim {
        uint64 investor;
        uint32 topic;
        uint32 attester;
        uint32 scope;
        uint40 expiresAt;
    }

    /// @notice A lost wallet and the one that takes its tokens.
    struct Recovery {
        address lost;
        address replacement;
    }

    AnchorRegistry private immutable ANCHORS;

    mapping(bytes32 claim => uint40 expiresAt) private _claims;

    /// @notice The wallet that took a lost one's place, which may have been lost in turn. Zero for any other wallet.
    /// @dev Its selector sorts after those that a move calls, so it adds nothing to the cost of dispatching them.
    mapping(address lost => address) public replacementWalletFor;

    /// @notice A claim now expires at this time; 0 if it was withdrawn.
    event ClaimSet(uint64 indexed investor, uint32 indexed topic, uint32 attester, uint32 scope, uint40 expiresAt);
    /// @notice A lost wallet's balances and frozen amounts, in every token, went to its replacement.
    event WalletRecovered(uint64 indexed investor, address indexed lost, address indexed replacement);

    /// @notice The lost wallet is not listed as lost, or the replacement is not listed, is another investor's, is
    /// lost itself, or has a block that the write does not know of.
    error InvalidRecovery(address lost, address replacement);

    /// @param owner_ Administers the roles.
    /// @param operator Gets `OPERATOR_ROLE` and `COMPLIANCE_ADMIN_ROLE`.
    constructor(address owner_, address operator) IssuerRoles(owner_, operator) {
        ANCHORS = new AnchorRegistry(this);
    }

    /// @notice Where the issuer's audit log, policies and documents are anchored. It is the only contract that this
    /// one creates, so its address is that of a creation with nonce 1.
    function anchorRegistry() external view returns (address) {
        return address(ANCHORS);
    }

    /// @notice Brings each investor to the given state. Idempotent; one refusal reverts the batch.
    function setInvestors(Investor[] calldata investors) external onlyOperator {
        for (uint256 i; i < investors.length; ++i) _write(investors[i]);
    }

    /// @notice Writes an investor and, in order, moves each lost wallet's tokens to its replacement. The holding
    /// stays with the investor, so locks, usage and counts are untouched.
    function recover(Investor calldata investor, Recovery[] calldata recoveries) external onlyOperator {
        for (uint256 i; i < recoveries.length; ++i) {
            if (!_isValid(investor, recoveries[i], recoveries[i + 1:])) {
                revert InvalidRecovery(recoveries[i].lost, recoveries[i].replacement);
            }
        }
        _write(investor);
        for (uint256 i; i < recoveries.length; ++i) {
            _recoverEverywhere(recoveries[i].lost, recoveries[i].replacement);
            replacementWalletFor[recoveries[i].lost] = recoveries[i].replacement;
            emit WalletRecovered(investor.number, recoveries[i].lost, recoveries[i].replacement);
        }
        // The lost wallets are empty now, so the same write marks them lost for good.
        _write(investor);
    }

    /// @notice Blocks wallets, linked or not.
    function blockWallets(address[] calldata wallets) external onlyOperator {
        for (uint256 i; i < wallets.length; ++i) _store(wallets[i], _records[wallets[i]] | Records.BLOCKED);
    }

    /// @notice Lifts the blocks of wallets, except of those that are lost.
    function unblockWallets(address[] calldata wallets) external onlyOperator {
        for (uint256 i; i < wallets.length; ++i) {
            uint256 record = _records[wallets[i]];
            if (!record.has(Records.LOST)) _store(wallets[i], record & ~Records.BLOCKED);
        }
    }

    /// @notice Sets, renews or withdraws claims.
    function setClaims(Claim[] calldata claims) external onlyOperator {
        for (uint256 i; i < claims.length; ++i) {
            Claim memory claim = claims[i];
            _claims[_claimKey(claim.investor, claim.topic, claim.attester, claim.scope)] = claim.expiresAt;
            emit ClaimSet(claim.investor, claim.topic, claim.attester, claim.scope, claim.expiresAt);
        }
    }

    /// @inheritdoc IIdentityRegistry
    function markFunded(address token, address wallet) external onlyManagerOf(token) {
        if (_records[wallet].investor() == 0) _records[wallet] |= Records.FUNDED;
    }

    /// @notice The records of several wallets, as `recordOf` gives them.
    function recordsOf(address[] calldata wallets) external view returns (uint256[] memory records) {
        records = new uint256[](wallets.length);
        for (uint256 i; i < wallets.length; ++i) records[i] = recordOf(wallets[i]);
    }

    /// @inheritdoc IIdentityRegistry
    function rawRecordsOf(address first, address second) external view returns (uint256, uint256) {
        return (_records[first], _records[second]);
    }

    /// @inheritdoc IIdentityRegistry
    function claimExpiry(uint64 investor, uint32 topic, uint32 attester, uint32 scope) external view returns (uint40) {
        return _claims[_claimKey(investor, topic, attester, scope)];
    }

    /// @inheritdoc IIdentityRegistry
    function recordOf(address wallet) public view returns (uint256) {
        return _records[wallet] & ~Records.BOOKKEEPING;
    }

    function _isValid(
        Investor calldata investor,
        Recovery calldata recovery,
        Recovery[] calldata later
    ) private view returns (bool) {
        address replacement = recovery.replacement;
        WalletStatus status = _statusIn(investor.wallets, replacement);
        uint256 record = _records[replacement];
        if (_statusIn(investor.wallets, recovery.lost) != WalletStatus.Lost) return false;
        if (replacement == address(0) || replacement == recovery.lost || status == WalletStatus.Unlinked) return false;
        if (record.investor() != 0 && record.investor() != investor.number) return false;
        if (status == WalletStatus.Active) return !record.has(Records.BLOCKED);
        // The investor may have been blocked as a whole since it lost the wallet.
        if (status == WalletStatus.Blocked) return !record.has(Records.LOST);
        // A replacement that was lost in turn must pass the tokens on.
        for (uint256 i; i < later.length; ++i) {
            if (later[i].lost == replacement) return true;
        }
        return false;
    }

    function _claimKey(uint64 investor, uint32 topic, uint32 attester, uint32 scope) private pure returns (bytes32) {
        return bytes32(abi.encodePacked(investor, topic, attester, scope));
    }
}
