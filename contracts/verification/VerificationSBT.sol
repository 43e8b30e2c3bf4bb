// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {RegistryRoles} from "../access/RegistryRoles.sol";
import {FactTest, Verdict} from "../interfaces/Conditions.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {Evaluation} from "../libraries/Evaluation.sol";
import {Records} from "../libraries/Records.sol";
import {Soulbound} from "./Soulbound.sol";

/// @notice An issuer's statement that a wallet's investor has been verified. It keeps an opaque number and an expiry.
/// @dev Each answer also tests the wallet's record in the registry. So a block, an unlinking or a lost fact ends a
/// verification in the transaction that records it, and no late write here can bring it back.
contract VerificationSBT is Soulbound, RegistryRoles {
    using Records for uint256;

    /// @notice What a wallet holds.
    /// @param investor The number of the investor that it was issued to.
    /// @param expiresAt The first second at which it no longer holds; 0 if there is none.
    struct Verification {
        uint64 investor;
        uint40 expiresAt;
    }

    /// @notice A write. An `expiresAt` of 0 revokes.
    struct Entry {
        address wallet;
        uint64 investor;
        uint40 expiresAt;
    }

    uint256 private immutable MUST_SET;
    uint256 private immutable MUST_CLEAR;
    uint256 private immutable MIN_LEVEL;
    uint256 private immutable BARRED_0;
    uint256 private immutable BARRED_1;
    uint256 private immutable BARRED_2;
    uint256 private immutable BARRED_3;

    /// @notice What was last written for a wallet, valid or not.
    mapping(address wallet => Verification) public verificationOf;
    /// @notice The issuer has ended it for good, and no verification is valid.
    bool public retired;

    /// @notice A verification was issued, renewed or, with an expiry of 0, revoked.
    event VerificationSet(address indexed wallet, uint64 investor, uint40 expiresAt);
    /// @notice Every verification has ended.
    event Retired();

    /// @notice A verification needs a wallet and an investor.
    error InvalidVerification(address wallet, uint64 investor);

    /// @param facts What a holder's record must meet for as long as its verification holds.
    constructor(
        IIdentityRegistry registry_,
        string memory name_,
        string memory symbol_,
        FactTest memory facts
    ) Soulbound(name_, symbol_) RegistryRoles(registry_) {
        (MUST_SET, MUST_CLEAR, MIN_LEVEL) = (facts.mustSet, facts.mustClear, facts.minLevel);
        (BARRED_0, BARRED_1) = (facts.barredCountries[0], facts.barredCountries[1]);
        (BARRED_2, BARRED_3) = (facts.barredCountries[2], facts.barredCountries[3]);
    }

    /// @notice Issues, renews or revokes. Idempotent.
    function setVerifications(Entry[] calldata entries) external onlyOperator {
        for (uint256 i; i < entries.length; ++i) _set(entries[i].wallet, entries[i].investor, entries[i].expiresAt);
    }

    /// @notice Ends every verification, for good.
    function retire() external onlyOperator {
        if (retired) return;
        retired = true;
        emit Retired();
    }

    /// @notice The issuer's registry, which holds the facts and the roles.
    function registry() external view returns (IIdentityRegistry) {
        return REGISTRY;
    }

    /// @notice Whether the wallet has an unexpired verification, is still that investor's, is not blocked, and meets
    /// the conditions on its record. It never reverts.
    function isVerificationSBTValid(address wallet) public view override returns (bool) {
        Verification memory held = verificationOf[wallet];
        if (block.timestamp >= held.expiresAt || retired) return false;
        uint256 record = REGISTRY.recordOf(wallet);
        if (record.investor() != held.investor || record.has(Records.BLOCKED)) return false;
        uint256 barred = Evaluation.barredWord(record, BARRED_0, BARRED_1, BARRED_2, BARRED_3);
        return Evaluation.verdictOfParts(record, MUST_SET, MUST_CLEAR, MIN_LEVEL, barred) == Verdict.True;
    }

    function _set(address wallet, uint64 investor, uint40 expiresAt) private {
        if (expiresAt == 0) investor = 0;
        else if (wallet == address(0) || investor == 0) revert InvalidVerification(wallet, investor);
        Verification memory old = verificationOf[wallet];
        if (old.investor == investor && old.expiresAt == expiresAt) return;

        verificationOf[wallet] = Verification(investor, expiresAt);
        emit VerificationSet(wallet, investor, expiresAt);
        if (old.expiresAt == 0) _announceIssued(wallet);
        else if (expiresAt == 0) _announceRevoked(wallet);
    }
}
