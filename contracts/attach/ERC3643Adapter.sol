// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {BURN, FORCED, MINT, TRANSFER} from "../interfaces/Move.sol";
import {Records} from "../libraries/Records.sol";
import {Counts} from "./IAdapter.sol";
import {IERC3643Token} from "./IERC3643Token.sol";
import {TokenAdapter} from "./TokenAdapter.sol";

/// @notice The identity registry, the compliance and an agent of an ERC-3643 (T-REX) token.
/// @dev `transferred` is the same call after a transfer, a forced transfer and a recovery. The adapter's own acts are
/// known by `_act`, and a recovery by the `registerIdentity` before it. For the rest, see `_wasAsked`.
contract ERC3643Adapter is TokenAdapter {
    using Records for uint256;

    enum Act {
        Unknown,
        Forced,
        OwnRecovery,
        AgentsRecovery
    }

    /// @dev Well below what EIP-2929 adds to the first call to an account, which is 2,500.
    uint256 private constant FIRST_CALL_SURCHARGE = 1000;

    bool private _bound;

    Act private transient _act;
    /// @dev How many transfers the token has reported in this transaction.
    uint256 private transient _reported;

    constructor(IIdentityRegistry registry_, address token) TokenAdapter(registry_, token) {
        // A T-REX token is born paused, without a log.
        if (IERC3643Token(token).paused()) emit FoundPaused();
    }

    /// @notice Creates tokens, if the policy allows it.
    function mint(address to, uint256 amount) external onlyOperator whileInControl {
        _token().mint(to, amount);
    }

    /// @notice Destroys tokens, free ones first. No rule is asked.
    function burn(address from, uint256 amount) external onlyOperator whileInControl {
        _token().burn(from, amount);
    }

    /// @notice Moves tokens without their holder's consent, free ones first. No rule is asked.
    function forcedTransfer(address from, address to, uint256 amount) external onlyOperator whileInControl {
        // The token would free frozen tokens for it, though they stay where they are.
        if (from != to) _force(Act.Forced, from, to, amount);
    }

    /// @notice Sets a wallet's frozen amount. The token refuses one above the balance.
    function setFrozenTokens(address wallet, uint256 amount) external onlyOperator {
        uint256 frozen = _token().getFrozenTokens(wallet);
        if (amount > frozen) _token().freezePartialTokens(wallet, amount - frozen);
        if (amount < frozen) _token().unfreezePartialTokens(wallet, frozen - amount);
    }

    /// @notice Stops mints and transfers. Idempotent.
    function pause() external onlyOperator {
        if (!paused()) _token().pause();
    }

    /// @notice Lets mints and transfers go on. Idempotent.
    function unpause() external onlyOperator {
        if (paused()) _token().unpause();
    }

    /// @notice The token has taken this adapter as its compliance.
    function bindToken(address) external onlyAttached {
        _bound = true;
    }

    /// @notice The token is leaving this adapter, which will not hear of its moves.
    function unbindToken(address) external onlyAttached {
        _bound = false;
        _setCounts(Counts.Stale);
    }

    /// @notice The token has minted.
    function created(address to, uint256 amount) external onlyAttached {
        _report(MINT, address(0), address(0), to, amount);
    }

    /// @notice The token has burned.
    function destroyed(address from, uint256 amount) external onlyAttached {
        _report(BURN, address(0), from, address(0), amount);
    }

    /// @notice The token has moved tokens between two wallets.
    function transferred(address from, address to, uint256 amount) external onlyAttached {
        Act act = _act;
        bool isOrdinary = act == Act.Unknown && _wasAsked();
        ++_reported;
        if (isOrdinary) {
            if (!manager.recordPlainTransfer(from, to, amount)) _report(TRANSFER, address(0), from, to, amount);
            return;
        }

        _act = Act.Unknown;
        if (act == Act.OwnRecovery) return;
        if (act == Act.AgentsRecovery) return _reportRecovery(from, to, amount);
        _report(FORCED, address(0), from, to, amount);
        emit ForcedTransfer(from, to, amount);
    }

    /// @notice The token's `recoveryAddress` has begun. It links nothing: the issuer alone says whose a wallet is.
    function registerIdentity(address, address, uint16) external onlyAttached {
        if (!_bound) revert NotConnected(ATTACHED);
        _act = Act.AgentsRecovery;
    }

    /// @notice The token's `recoveryAddress` is over.
    function deleteIdentity(address) external onlyAttached {
        _act = Act.Unknown;
    }

    /// @notice Whether the policy allows a transfer, or from address zero a mint. It judges the sender too, which the
    /// token leaves out. The token's pause and freezes bind a transfer besides.
    function canTransfer(address from, address to, uint256 amount) external view returns (bool allowed) {
        if (from == address(0)) {
            return !paused() && !_token().isFrozen(to) && _allows(_request(MINT, address(0), from, to, amount));
        }
        allowed = _allows(_request(TRANSFER, address(0), from, to, amount));
        if (allowed && msg.sender == ATTACHED) _costOfCall(_mark());
    }

    /// @notice Whether the wallet is eligible and not blocked.
    /// @dev The token follows this question with `canTransfer` or `transferred`, which judge the receiver with the move
    /// in hand, as a waiver and a recovery need. So while it is bound, it is left to them.
    function isVerified(address wallet) external view returns (bool) {
        return (msg.sender == ATTACHED && _bound) || manager.isCompliant(wallet);
    }

    /// @notice Whether the wallet is an investor's.
    function contains(address wallet) external view returns (bool) {
        return REGISTRY.recordOf(wallet).investor() != 0;
    }

    /// @notice The ISO 3166 number of the country of the wallet's investor; 0 if there is none.
    function investorCountry(address wallet) external view returns (uint16) {
        return uint16(REGISTRY.recordOf(wallet).country());
    }

    /// @notice The token whose compliance this is; zero while it is not.
    function getTokenBound() external view returns (address) {
        return _bound ? ATTACHED : address(0);
    }

    /// @notice Whether the token is paused.
    function paused() public view returns (bool) {
        return _token().paused();
    }

    /// @inheritdoc TokenAdapter
    function isConnected() public view override returns (bool) {
        return _bound;
    }

    /// @inheritdoc TokenAdapter
    function isAgent() public view override returns (bool) {
        return _token().isAgent(address(this));
    }

    function _recover(address lost, address replacement) internal override {
        (uint256 balance, uint256 frozen) = (_balanceNow(lost), _token().getFrozenTokens(lost));
        // Another identity registry does not know the replacement.
        if (balance == 0 || !_isAskedForIdentity()) return;
        _force(Act.OwnRecovery, lost, replacement, balance);
        if (frozen != 0) _token().freezePartialTokens(replacement, frozen);
        if (_token().isFrozen(lost)) _token().setAddressFrozen(replacement, true);
    }

    function _isAskedForIdentity() internal view override returns (bool) {
        return _token().identityRegistry() == address(this);
    }

    function _force(Act act, address from, address to, uint256 amount) private {
        _act = act;
        _token().forcedTransfer(from, to, amount);
    }

    /// @dev Whether `canTransfer` has just allowed this transfer, which it is not asked to for a forced one. It may
    /// write nothing, so it calls an empty account, and that makes the next call to it cheaper. Nobody can make an
    /// account cold again, so an ordinary transfer never passes for a forced one; and where calls cost the same
    /// throughout, every transfer counts as ordinary.
    function _wasAsked() private view returns (bool) {
        address mark = _mark();
        uint256 first = _costOfCall(mark);
        return first < _costOfCall(mark) + FIRST_CALL_SURCHARGE;
    }

    /// @dev Another for each transfer, and in each block: an access list from an earlier simulation must not name it.
    function _mark() private view returns (address) {
        return address(bytes20(keccak256(abi.encode(address(this), _reported, block.number, block.prevrandao))));
    }

    function _costOfCall(address account) private view returns (uint256 cost) {
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            cost := gas()
            pop(staticcall(0, account, 0, 0, 0, 0))
            cost := sub(cost, gas())
        }
    }

    function _token() private view returns (IERC3643Token) {
        return IERC3643Token(ATTACHED);
    }
}
