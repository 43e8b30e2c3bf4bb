// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice The reasons to refuse a move. Each is one bit of a mask, and the bit's position is its ERC-1404 code.
library Refusals {
    uint256 internal constant NO_POLICY = 1 << 1;
    uint256 internal constant PAUSED = 1 << 2;
    uint256 internal constant SENDER_BLOCKED = 1 << 3;
    uint256 internal constant RECEIVER_BLOCKED = 1 << 4;
    uint256 internal constant SPENDER_BLOCKED = 1 << 5;
    uint256 internal constant SENDER_NOT_ELIGIBLE = 1 << 6;
    uint256 internal constant RECEIVER_NOT_ELIGIBLE = 1 << 7;
    uint256 internal constant SPENDER_NOT_ELIGIBLE = 1 << 8;
    uint256 internal constant INSUFFICIENT_BALANCE = 1 << 9;
    uint256 internal constant FROZEN = 1 << 10;
    uint256 internal constant ZERO_ADDRESS = 1 << 11;
    uint256 internal constant SUPPLY_LIMIT = 1 << 12;

    uint256 internal constant OF_SENDER = SENDER_BLOCKED | SENDER_NOT_ELIGIBLE | INSUFFICIENT_BALANCE | FROZEN;
    uint256 internal constant OF_RECEIVER = RECEIVER_BLOCKED | RECEIVER_NOT_ELIGIBLE;
    uint256 internal constant OF_SPENDER = SPENDER_BLOCKED | SPENDER_NOT_ELIGIBLE;

    /// @dev The code of a policy's first rule; the others follow in order.
    uint8 internal constant FIRST_RULE = 32;

    /// @notice The refusal by the policy's rule at `index`.
    function ofRule(uint256 index) internal pure returns (uint256) {
        return (1 << FIRST_RULE) << index;
    }

    /// @notice The lowest code in a mask; 0 if nothing refuses.
    function firstCode(uint256 refusals) internal pure returns (uint8 code) {
        if (refusals == 0) return 0;
        while ((refusals >> code) & 1 == 0) ++code;
    }

    /// @notice The name of the gate with this code; empty if there is none.
    function gateName(uint8 code) internal pure returns (string memory) {
        uint256 gate = 1 << code;
        if (gate == NO_POLICY) return "no-policy";
        if (gate == PAUSED) return "paused";
        if (gate & (SENDER_BLOCKED | RECEIVER_BLOCKED | SPENDER_BLOCKED) != 0) return "blocked";
        if (gate & (SENDER_NOT_ELIGIBLE | RECEIVER_NOT_ELIGIBLE | SPENDER_NOT_ELIGIBLE) != 0) return "not-eligible";
        if (gate == INSUFFICIENT_BALANCE) return "insufficient-balance";
        if (gate == FROZEN) return "frozen";
        if (gate == ZERO_ADDRESS) return "zero-address";
        if (gate == SUPPLY_LIMIT) return "supply-limit";
        return "";
    }
}
