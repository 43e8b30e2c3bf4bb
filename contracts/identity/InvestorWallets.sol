// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {Records} from "../libraries/Records.sol";
import {IssuerTokens} from "./IssuerTokens.sol";

/// @notice The part of the registry that keeps wallets' records, and which wallets belong together.
/// @dev Only an investor with several wallets has a list of them, so that onboarding one with a single wallet writes
/// one word. Every wallet that holds tokens is either on its investor's list or that investor's only wallet.
abstract contract InvestorWallets is IssuerTokens {
    using Records for uint256;

    /// @notice What a write wants of a wallet.
    enum WalletStatus {
        // Linked. A block stays until `unblockWallets`, so that a late write cannot lift it.
        Active,
        Blocked,
        // Blocked at once, and lost for good as soon as it holds nothing.
        Lost,
        // No longer this investor's. Ignored if it is not now.
        Unlinked
    }

    /// @notice A wallet in a write.
    struct WalletEntry {
        address wallet;
        WalletStatus status;
    }

    /// @notice An investor as a whole.
    /// @param country The ISO 3166 number, or 0.
    /// @param lists One bit for each of the issuer's allowlists.
    /// @param wallets Every wallet that the investor has or is to have. An only wallet that is left out stays linked,
    /// because nothing leads from a number to it.
    struct Investor {
        uint64 number;
        uint8 kycLevel;
        uint40 kycExpiresAt;
        uint16 country;
        bool accredited;
        uint128 lists;
        WalletEntry[] wallets;
    }

    uint256 private constant MAX_WALLETS = 10;
    /// @dev Lost wallets that wait for their recovery still count towards the holding, beside their replacements.
    uint256 private constant MAX_SIBLINGS = 2 * MAX_WALLETS;

    mapping(address wallet => uint256) internal _records;
    mapping(uint64 investor => address[]) private _siblings;

    /// @notice A wallet's record changed, and `recordOf` now gives this.
    event WalletUpdated(address indexed wallet, uint256 record);

    /// @notice The number is 0, or the level or the country is out of range.
    error InvalidInvestor(uint64 investor);
    /// @notice The investor would have more than 10 wallets.
    error TooManyWallets(uint64 investor, uint256 count);
    /// @notice The wallet is listed twice for one investor.
    error DuplicateWallet(address wallet);
    /// @notice The wallet cannot leave its investor while it holds this token.
    error WalletHoldsTokens(address wallet, address token);
    /// @notice A lost wallet stays on its investor's record.
    error WalletLost(address wallet);

    /// @inheritdoc IIdentityRegistry
    function siblingsOf(uint64 investor) external view returns (address[] memory) {
        return _siblings[investor];
    }

    /// @dev Brings an investor to the given state, and recounts it in every token if its groups or holdings changed.
    function _write(Investor calldata investor) internal {
        uint256 facts = _factsOf(investor);
        WalletEntry[] calldata entries = investor.wallets;
        if (entries.length > 1 && _countLinked(investor.number, entries) > 1) facts |= Records.HAS_SIBLINGS;

        bool listChanges = facts.has(Records.HAS_SIBLINGS);
        bool recount;
        address witness;
        for (uint256 i; i < entries.length; ++i) {
            address wallet = entries[i].wallet;
            WalletStatus status = entries[i].status;
            uint256 old = _records[wallet];
            bool own = old.investor() == facts.investor();
            if (own && old.has(Records.HAS_SIBLINGS)) listChanges = true;
            if (status == WalletStatus.Unlinked) {
                if (own) _unlink(wallet);
                continue;
            }
            if (own ? (old ^ facts).has(Records.GROUP_FACTS) : _takeOver(wallet, old)) recount = true;
            uint256 record = facts | _flagsOf(wallet, old, status);
            _store(wallet, record);
            if (!record.has(Records.LOST)) witness = wallet;
        }
        if (listChanges) _writeSiblings(facts, entries);
        if (recount && witness != address(0)) _recountEverywhere(witness);
    }

    function _store(address wallet, uint256 record) internal {
        uint256 changed = _records[wallet] ^ record;
        if (changed != 0) _records[wallet] = record;
        if (changed.has(~Records.BOOKKEEPING)) emit WalletUpdated(wallet, record & ~Records.BOOKKEEPING);
    }

    /// @dev What a write says of a wallet; `Unlinked` if it does not name it.
    function _statusIn(WalletEntry[] calldata entries, address wallet) internal pure returns (WalletStatus) {
        for (uint256 i; i < entries.length; ++i) {
            if (entries[i].wallet == wallet) return entries[i].status;
        }
        return WalletStatus.Unlinked;
    }

    /// @dev Frees a wallet for a new investor, and says whether it may bring tokens along.
    function _takeOver(address wallet, uint256 old) private returns (bool funded) {
        if (old.investor() != 0) _unlink(wallet);
        funded = old.has(Records.FUNDED);
        if (funded) _linkEverywhere(wallet);
    }

    /// @dev The wallet is empty, so no holding and no count changes. Its block, if any, stays.
    function _unlink(address wallet) private {
        uint256 record = _records[wallet];
        if (record.has(Records.LOST)) revert WalletLost(wallet);
        address held = _anyTokenHeldBy(wallet);
        if (held != address(0)) revert WalletHoldsTokens(wallet, held);

        address[] storage siblings = _siblings[record.investor()];
        for (uint256 i; i < siblings.length; ++i) {
            if (siblings[i] != wallet) continue;
            siblings[i] = siblings[siblings.length - 1];
            siblings.pop();
            break;
        }
        _store(wallet, record & Records.BLOCKED);
    }

    /// @dev Unlinks the listed wallets that the write leaves out, and lists those of the write that are not lost.
    function _writeSiblings(uint256 facts, WalletEntry[] calldata entries) private {
        uint64 number = facts.investor();
        address[] memory before = _siblings[number];
        for (uint256 i; i < before.length; ++i) {
            if (_statusIn(entries, before[i]) == WalletStatus.Unlinked) _unlink(before[i]);
        }
        delete _siblings[number];
        if (!facts.has(Records.HAS_SIBLINGS)) return;

        address[] storage siblings = _siblings[number];
        for (uint256 i; i < entries.length; ++i) {
            uint256 record = _records[entries[i].wallet];
            if (record.investor() == number && !record.has(Records.LOST)) siblings.push(entries[i].wallet);
        }
        if (siblings.length > MAX_SIBLINGS) revert TooManyWallets(number, siblings.length);
    }

    function _flagsOf(address wallet, uint256 old, WalletStatus status) private view returns (uint256 flags) {
        flags = old & (Records.BLOCKED | Records.LOST);
        if (status != WalletStatus.Active) flags |= Records.BLOCKED;
        if (status == WalletStatus.Lost && !old.has(Records.LOST) && _anyTokenHeldBy(wallet) == address(0)) {
            flags |= Records.LOST;
        }
    }

    /// @dev Counts the wallets that stay linked, lost ones included, and refuses a list with repeats or too many.
    function _countLinked(uint64 number, WalletEntry[] calldata entries) private pure returns (uint256 linked) {
        uint256 usable;
        for (uint256 i; i < entries.length; ++i) {
            for (uint256 j; j < i; ++j) {
                if (entries[j].wallet == entries[i].wallet) revert DuplicateWallet(entries[i].wallet);
            }
            if (entries[i].status == WalletStatus.Unlinked) continue;
            ++linked;
            if (entries[i].status != WalletStatus.Lost) ++usable;
        }
        if (usable > MAX_WALLETS) revert TooManyWallets(number, usable);
    }

    function _factsOf(Investor calldata investor) private pure returns (uint256) {
        (uint64 number, uint256 level, uint256 country) = (investor.number, investor.kycLevel, investor.country);
        if (number == 0 || level > Records.MAX_LEVEL || country > Records.MAX_COUNTRY) revert InvalidInvestor(number);
        return Records.pack(number, level, investor.kycExpiresAt, country, investor.accredited, investor.lists);
    }
}
