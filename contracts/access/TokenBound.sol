// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IToken} from "../interfaces/IToken.sol";
import {ITokenBound} from "../interfaces/ITokenBound.sol";

/// @notice State that belongs to one token. It takes hooks from whichever manager the token has now, so it is kept
/// when the manager is replaced.
abstract contract TokenBound is ITokenBound {
    IToken internal immutable TOKEN;

    /// @notice Only the token's current manager may make this call.
    error NotManager(address caller);

    modifier onlyManager() {
        if (msg.sender != address(TOKEN.manager())) revert NotManager(msg.sender);
        _;
    }

    constructor(IToken token_) {
        TOKEN = token_;
    }

    /// @inheritdoc ITokenBound
    function token() external view returns (address) {
        return address(TOKEN);
    }
}
