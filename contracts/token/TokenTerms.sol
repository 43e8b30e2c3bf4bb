// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {RegistryRoles} from "../access/RegistryRoles.sol";
import {TokenBound} from "../access/TokenBound.sol";
import {IToken} from "../interfaces/IToken.sol";
import {ITokenTerms} from "../interfaces/ITokenTerms.sol";

/// @notice A token's lockups, approvals and holder dates. They bind while the policy has the rule that reads them.
contract TokenTerms is ITokenTerms, RegistryRoles, TokenBound {
    /// @notice The times from which an investor may send and receive; 0 for no limit.
    struct HolderDates {
        uint64 investor;
        uint40 canSendAfter;
        uint40 canReceiveAfter;
    }

    /// @notice An amount that vests in whole steps over `duration` seconds from `start`, but not before the cliff.
    struct Schedule {
        uint160 amount;
        uint40 start;
        uint40 duration;
        uint40 step;
        uint40 cliff;
    }

    /// @notice A schedule, and how much of it burns and forced transfers have struck off.
    struct Lockup {
        bytes32 id;
        Schedule schedule;
        uint160 struck;
    }

    /// @dev A lockup laid out so that a transfer reads two slots of it, or one when it is over.
    struct StoredLockup {
        uint160 amount;
        uint40 start;
        uint40 duration;
        uint160 struck;
        uint40 step;
        uint40 cliff;
        bytes32 id;
    }

    struct Approval {
        uint160 allowance;
        uint40 expiresAt;
    }

    uint256 private constant MAX_LOCKUPS = 32;

    mapping(uint256 subject => HolderDates) private _dates;
    /// @dev In the order of their creation.
    mapping(uint256 subject => StoredLockup[]) private _lockups;
    /// @inheritdoc ITokenTerms
    mapping(address from => mapping(address to => Approval)) public approvalOf;

    /// @notice An investor's dates are now these.
    event HolderDatesSet(uint64 indexed investor, uint40 canSendAfter, uint40 canReceiveAfter);
    /// @notice A lockup was added, changed or struck, and is now this.
    event LockupSet(
        uint64 indexed investor,
        bytes32 indexed id,
        uint160 amount,
        uint40 start,
        uint40 duration,
        uint40 step,
        uint40 cliff,
        uint160 struck
    );
    /// @notice A lockup was removed, or it locked nothing any more and made room for a new one.
    event LockupRemoved(uint64 indexed investor, bytes32 indexed id);
    /// @notice An approval was set or drawn down, and is now this.
    event ApprovalSet(address indexed from, address indexed to, uint160 allowance, uint40 expiresAt);

    /// @notice The investor has as many live lockups as a transfer can afford to read.
    error TooManyLockups(uint64 investor, uint256 max);
    /// @notice The duration or the step is zero.
    error InvalidSchedule(uint40 duration, uint40 step);

    constructor(IToken token_) RegistryRoles(token_.registry()) TokenBound(token_) {}

    /// @notice Sets investors' dates.
    function setHolderDates(HolderDates[] calldata dates) external onlyOperator {
        for (uint256 i; i < dates.length; ++i) {
            HolderDates memory entry = dates[i];
            _dates[entry.investor] = entry;
            emit HolderDatesSet(entry.investor, entry.canSendAfter, entry.canReceiveAfter);
        }
    }

    /// @notice Adds a lockup, or changes the one with this id, which keeps its place and what was struck off it.
    function setLockup(uint64 investor, bytes32 id, Schedule calldata schedule) external onlyOperator {
        if (schedule.duration == 0 || schedule.step == 0) revert InvalidSchedule(schedule.duration, schedule.step);
        StoredLockup[] storage lockups = _lockups[investor];
        uint256 index = _indexOf(lockups, id);
        if (index == lockups.length) {
            if (index == MAX_LOCKUPS) _makeRoom(investor);
            index = lockups.length;
            lockups.push().id = id;
        }
        StoredLockup storage lockup = lockups[index];
        (lockup.amount, lockup.start, lockup.duration) = (schedule.amount, schedule.start, schedule.duration);
        (lockup.step, lockup.cliff) = (schedule.step, schedule.cliff);
        _announce(investor, lockup);
    }

    /// @notice Removes a lockup, if it is there.
    function removeLockup(uint64 investor, bytes32 id) external onlyOperator {
        uint256 index = _indexOf(_lockups[investor], id);
        if (index < _lockups[investor].length) _remove(investor, index);
    }

    /// @notice Replaces the approval for transfers from one wallet to another. An allowance of 0 revokes it.
    function setApproval(address from, address to, uint160 allowance, uint40 expiresAt) external onlyOperator {
        approvalOf[from][to] = Approval(allowance, expiresAt);
        emit ApprovalSet(from, to, allowance, expiresAt);
    }

    /// @inheritdoc ITokenTerms
    function drawApproval(address from, address to, uint256 amount) external onlyManager {
        Approval storage approval = approvalOf[from][to];
        approval.allowance -= SafeCast.toUint160(amount);
        emit ApprovalSet(from, to, approval.allowance, approval.expiresAt);
    }

    /// @inheritdoc ITokenTerms
    function strikeLockups(uint256 subject, uint256 taken, uint256 holding) external onlyManager {
        uint256 excess = Math.min(taken, Math.saturatingSub(lockedOf(subject), holding));
        StoredLockup[] storage lockups = _lockups[subject];
        // The excess is at most what the lockups lock, so it is used up before they are.
        for (uint256 i = lockups.length; excess != 0; --i) {
            StoredLockup storage lockup = lockups[i - 1];
            uint256 struck = Math.min(excess, _locked(lockup));
            if (struck == 0) continue;
            excess -= struck;
            // No more is struck than is locked, and only investors, whose subject is their number, have lockups.
            lockup.struck += uint160(struck);
            _announce(uint64(subject), lockup);
        }
    }

    /// @inheritdoc ITokenTerms
    function holderDatesOf(uint256 subject) external view returns (uint40 canSendAfter, uint40 canReceiveAfter) {
        HolderDates storage dates = _dates[subject];
        return (dates.canSendAfter, dates.canReceiveAfter);
    }

    /// @notice An investor's lockups, in the order of their creation.
    function lockupsOf(uint256 subject) external view returns (Lockup[] memory lockups) {
        lockups = new Lockup[](_lockups[subject].length);
        for (uint256 i; i < lockups.length; ++i) {
            StoredLockup storage stored = _lockups[subject][i];
            Schedule memory schedule = Schedule(
                stored.amount,
                stored.start,
                stored.duration,
                stored.step,
                stored.cliff
            );
            lockups[i] = Lockup(stored.id, schedule, stored.struck);
        }
    }

    /// @inheritdoc ITokenTerms
    function lockedOf(uint256 subject) public view returns (uint256 locked) {
        StoredLockup[] storage lockups = _lockups[subject];
        for (uint256 i; i < lockups.length; ++i) locked += _locked(lockups[i]);
    }

    function _makeRoom(uint64 investor) private {
        for (uint256 i; i < MAX_LOCKUPS; ++i) {
            if (_locked(_lockups[investor][i]) == 0) return _remove(investor, i);
        }
        revert TooManyLockups(investor, MAX_LOCKUPS);
    }

    /// @dev Keeps the order, by which strikes go.
    function _remove(uint64 investor, uint256 index) private {
        StoredLockup[] storage lockups = _lockups[investor];
        emit LockupRemoved(investor, lockups[index].id);
        for (uint256 i = index + 1; i < lockups.length; ++i) lockups[i - 1] = lockups[i];
        lockups.pop();
    }

    function _announce(uint64 investor, StoredLockup storage lockup) private {
        emit LockupSet(
            investor,
            lockup.id,
            lockup.amount,
            lockup.start,
            lockup.duration,
            lockup.step,
            lockup.cliff,
            lockup.struck
        );
    }

    /// @dev The length of the list if the id is not in it.
    function _indexOf(StoredLockup[] storage lockups, bytes32 id) private view returns (uint256 index) {
        while (index < lockups.length && lockups[index].id != id) ++index;
    }

    function _locked(StoredLockup storage lockup) private view returns (uint256) {
        (uint256 amount, uint256 start, uint256 duration) = (lockup.amount, lockup.start, lockup.duration);
        if (block.timestamp >= start + duration) return 0;
        uint256 vested;
        if (block.timestamp >= start + lockup.cliff) {
            uint256 elapsed = block.timestamp - start;
            vested = (amount * (elapsed - (elapsed % lockup.step))) / duration;
        }
        return Math.saturatingSub(amount, vested + lockup.struck);
    }
}
