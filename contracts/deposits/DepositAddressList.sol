// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice A list of deposit addresses that grows by batches, each of which can be withdrawn until it unlocks.
/// @dev A withdrawal only shortens the list, so it costs the same for any batch. What it leaves behind in storage lies
/// beyond the list's end, counts for nothing, and is overwritten by the next batch.
abstract contract DepositAddressList {
    uint256 private constant MAX_ADDRESS_LENGTH = 128;
    uint256 private constant MAX_CHALLENGE_PERIOD = 365 days;

    /// @notice For how many seconds a new batch can be challenged.
    uint256 public batchChallengePeriod;
    /// @notice The last second at which the latest batch can be challenged. It is usable afterwards.
    uint256 public latestBatchUnlockTime;
    /// @notice The list's length before the latest batch. Index 0 is a placeholder.
    uint256 public finalizedAddressesLength = 1;
    /// @notice How many batches there have been, withdrawn ones included: the number of the latest.
    uint256 public batchCount;
    /// @notice The label of the batch that is being put together.
    bytes32 public stagedLabel;
    /// @notice How many of its addresses are stored. They lie beyond the list's end until it is complete.
    uint256 public stagedLength;

    uint256 private _length = 1;
    mapping(uint256 index => string) private _addresses;
    mapping(bytes32 key => uint256 index) private _lastIndexOf;

    /// @notice Addresses of batch `batch`, from its place `offset` on. They count once that batch is added.
    event DepositAddressesStored(uint256 indexed batch, uint256 offset, string[] addresses);
    /// @notice A batch was added, and can be challenged up to and including `challengePeriodEnd`.
    event BatchAdded(
        uint256 indexed batch,
        uint256 startIndex,
        uint256 challengePeriodEnd,
        uint256 batchLength,
        bytes32 label
    );
    /// @notice The latest batch was challenged, and has left the list.
    event BatchChallenged(uint256 indexed startIndex, uint256 challengePeriodEnd, uint256 batchLength);
    /// @notice Follows `BatchChallenged`, with that batch's number.
    event BatchWithdrawn(uint256 indexed batch);
    /// @notice Later batches can be challenged for this many seconds.
    event BatchChallengePeriodSet(uint256 newChallengePeriod);

    /// @notice The latest batch has unlocked or was withdrawn, or there is none.
    error NoChallengeAfterUnlock();
    /// @notice No batch is taken until the latest has unlocked or is withdrawn.
    error BatchStillOpen(uint256 unlockTime);
    /// @notice A batch needs an address.
    error EmptyBatch();
    /// @notice The address is in the list or in this batch already, perhaps in another case.
    error DuplicateDepositAddress(string depositAddress, uint256 index);
    /// @notice The address at this place of the batch is not 1 to 128 visible ASCII characters.
    error InvalidDepositAddress(uint256 offset);
    /// @notice The part does not continue what is staged.
    error NotStaged(bytes32 label, uint256 offset);
    /// @notice The list has no such index.
    error IndexOutOfRange(uint256 index, uint256 length);
    /// @notice The period is over a year.
    error ChallengePeriodTooLong(uint256 period, uint256 max);

    /// @notice The address at an index, usable or not. Index 0 holds the empty string.
    function depositAddresses(uint256 index) external view returns (string memory) {
        if (index >= _length) revert IndexOutOfRange(index, _length);
        return _addresses[index];
    }

    /// @notice The list's length, with the placeholder and a batch that can still be challenged.
    function depositAddressesLength() external view returns (uint256) {
        return _length;
    }

    /// @notice Up to `count` addresses from `startIndex` on; fewer at the list's end.
    function getDepositAddresses(uint256 startIndex, uint256 count) external view returns (string[] memory page) {
        uint256 left = startIndex < _length ? _length - startIndex : 0;
        page = new string[](count < left ? count : left);
        for (uint256 i; i < page.length; ++i) page[i] = _addresses[startIndex + i];
    }

    /// @dev An offset of 0 starts a batch, and drops whatever was staged.
    function _stage(bytes32 label, uint256 offset, string[] calldata addresses) internal {
        if (_isOpen()) revert BatchStillOpen(latestBatchUnlockTime);
        if (offset == 0) stagedLabel = label;
        else if (label != stagedLabel || offset != stagedLength) revert NotStaged(label, offset);

        uint256 start = _length + offset;
        for (uint256 i; i < addresses.length; ++i) {
            bytes32 key = _keyOf(bytes(addresses[i]));
            if (key == 0) revert InvalidDepositAddress(offset + i);
            // The index of a withdrawn address lies beyond the end, or holds another address by now.
            uint256 earlier = _lastIndexOf[key];
            if (earlier != 0 && earlier < start + i && _keyOf(bytes(_addresses[earlier])) == key) {
                revert DuplicateDepositAddress(addresses[i], earlier);
            }
            _lastIndexOf[key] = start + i;
            _addresses[start + i] = addresses[i];
        }
        stagedLength = offset + addresses.length;
        emit DepositAddressesStored(batchCount + 1, offset, addresses);
    }

    function _addStaged() internal {
        uint256 size = stagedLength;
        if (size == 0) revert EmptyBatch();
        finalizedAddressesLength = _length;
        latestBatchUnlockTime = block.timestamp + batchChallengePeriod;
        emit BatchAdded(++batchCount, _length, latestBatchUnlockTime, size, stagedLabel);
        _length += size;
        (stagedLabel, stagedLength) = (0, 0);
    }

    function _withdrawLatest() internal {
        if (!_isOpen()) revert NoChallengeAfterUnlock();
        emit BatchChallenged(finalizedAddressesLength, latestBatchUnlockTime, _length - finalizedAddressesLength);
        emit BatchWithdrawn(batchCount);
        _length = finalizedAddressesLength;
        latestBatchUnlockTime = block.timestamp;
    }

    function _setChallengePeriod(uint256 period) internal {
        if (period > MAX_CHALLENGE_PERIOD) revert ChallengePeriodTooLong(period, MAX_CHALLENGE_PERIOD);
        batchChallengePeriod = period;
        emit BatchChallengePeriodSet(period);
    }

    /// @dev Addresses below this index can no longer be withdrawn.
    function _usableLength() internal view returns (uint256) {
        return _isOpen() ? finalizedAddressesLength : _length;
    }

    function _addressAt(uint256 index) internal view returns (string memory) {
        return _addresses[index];
    }

    function _isOpen() private view returns (bool) {
        return _length > finalizedAddressesLength && block.timestamp <= latestBatchUnlockTime;
    }

    /// @dev Zero for a malformed address. Case is ignored, because bech32 and hexadecimal spell one address both ways.
    function _keyOf(bytes memory text) private pure returns (bytes32) {
        if (text.length == 0 || text.length > MAX_ADDRESS_LENGTH) return 0;
        for (uint256 i; i < text.length; ++i) {
            bytes1 character = text[i];
            if (character < "!" || character > "~") return 0;
            if (character >= "A" && character <= "Z") text[i] = character | 0x20;
        }
        return keccak256(text);
    }
}
