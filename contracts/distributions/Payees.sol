// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {IRecoveries} from "../interfaces/IRecoveries.sol";
import {Records} from "../libraries/Records.sol";

/// @notice Finds who is paid today for what a wallet held on a past day.
library Payees {
    using Records for uint256;

    /// @notice The wallet, or the last of its replacements. Zero if the payment must be held back.
    /// @param investor Whose the wallet was on that day; 0 for nobody's.
    /// @param substitute Is paid if the wallet has left the investor since, provided that it is the investor's own.
    /// A block of an investor reaches only linked wallets, so one that has left is never paid.
    function find(
        IIdentityRegistry registry,
        uint64 investor,
        address wallet,
        address substitute
    ) internal view returns (address) {
        uint256 record = registry.recordOf(wallet);
        while (record.has(Records.LOST) && _belongs(record, investor)) {
            wallet = IRecoveries(address(registry)).replacementWalletFor(wallet);
            if (wallet == address(0)) return _ifOwn(registry, record.investor(), substitute);
            record = registry.recordOf(wallet);
        }
        if (record.has(Records.BLOCKED)) return address(0);
        return _belongs(record, investor) ? wallet : _ifOwn(registry, investor, substitute);
    }

    function _ifOwn(IIdentityRegistry registry, uint64 investor, address wallet) private view returns (address) {
        uint256 record = registry.recordOf(wallet);
        return record.investor() == investor && !record.has(Records.BLOCKED) ? wallet : address(0);
    }

    function _belongs(uint256 record, uint64 investor) private pure returns (bool) {
        return investor == 0 || record.investor() == investor;
    }
}
