// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IRegulatoryModule} from "./IRegulatoryModule.sol";
import {ITokenBound} from "./ITokenBound.sol";
import {Move} from "./Move.sol";

/// @notice A rule that remembers moves. An instance serves one rule of one token, and outlives the token's manager.
/// @dev State is published as cells, so that an indexer can follow any module without knowing it.
interface IStatefulModule is IRegulatoryModule, ITokenBound {
    /// @notice A cell of an investor's state now holds `value`.
    event CellSet(uint256 indexed subject, uint256 indexed key, uint256 value);

    /// @notice Takes note of an allowed move, just before balances change. Only the token's manager may call it.
    /// @dev `when` and `exempt` filter mints and transfers, but not burns and forced transfers. Reverting stops a mint
    /// or a transfer; a burn or a forced transfer goes ahead without this call.
    function record(Move calldata move, bytes calldata params) external;

    /// @notice The value of a cell, for as long as it can affect a verdict.
    function cell(uint256 subject, uint256 key) external view returns (uint256);

    /// @notice Whether a wallet of nobody may join an investor, leaving its state here behind.
    function allowsLinking(uint256 subject) external view returns (bool);
}
