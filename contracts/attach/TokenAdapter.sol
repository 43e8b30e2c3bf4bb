// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {RegistryRoles} from "../access/RegistryRoles.sol";
import {ComplianceOption} from "../interfaces/IComplianceChecker.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {ITally} from "../interfaces/ITally.sol";
import {ITokenTerms} from "../interfaces/ITokenTerms.sol";
import {MoveRequest} from "../interfaces/ITransferManager.sol";
import {MINT, TRANSFER} from "../interfaces/Move.sol";
import {Records} from "../libraries/Records.sol";
import {Refusals} from "../libraries/Refusals.sol";
import {Supply} from "../libraries/Supply.sol";
import {AttachedManager} from "./AttachedManager.sol";
import {Counts, IAdapter} from "./IAdapter.sol";

/// @notice Stands in for someone else's token. To the registry, the manager, the terms and the rules it is a token of
/// our own; to the attached token it is the compliance, and an agent.
/// @dev The attached token reports a move after it is made, and rules expect one that is still to come. So while the
/// manager is told of a move, `balanceOf` and `totalSupply` answer as they would have before it.
abstract contract TokenAdapter is IAdapter, RegistryRoles {
    using Records for uint256;

    /// @notice The token that existed before.
    address public immutable ATTACHED;

    /// @notice The token's lockups, approvals and holder dates.
    ITokenTerms public terms;
    // These two come last, so that an adapter's own flags share their slot.
    /// @notice Holds the policy.
    AttachedManager public manager;
    /// @inheritdoc IAdapter
    Counts public counts;

    address private transient _movedFrom;
    address private transient _movedTo;
    uint256 private transient _moved;

    /// @notice This manager now judges moves.
    event ManagerSet(address indexed manager);
    /// @notice The tallies are now in this state.
    event CountsSet(Counts counts);
    /// @notice The token was paused when the adapter was made. It need not have logged that itself.
    event FoundPaused();
    /// @notice The token's last transfer was made without its holder's consent.
    event ForcedTransfer(address indexed from, address indexed to, uint256 amount);
    /// @notice The token's last transfer emptied a lost wallet into its replacement.
    event Recovered(address indexed lost, address indexed replacement, uint256 amount);

    /// @notice A gate refused the move. `party` is the wallet that it is about, or zero.
    error GateRefused(string gate, address party);
    /// @notice The policy's rule with this id refused the move.
    error RuleRefused(string rule);
    /// @notice The adapter already has other terms.
    error AlreadyInitialized(address terms);
    /// @notice The contract serves another token.
    error WrongToken(address part);
    /// @notice Only the attached token may make this call.
    error NotToken(address caller);
    /// @notice The token does not put its moves to this adapter.
    error NotConnected(address token);
    /// @notice The token has not made this adapter its agent.
    error NotAgent(address token);
    /// @notice The replacement is blocked, or another investor's.
    error InvalidRecovery(address lost, address replacement);
    /// @notice The tallies have not started again since they went stale, or do not know every holding yet.
    error CountsIncomplete(Counts counts);

    modifier onlyAttached() {
        if (msg.sender != ATTACHED) revert NotToken(msg.sender);
        _;
    }

    /// @dev A move that the adapter was not told of would pass no rule and change no count.
    modifier whileInControl() {
        if (!isConnected()) revert NotConnected(ATTACHED);
        if (!isAgent()) revert NotAgent(ATTACHED);
        _;
    }

    constructor(IIdentityRegistry registry_, address attached) RegistryRoles(registry_) {
        ATTACHED = attached;
    }

    /// @notice Gives the adapter its terms and its manager, for good. A repeat changes nothing.
    function initialize(ITokenTerms terms_, AttachedManager manager_) external onlyOperator {
        if (address(terms) != address(0)) {
            if (address(terms_) != address(terms)) revert AlreadyInitialized(address(terms));
            return;
        }
        if (terms_.token() != address(this)) revert WrongToken(address(terms_));
        if (manager_.token() != address(this)) revert WrongToken(address(manager_));
        (terms, manager) = (terms_, manager_);
        emit ManagerSet(address(manager_));
        emit CountsSet(counts);
    }

    /// @notice Gives up the counts. If the token is connected they start again, and are current at once where there
    /// is nothing to seed.
    function restartCounts() external onlyOperator {
        if (!isConnected()) return _setCounts(Counts.Stale);
        manager.restartTallies();
        _setCounts(Counts.Seeding);
        if (_talliesAreComplete()) _setCounts(Counts.Current);
    }

    /// @notice Lets the tallies judge, once the manager's `seed` has completed them.
    function finishCounts() external onlyOperator {
        if (counts == Counts.Stale || !_talliesAreComplete()) revert CountsIncomplete(counts);
        _setCounts(Counts.Current);
    }

    /// @notice Moves a lost wallet's tokens to its replacement. Only the registry may call it.
    /// @dev A token that is out of reach must not stop the recovery of the issuer's others. The registry keeps the
    /// wallet blocked and counted until a later recovery finds it empty.
    function recoverWallet(address lost, address replacement) external onlyRegistry {
        if (isConnected() && isAgent()) _recover(lost, replacement);
    }

    /// @notice What the token has made of this adapter, and the state of the counts.
    function connection() external view returns (bool compliance, bool identity, bool agent, Counts counts_) {
        return (isConnected(), _isAskedForIdentity(), isAgent(), counts);
    }

    /// @notice The issuer's registry.
    function registry() external view returns (IIdentityRegistry) {
        return REGISTRY;
    }

    /// @notice The attached token's.
    function decimals() external view returns (uint8) {
        return IERC20Metadata(ATTACHED).decimals();
    }

    /// @notice Whether the wallet meets an option and is not blocked.
    function isCompliant(address wallet) external view returns (bool) {
        return manager.isCompliant(wallet);
    }

    /// @notice Reverts with `ComplianceCheckFailed` unless the wallet is compliant.
    function requireCompliant(address wallet) external view {
        manager.requireCompliant(wallet);
    }

    /// @notice The options in force.
    function getComplianceOptions() external view returns (ComplianceOption[] memory) {
        return manager.getComplianceOptions();
    }

    /// @notice The attached token's, without a move that is being reported.
    function balanceOf(address wallet) external view returns (uint256 balance) {
        balance = _balanceNow(wallet);
        if (wallet == address(0)) return balance;
        if (wallet == _movedFrom) balance += _moved;
        if (wallet == _movedTo) balance -= _moved;
    }

    /// @notice The attached token's, without a move that is being reported.
    function totalSupply() public view returns (uint256 supply) {
        supply = IERC20Metadata(ATTACHED).totalSupply();
        if (_movedTo == address(0)) supply += _moved;
        if (_movedFrom == address(0)) supply -= _moved;
    }

    /// @notice Whether the token asks this adapter before each move, and tells it afterwards.
    function isConnected() public view virtual returns (bool);

    /// @notice Whether the token lets this adapter mint, burn and force.
    function isAgent() public view virtual returns (bool);

    /// @dev Has the token move a lost wallet's balance and frozen amount.
    function _recover(address lost, address replacement) internal virtual;

    /// @dev Whether the token also puts its separate question about the parties to this adapter.
    function _isAskedForIdentity() internal view virtual returns (bool);

    /// @dev Tells the manager of a move that the token has made, and reverts, which undoes it, if the policy refuses.
    function _report(uint8 operation, address spender, address from, address to, uint256 amount) internal {
        MoveRequest memory request = _request(operation, spender, from, to, amount);
        if (from != to) {
            if (from != address(0)) request.fromBalance += amount;
            if (to != address(0)) request.toBalance -= amount;
        }
        (_movedFrom, _movedTo, _moved) = (from, to, amount);
        uint256 refusals = manager.onMove(request);
        _moved = 0;
        if (refusals != 0) _refuse(Refusals.firstCode(refusals), request);
    }

    /// @dev A recovery meets no rule, and changes no count unless the replacement is a wallet of nobody. Such a wallet
    /// gets no facts by it: only the issuer can link it.
    function _reportRecovery(address lost, address replacement, uint256 amount) internal {
        (uint256 lostRecord, uint256 record) = REGISTRY.rawRecordsOf(lost, replacement);
        bool isAnothers = record.investor() != 0 && record.investor() != lostRecord.investor();
        if (isAnothers || record.has(Records.BLOCKED)) revert InvalidRecovery(lost, replacement);
        manager.recountWallet(lost);
        manager.recountWallet(replacement);
        emit Recovered(lost, replacement, amount);
    }

    function _setCounts(Counts counts_) internal {
        counts = counts_;
        emit CountsSet(counts_);
    }

    /// @dev Whether the policy lets a move be made that is still to come.
    function _allows(MoveRequest memory request) internal view returns (bool) {
        uint8 operation = request.operation;
        if (operation & (MINT | TRANSFER) != 0 && counts != Counts.Current && manager.tallies().length != 0) {
            return false;
        }
        if (operation == MINT) {
            if (request.amount >= Supply.LIMIT || request.amount + totalSupply() >= Supply.LIMIT) return false;
        } else if (request.amount > request.fromBalance) {
            return false;
        }
        return manager.judge(request) == 0;
    }

    function _request(
        uint8 operation,
        address spender,
        address from,
        address to,
        uint256 amount
    ) internal view returns (MoveRequest memory) {
        return MoveRequest(operation, spender, from, to, amount, _balanceNow(from), _balanceNow(to));
    }

    function _balanceNow(address wallet) internal view returns (uint256) {
        return IERC20Metadata(ATTACHED).balanceOf(wallet);
    }

    function _talliesAreComplete() private view returns (bool) {
        address[] memory followed = manager.tallies();
        for (uint256 i; i < followed.length; ++i) {
            if (!ITally(followed[i]).isComplete()) return false;
        }
        return true;
    }

    function _refuse(uint8 code, MoveRequest memory request) private view {
        if (code >= Refusals.FIRST_RULE) revert RuleRefused(manager.ruleId(code - Refusals.FIRST_RULE));
        bool ofReceiver = (1 << code) & Refusals.OF_RECEIVER != 0;
        revert GateRefused(Refusals.gateName(code), ofReceiver ? request.to : request.from);
    }
}
