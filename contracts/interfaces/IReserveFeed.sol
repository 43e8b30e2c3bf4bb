// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice A feed of reserves, in the form of Chainlink's aggregators.
interface IReserveFeed {
    /// @notice The number of decimals in an answer.
    function decimals() external view returns (uint8);

    /// @notice The newest report.
    function latestRoundData()
        external
        view
        returns (uint80 roundId, int256 answer, uint256 startedAt, uint256 updatedAt, uint80 answeredInRound);
}
