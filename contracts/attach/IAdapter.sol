// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Whether the tallies of an attached token can be believed.
enum Counts {
    // The token has made moves, or may have, that its adapter was not told of.
    Stale,
    // The tallies have started again since, and are being seeded.
    Seeding,
    Current
}

/// @notice What a manager needs of an adapter, beyond what it needs of any token.
interface IAdapter {
    /// @notice Until they are current, a policy with a tally refuses every mint and transfer.
    function counts() external view returns (Counts);
}
