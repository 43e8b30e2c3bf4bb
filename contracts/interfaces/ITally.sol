// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule} from "./IRegulatoryModule.sol";
import {ITokenBound} from "./ITokenBound.sol";

/// @notice A rule that counts holders or holdings by group. An instance serves one token, and outlives its manager.
interface ITally is IRegulatoryModule, ITokenBound {
    /// @notice Sets what an investor holds, in the group that its record puts it in. Idempotent. Manager only.
    function recount(uint256 subject, uint256 record, uint256 holding) external;

    /// @notice Forgets everything, since a tally that was not followed has missed moves. Manager only.
    function restart() external;

    /// @notice The sum of the holdings that it knows, inside and outside its groups.
    function seen() external view returns (uint256);

    /// @notice Whether it knows every holding: what it has seen equals the supply.
    function isComplete() external view returns (bool);
}
