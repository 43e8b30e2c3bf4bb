// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

// Each operation is one bit, so that a set of them is a mask.
uint8 constant MINT = 1;
uint8 constant TRANSFER = 2;
uint8 constant BURN = 4;
uint8 constant FORCED = 8;

/// @notice One side of a move, as it stands before the move. A mint's sender and a burn's receiver are all zero.
/// @param subject The investor's key; see `Records.subject`.
/// @param record The wallet's registry record; read it with the `Records` library.
/// @param holding The sum over the investor's wallets.
/// @param exempt Whether the rule that is being asked exempts this investor.
struct Party {
    address wallet;
    uint256 subject;
    uint256 record;
    uint256 holding;
    bool exempt;
}

/// @notice A move as a rule sees it: of more than nothing, covered by the sender's balance, and not within one
/// investor. Balances and supply have not changed yet.
struct Move {
    uint8 operation;
    address token;
    uint256 amount;
    Party from;
    Party to;
}
