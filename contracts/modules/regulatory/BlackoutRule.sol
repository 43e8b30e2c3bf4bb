// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {Move} from "../../interfaces/Move.sol";
import {StatelessRule} from "../StatelessRule.sol";

/// @notice `blackout`: now is outside `[start, end)` and its later repeats.
/// @dev Params: `(uint256 start, uint256 end, uint256 every)`; with `every` 0 it does not repeat.
contract BlackoutRule is StatelessRule {
    /// @inheritdoc IRegulatoryModule
    function check(Move calldata, bytes calldata params) external view returns (bool) {
        (uint256 start, uint256 end, uint256 every) = abi.decode(params, (uint256, uint256, uint256));
        if (block.timestamp < start) return true;
        uint256 elapsed = block.timestamp - start;
        return start + (every == 0 ? elapsed : elapsed % every) >= end;
    }
}
