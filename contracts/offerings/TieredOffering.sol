// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Supply} from "../libraries/Supply.sol";
import {Offering} from "./Offering.sol";

/// @notice Sells tiers of tokens in order, each at its own price. A capped offering has one tier.
contract TieredOffering is Offering {
    /// @notice So many tokens at this price.
    struct Tier {
        uint256 tokens;
        uint256 price;
    }

    uint256 private constant MAX_TIERS = 20;

    /// @notice The tokens of all tiers.
    uint256 public immutable CAP;

    Tier[] private _tiers;

    constructor(Terms memory terms, Tier[] memory tiers_) Offering(terms) {
        if (tiers_.length == 0 || tiers_.length > MAX_TIERS) revert InvalidTerms("tiers");
        uint256 cap;
        for (uint256 i; i < tiers_.length; ++i) {
            Tier memory tier = tiers_[i];
            if (tier.tokens == 0 || tier.tokens >= Supply.LIMIT) revert InvalidTerms("tokens");
            if (tier.price == 0 || tier.price >= PRICE_LIMIT) revert InvalidTerms("price");
            cap += tier.tokens;
            _tiers.push(tier);
        }
        CAP = cap;
    }

    /// @notice The tiers, in the order that they are sold.
    function tiers() external view returns (Tier[] memory) {
        return _tiers;
    }

    /// @inheritdoc Offering
    function remaining() public view override returns (uint256) {
        return CAP - sold;
    }

    /// @dev A tier is reached only when the one before it is used up, and each tier's cost is rounded up by itself.
    function _fill(uint256 budget, uint256 wanted) internal view override returns (uint256 tokens, uint256 cost, bool) {
        uint256 position = sold;
        uint256 tierEnd;
        for (uint256 i; tokens < wanted; ++i) {
            tierEnd += _tiers[i].tokens;
            if (tierEnd <= position) continue;
            uint256 room = Math.min(tierEnd - position - tokens, wanted - tokens);
            (uint256 bought, uint256 paid) = _fillAt(_tiers[i].price, budget - cost, room);
            (tokens, cost) = (tokens + bought, cost + paid);
            if (bought < room) break;
        }
        return (tokens, cost, true);
    }
}
