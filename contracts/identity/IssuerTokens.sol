// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {IToken} from "../interfaces/IToken.sol";
import {IssuerRoles} from "./IssuerRoles.sol";

/// @notice The part of the registry that knows the issuer's tokens, and carries a change of an investor to all of them.
abstract contract IssuerTokens is IIdentityRegistry, IssuerRoles {
    enum Standing {
        Unknown,
        Served,
        Retired
    }

    uint256 private constant MAX_TOKENS = 128;

    IToken[] private _tokens;
    mapping(address token => Standing) private _standing;

    /// @notice The registry now serves this token.
    event TokenAdded(address indexed token);
    /// @notice The registry no longer serves this token, and never will again.
    event TokenRemoved(address indexed token);

    /// @notice The registry serves as many tokens as it can.
    error TooManyTokens(uint256 max);
    /// @notice The token has another registry, or no manager yet.
    error ForeignToken(address token);
    /// @notice The token was removed, so its counts may have missed changes.
    error TokenRetired(address token);
    /// @notice Only the current manager of one of the registry's tokens may make this call.
    error NotManager(address caller);

    modifier onlyManagerOf(address token) {
        bool known = _standing[token] != Standing.Unknown;
        if (!known || msg.sender != address(IToken(token).manager())) revert NotManager(msg.sender);
        _;
    }

    /// @notice Starts to serve an initialized token, which can then be given a policy. Idempotent.
    function addToken(IToken token) external onlyOperator {
        Standing standing = _standing[address(token)];
        if (standing == Standing.Served) return;
        if (standing == Standing.Retired) revert TokenRetired(address(token));
        if (address(token.registry()) != address(this) || address(token.manager()) == address(0)) {
            revert ForeignToken(address(token));
        }
        if (_tokens.length == MAX_TOKENS) revert TooManyTokens(MAX_TOKENS);
        _standing[address(token)] = Standing.Served;
        _tokens.push(token);
        emit TokenAdded(address(token));
    }

    /// @notice Retires a token for good: recoveries and recounts leave it out, and its policy can no longer change.
    /// @dev The way out if a token's manager makes writes to the registry revert. Pause the token first.
    function removeToken(address token) external onlyRole(DEFAULT_ADMIN_ROLE) {
        if (_standing[token] != Standing.Served) return;
        _standing[token] = Standing.Retired;
        uint256 index;
        while (address(_tokens[index]) != token) ++index;
        _tokens[index] = _tokens[_tokens.length - 1];
        _tokens.pop();
        emit TokenRemoved(token);
    }

    /// @notice The tokens that the registry serves.
    function tokens() external view returns (IToken[] memory) {
        return _tokens;
    }

    /// @inheritdoc IIdentityRegistry
    function hasToken(address token) external view returns (bool) {
        return _standing[token] == Standing.Served;
    }

    function _recountEverywhere(address wallet) internal {
        for (uint256 i; i < _tokens.length; ++i) _tokens[i].manager().onInvestorChanged(wallet);
    }

    function _linkEverywhere(address wallet) internal {
        for (uint256 i; i < _tokens.length; ++i) _tokens[i].manager().onWalletLinked(wallet);
    }

    function _recoverEverywhere(address lost, address replacement) internal {
        for (uint256 i; i < _tokens.length; ++i) _tokens[i].recoverWallet(lost, replacement);
    }

    /// @dev A token of which the wallet has a balance; zero if there is none.
    function _anyTokenHeldBy(address wallet) internal view returns (address) {
        for (uint256 i; i < _tokens.length; ++i) {
            if (_tokens[i].balanceOf(wallet) != 0) return address(_tokens[i]);
        }
        return address(0);
    }
}
