// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IReserveFeed} from "../interfaces/IReserveFeed.sol";

/// @notice The sandbox's price feed, of eight decimals. It reports 100 until someone, anyone, reports otherwise.
contract PlayFeed is IReserveFeed {
    int256 private constant FIRST_ANSWER = 100e8;

    uint80 private _reports;
    int256 private _answer;
    uint256 private _updatedAt;

    /// @notice Sets the answer and its date. With a date of zero the answer is always fresh.
    function report(int256 answer, uint256 updatedAt) external {
        ++_reports;
        (_answer, _updatedAt) = (answer, updatedAt);
    }

    /// @inheritdoc IReserveFeed
    function latestRoundData() external view returns (uint80, int256, uint256, uint256, uint80) {
        uint256 time = _updatedAt == 0 ? block.timestamp : _updatedAt;
        return (_reports + 1, _reports == 0 ? FIRST_ANSWER : _answer, time, time, _reports + 1);
    }

    /// @inheritdoc IReserveFeed
    function decimals() external pure returns (uint8) {
        return 8;
    }
}
