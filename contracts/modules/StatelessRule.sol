// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule, ModuleKind} from "../interfaces/IRegulatoryModule.sol";

/// @notice The base of a rule that remembers nothing. One deployment serves every token on a network.
abstract contract StatelessRule is IRegulatoryModule {
    /// @inheritdoc IRegulatoryModule
    function kind(bytes calldata) external pure returns (ModuleKind) {
        return ModuleKind.Stateless;
    }
}
