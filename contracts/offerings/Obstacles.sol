// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice An offering's own reasons to refuse a purchase or a redemption. Each is one bit of a mask.
library Obstacles {
    uint256 internal constant CLOSED = 1 << 0;
    uint256 internal constant PAUSED = 1 << 1;
    uint256 internal constant UNAUTHORISED = 1 << 2;
    uint256 internal constant NOT_STARTED = 1 << 3;
    uint256 internal constant ENDED = 1 << 4;
    uint256 internal constant NO_PRICE = 1 << 5;
    uint256 internal constant SOLD_OUT = 1 << 6;
    uint256 internal constant CANNOT_BUY = 1 << 7;
    uint256 internal constant PAYER_REFUSED = 1 << 8;
    uint256 internal constant TOO_SMALL = 1 << 9;
    uint256 internal constant BELOW_MINIMUM = 1 << 10;
    uint256 internal constant ABOVE_LIMIT = 1 << 11;
    uint256 internal constant NO_LIQUIDITY = 1 << 12;
    uint256 internal constant OWN_INVESTOR = 1 << 13;

    /// @notice The name of the lowest obstacle in a mask that is not empty.
    function firstName(uint256 obstacles) internal pure returns (string memory) {
        if (obstacles & CLOSED != 0) return "offering-closed";
        if (obstacles & PAUSED != 0) return "offering-paused";
        if (obstacles & UNAUTHORISED != 0) return "offering-unauthorised";
        if (obstacles & NOT_STARTED != 0) return "not-started";
        if (obstacles & ENDED != 0) return "ended";
        if (obstacles & NO_PRICE != 0) return "no-price";
        if (obstacles & SOLD_OUT != 0) return "sold-out";
        if (obstacles & CANNOT_BUY != 0) return "cannot-buy";
        if (obstacles & PAYER_REFUSED != 0) return "payer-refused";
        if (obstacles & TOO_SMALL != 0) return "too-small";
        if (obstacles & BELOW_MINIMUM != 0) return "min-investment";
        if (obstacles & ABOVE_LIMIT != 0) return "non-accredited-limit";
        if (obstacles & NO_LIQUIDITY != 0) return "insufficient-liquidity";
        return "own-investor";
    }
}
