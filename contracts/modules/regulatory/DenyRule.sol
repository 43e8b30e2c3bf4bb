// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule} from "../../interfaces/IRegulatoryModule.sol";
import {Move} from "../../interfaces/Move.sol";
import {StatelessRule} from "../StatelessRule.sol";

/// @notice `deny`: refuses every move that it applies to, before `until`.
/// @dev Params: `(uint256 until)`; the largest value stands for no end.
contract DenyRule is StatelessRule {
    /// @inheritdoc IRegulatoryModule
    function check(Move calldata, bytes calldata params) external view returns (bool) {
        return block.timestamp >= abi.decode(params, (uint256));
    }
}
