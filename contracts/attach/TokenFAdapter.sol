// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {MoveRequest} from "../interfaces/ITransferManager.sol";
import {BURN, FORCED, MINT, TRANSFER} from "../interfaces/Move.sol";
import {Refusals} from "../libraries/Refusals.sol";
import {ITokenF, TokenFContext} from "./ITokenF.sol";
import {TokenAdapter} from "./TokenAdapter.sol";

/// @notice A KYC module, a regulatory module and an agent of a TokenF 0.2 token. That token has no pause and no frozen
/// amounts, so they are kept here.
contract TokenFAdapter is TokenAdapter {
    bytes32 private constant AGENT_ROLE = keccak256("AGENT_ROLE");

    /// @notice Whether mints and transfers are stopped. Burns, forced transfers and recoveries go on.
    bool public paused;
    /// @notice A wallet's frozen amount, which may exceed its balance.
    mapping(address wallet => uint256) public getFrozenTokens;

    /// @notice The token was paused or unpaused.
    event PauseSet(bool paused);
    /// @notice A wallet's frozen amount is now `amount`.
    event Frozen(address indexed account, uint256 amount);
    /// @notice The token reported its last transfer. It logs no change of its modules, so only a transfer that this
    /// does not follow shows that the adapter was left out for a while.
    event Followed();

    constructor(IIdentityRegistry registry_, address token) TokenAdapter(registry_, token) {}

    /// @notice Creates tokens, if the policy allows it.
    function mint(address to, uint256 amount) external onlyOperator whileInControl {
        ITokenF(ATTACHED).mint(to, amount);
    }

    /// @notice Destroys tokens, free ones first. No rule is asked.
    function burn(address from, uint256 amount) external onlyOperator whileInControl {
        ITokenF(ATTACHED).burn(from, amount);
    }

    /// @notice Moves tokens without their holder's consent, free ones first. No rule is asked.
    function forcedTransfer(address from, address to, uint256 amount) external onlyOperator whileInControl {
        ITokenF(ATTACHED).forcedTransfer(from, to, amount);
    }

    /// @notice Sets a wallet's frozen amount.
    function setFrozenTokens(address wallet, uint256 amount) external onlyOperator {
        _setFrozen(wallet, amount);
    }

    /// @notice Stops mints and transfers. Idempotent.
    function pause() external onlyOperator {
        paused = true;
        emit PauseSet(true);
    }

    /// @notice Lets mints and transfers go on. Idempotent.
    function unpause() external onlyOperator {
        paused = false;
        emit PauseSet(false);
    }

    /// @notice The token has made a move.
    function transferred(TokenFContext calldata context) external onlyAttached {
        (address from, address to, uint256 amount) = (context.from, context.to, context.amount);
        emit Followed();
        if (context.selector == ITokenF.recovery.selector) {
            // The registry's own recovery has checked the two wallets, and moves the frozen amount itself.
            if (context.operator == address(this)) return;
            _moveFrozen(from, to);
            return _reportRecovery(from, to, amount);
        }
        (uint8 operation, address spender) = _operationOf(context);
        _report(operation, spender, from, to, amount);
        if (operation == FORCED) emit ForcedTransfer(from, to, amount);
        if (operation & (BURN | FORCED) == 0 || from == to) return;
        uint256 left = _balanceNow(from);
        if (getFrozenTokens[from] > left) _setFrozen(from, left);
    }

    /// @notice Whether every gate and rule allows the move. It repeats what `isKYCed` asks, so that the policy holds
    /// as a whole from the moment that this is a regulatory module.
    function canTransfer(TokenFContext calldata context) external view returns (bool) {
        if (context.selector == ITokenF.recovery.selector) return true;
        MoveRequest memory request = _requestOf(context);
        if (paused && request.operation & (MINT | TRANSFER) != 0) return false;
        uint256 unfrozen = Math.saturatingSub(request.fromBalance, getFrozenTokens[context.from]);
        return (request.operation != TRANSFER || context.amount <= unfrozen) && _allows(request);
    }

    /// @notice Whether the parties are eligible and not blocked, as far as this kind of move asks that.
    function isKYCed(TokenFContext calldata context) external view returns (bool) {
        if (context.selector == ITokenF.recovery.selector) return true;
        uint256 ofParties = Refusals.NO_POLICY | Refusals.OF_SENDER | Refusals.OF_RECEIVER | Refusals.OF_SPENDER;
        return manager.judge(_requestOf(context)) & ofParties == 0;
    }

    /// @inheritdoc TokenAdapter
    function isConnected() public view override returns (bool) {
        return _isAmong(ITokenF(ATTACHED).getRegulatoryModules());
    }

    /// @inheritdoc TokenAdapter
    function isAgent() public view override returns (bool) {
        return ITokenF(ATTACHED).hasRole(AGENT_ROLE, address(this));
    }

    function _recover(address lost, address replacement) internal override {
        ITokenF token = ITokenF(ATTACHED);
        uint256 balance = _balanceNow(lost);
        if (balance != 0) {
            // One of the token's other modules may refuse, which puts it out of reach as well.
            TokenFContext memory context = TokenFContext(
                ITokenF.recovery.selector,
                lost,
                replacement,
                balance,
                address(this),
                ""
            );
            if (!token.canTransfer(context) || !token.isKYCed(context)) return;
            token.recovery(lost, replacement);
        }
        _moveFrozen(lost, replacement);
    }

    function _isAskedForIdentity() internal view override returns (bool) {
        return _isAmong(ITokenF(ATTACHED).getKYCModules());
    }

    function _moveFrozen(address lost, address replacement) private {
        uint256 frozen = getFrozenTokens[lost];
        if (frozen == 0) return;
        _setFrozen(lost, 0);
        _setFrozen(replacement, Math.saturatingAdd(getFrozenTokens[replacement], frozen));
    }

    function _setFrozen(address wallet, uint256 amount) private {
        getFrozenTokens[wallet] = amount;
        emit Frozen(wallet, amount);
    }

    function _isAmong(address[] memory modules) private view returns (bool) {
        for (uint256 i; i < modules.length; ++i) {
            if (modules[i] == address(this)) return true;
        }
        return false;
    }

    function _requestOf(TokenFContext calldata context) private view returns (MoveRequest memory) {
        (uint8 operation, address spender) = _operationOf(context);
        return _request(operation, spender, context.from, context.to, context.amount);
    }

    /// @dev A function that a token adds of its own is judged by what it does, and so is never taken as forced.
    function _operationOf(TokenFContext calldata context) private pure returns (uint8 operation, address spender) {
        if (context.from == address(0)) return (MINT, address(0));
        if (context.to == address(0)) return (BURN, address(0));
        if (context.selector == ITokenF.forcedTransfer.selector) return (FORCED, address(0));
        return (TRANSFER, context.operator);
    }
}
