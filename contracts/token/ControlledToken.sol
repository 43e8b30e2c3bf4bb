// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {RegistryRoles} from "../access/RegistryRoles.sol";
import {Roles} from "../access/Roles.sol";
import {TokenRoles} from "../access/TokenRoles.sol";
import {IERC7943} from "../interfaces/IERC7943.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {IToken} from "../interfaces/IToken.sol";
import {ITokenBound} from "../interfaces/ITokenBound.sol";
import {ITokenTerms} from "../interfaces/ITokenTerms.sol";
import {ITransferManager, MoveRequest} from "../interfaces/ITransferManager.sol";
import {BURN, FORCED, MINT, TRANSFER} from "../interfaces/Move.sol";
import {Refusals} from "../libraries/Refusals.sol";
import {Supply} from "../libraries/Supply.sol";

/// @notice The part of a token that changes balances. Every mint, transfer, burn and forced transfer goes through
/// `_move`; only a recovery, which stays within one investor, does not.
abstract contract ControlledToken is IToken, IERC7943, ERC20, RegistryRoles {
    uint8 private immutable DECIMALS;

    /// @inheritdoc IToken
    ITransferManager public manager;
    /// @notice Whether mints and transfers are stopped. Burns, forced transfers and recoveries go on.
    bool public paused;
    /// @dev Shares the slot of the two above, and spares a transfer the read of a frozen amount while there is none.
    uint64 private _frozenWallets;
    /// @inheritdoc IToken
    ITokenTerms public terms;

    mapping(address wallet => uint256) private _frozen;

    /// @notice This manager now judges moves.
    event ManagerSet(address indexed manager);
    /// @notice The token was paused or unpaused.
    event PauseSet(bool paused);

    /// @notice A gate refused the move. `party` is the wallet that it is about, or zero.
    error GateRefused(string gate, address party);
    /// @notice The policy's rule with this id refused the move.
    error RuleRefused(string rule);
    /// @notice The token already has other terms.
    error AlreadyInitialized(address terms);
    /// @notice The contract serves another token.
    error WrongToken(address part);

    constructor(
        IIdentityRegistry registry_,
        string memory name_,
        string memory symbol_,
        uint8 decimals_
    ) ERC20(name_, symbol_) RegistryRoles(registry_) {
        DECIMALS = decimals_;
    }

    /// @notice Gives the token its terms, for good, and its first manager. A repeat changes nothing.
    function initialize(ITokenTerms terms_, ITransferManager manager_) external onlyOperator {
        if (address(terms) != address(0)) {
            if (address(terms_) != address(terms)) revert AlreadyInitialized(address(terms));
            return;
        }
        _requireOwn(terms_);
        terms = terms_;
        _setManager(manager_);
    }

    /// @notice Replaces the manager by one that already has a policy. Only the owner may.
    function setManager(ITransferManager manager_) external {
        _requireRole(Roles.OWNER);
        manager_.requireReady();
        _setManager(manager_);
    }

    /// @notice Creates tokens, if the policy allows it. For the operator and this token's minters.
    function mint(address to, uint256 amount) external {
        _requireOperatorOr(TokenRoles.MINTER);
        _move(MINT, address(0), address(0), to, amount);
    }

    /// @notice Destroys tokens, free ones first. No rule is asked. For the operator and this token's burners.
    function burn(address from, uint256 amount) external {
        _requireOperatorOr(TokenRoles.BURNER);
        _move(BURN, address(0), from, address(0), amount);
    }

    /// @inheritdoc IERC7943
    function forcedTransfer(address from, address to, uint256 amount) external onlyOperator returns (bool) {
        _move(FORCED, address(0), from, to, amount);
        emit ForcedTransfer(from, to, amount);
        return true;
    }

    /// @inheritdoc IERC7943
    function setFrozenTokens(address account, uint256 amount) external onlyOperator returns (bool) {
        _setFrozen(account, amount);
        return true;
    }

    /// @notice Stops mints and transfers. Idempotent.
    function pause() external onlyOperator {
        _setPaused(true);
    }

    /// @notice Lets mints and transfers go on. Idempotent.
    function unpause() external onlyOperator {
        _setPaused(false);
    }

    /// @inheritdoc IToken
    function recoverWallet(address lost, address replacement) external onlyRegistry {
        uint256 frozen = _frozen[lost];
        if (frozen != 0) {
            _setFrozen(lost, 0);
            _setFrozen(replacement, Math.saturatingAdd(_frozen[replacement], frozen));
        }
        uint256 balance = balanceOf(lost);
        if (balance != 0) _update(lost, replacement, balance);
    }

    /// @inheritdoc IToken
    function registry() external view returns (IIdentityRegistry) {
        return REGISTRY;
    }

    /// @inheritdoc IERC7943
    function getFrozenTokens(address account) external view returns (uint256) {
        return _frozen[account];
    }

    /// @inheritdoc IERC20
    function transfer(address to, uint256 value) public override(ERC20, IERC20) returns (bool) {
        _move(TRANSFER, address(0), msg.sender, to, value);
        return true;
    }

    /// @inheritdoc IERC20
    function transferFrom(address from, address to, uint256 value) public override(ERC20, IERC20) returns (bool) {
        _spendAllowance(from, msg.sender, value);
        _move(TRANSFER, msg.sender, from, to, value);
        return true;
    }

    /// @inheritdoc IERC20Metadata
    function decimals() public view override(ERC20, IERC20Metadata) returns (uint8) {
        return DECIMALS;
    }

    /// @dev Every refusal of a move: what `_move` would find, without making it.
    function _refusals(MoveRequest memory request) internal view returns (uint256 refusals) {
        refusals = _malformed(request);
        if (refusals == 0) refusals = _withOwnGates(manager.judge(request), request);
    }

    function _request(
        uint8 operation,
        address spender,
        address from,
        address to,
        uint256 amount
    ) internal view returns (MoveRequest memory) {
        return MoveRequest(operation, spender, from, to, amount, balanceOf(from), balanceOf(to));
    }

    /// @dev The gate's name or the rule's id; empty for a code that means nothing.
    function _nameOf(uint8 code) internal view returns (string memory) {
        if (code < Refusals.FIRST_RULE || address(manager) == address(0)) return Refusals.gateName(code);
        return manager.ruleId(code - Refusals.FIRST_RULE);
    }

    function _move(uint8 operation, address spender, address from, address to, uint256 amount) private {
        MoveRequest memory request = _request(operation, spender, from, to, amount);
        uint256 refusals = _malformed(request);
        // If one of the token's own gates refuses, the revert undoes what the manager has recorded.
        if (refusals == 0) refusals = _withOwnGates(manager.onMove(request), request);
        if (refusals != 0) _refuse(Refusals.firstCode(refusals), request);

        if (operation & (BURN | FORCED) != 0 && from != to) {
            uint256 left = request.fromBalance - amount;
            if (_frozen[from] > left) _setFrozen(from, left);
        }
        _update(from, to, amount);
    }

    function _setManager(ITransferManager manager_) private {
        _requireOwn(manager_);
        manager = manager_;
        emit ManagerSet(address(manager_));
    }

    function _setFrozen(address wallet, uint256 amount) private {
        if (_frozen[wallet] != 0) --_frozenWallets;
        if (amount != 0) ++_frozenWallets;
        _frozen[wallet] = amount;
        emit Frozen(wallet, amount);
    }

    function _setPaused(bool paused_) private {
        paused = paused_;
        emit PauseSet(paused_);
    }

    /// @dev What keeps a move from being put to a manager at all.
    function _malformed(MoveRequest memory request) private view returns (uint256) {
        if (address(manager) == address(0)) return Refusals.NO_POLICY;
        uint8 operation = request.operation;
        if ((request.from == address(0)) != (operation == MINT) || (request.to == address(0)) != (operation == BURN)) {
            return Refusals.ZERO_ADDRESS;
        }
        return operation == MINT && request.amount >= Supply.LIMIT - totalSupply() ? Refusals.SUPPLY_LIMIT : 0;
    }

    /// @dev Adds the gates that hold whichever manager the token has.
    function _withOwnGates(uint256 refusals, MoveRequest memory request) private view returns (uint256) {
        if (refusals == Refusals.NO_POLICY) return refusals;
        if (paused && request.operation & (MINT | TRANSFER) != 0) refusals |= Refusals.PAUSED;
        if (request.operation == MINT) return refusals;
        if (request.amount > request.fromBalance) return refusals | Refusals.INSUFFICIENT_BALANCE;
        if (request.operation != TRANSFER || _frozenWallets == 0) return refusals;
        uint256 unfrozen = Math.saturatingSub(request.fromBalance, _frozen[request.from]);
        return request.amount > unfrozen ? refusals | Refusals.FROZEN : refusals;
    }

    function _refuse(uint8 code, MoveRequest memory request) private view {
        if (code >= Refusals.FIRST_RULE) revert RuleRefused(_nameOf(code));
        address party;
        if ((1 << code) & Refusals.OF_SENDER != 0) party = request.from;
        if ((1 << code) & Refusals.OF_RECEIVER != 0) party = request.to;
        if ((1 << code) & Refusals.OF_SPENDER != 0) party = request.spender;
        revert GateRefused(_nameOf(code), party);
    }

    function _requireOperatorOr(bytes12 role) private view {
        if (hasRole(Roles.OPERATOR, msg.sender)) return;
        if (!hasRole(TokenRoles.inToken(role, address(this)), msg.sender)) _requireRole(Roles.OPERATOR);
    }

    function _requireOwn(ITokenBound part) private view {
        if (part.token() != address(this)) revert WrongToken(address(part));
    }
}
