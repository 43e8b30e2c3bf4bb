// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {TokenBound} from "../access/TokenBound.sol";
import {IRegulatoryModule, ModuleKind} from "../interfaces/IRegulatoryModule.sol";
import {IStatefulModule} from "../interfaces/IStatefulModule.sol";
import {IToken} from "../interfaces/IToken.sol";
import {Move} from "../interfaces/Move.sol";

/// @notice The base of a rule that remembers moves. Implement `check`, `cell` and `_record`, and emit `CellSet` for
/// every change.
abstract contract StatefulRule is IStatefulModule, TokenBound {
    constructor(IToken token_) TokenBound(token_) {}

    /// @inheritdoc IStatefulModule
    function record(Move calldata move, bytes calldata params) external onlyManager {
        _record(move, params);
    }

    /// @inheritdoc IStatefulModule
    function allowsLinking(uint256) external view virtual returns (bool) {
        return true;
    }

    /// @inheritdoc IRegulatoryModule
    function kind(bytes calldata) external pure returns (ModuleKind) {
        return ModuleKind.Stateful;
    }

    function _record(Move calldata move, bytes calldata params) internal virtual;
}
