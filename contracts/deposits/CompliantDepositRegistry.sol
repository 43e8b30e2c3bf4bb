// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {Operated} from "../access/Operated.sol";
import {Roles} from "../access/Roles.sol";
import {IComplianceChecker} from "../interfaces/IComplianceChecker.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {IToken} from "../interfaces/IToken.sol";
import {Records} from "../libraries/Records.sol";
import {DepositAddressList} from "./DepositAddressList.sol";

/// @notice Gives each compliant investor one deposit address that a custodian has made.
/// @dev The address belongs to the investor, not to the wallet: its other wallets and a recovery's replacement share
/// it, and a wallet that passes to someone else leaves it behind. A wallet of nobody counts as an investor of its own.
contract CompliantDepositRegistry is DepositAddressList, AccessControl, Operated {
    /// @notice May add batches.
    bytes32 public constant DEPOSIT_ADDRESS_CREATOR_ROLE = keccak256("DEPOSIT_ADDRESS_CREATOR_ROLE");
    /// @notice May withdraw the latest batch until it unlocks.
    bytes32 public constant CANCELER_ROLE = keccak256("CANCELER_ROLE");

    IIdentityRegistry private immutable REGISTRY;
    IComplianceChecker private immutable CHECKER;
    IToken private immutable TOKEN;

    /// @notice The index of the address that the next investor gets.
    uint256 public nextDepositAddressIndex = 1;

    mapping(uint256 subject => uint256 index) private _indexOf;

    /// @notice This wallet registered, and its investor got this address.
    event DepositAddressSet(address indexed investor, string depositAddress);
    /// @notice Follows `DepositAddressSet`, with the index and the investor's number (0 for a wallet of nobody).
    event DepositAddressAssigned(uint256 indexed index, uint64 indexed investor, address wallet, string depositAddress);

    /// @notice The wallet's investor has not registered.
    error UnregisteredInvestor();
    /// @notice Every usable address has been given out.
    error NoDepositAddressLeft();
    /// @notice Only the latest batch can be challenged.
    error NotLatestBatch(uint256 batch, uint256 latest);

    /// @param registry The issuer's. Its owner administers this contract, and its operator adds and challenges batches.
    /// @param checker Says who is compliant, unless there is a token.
    /// @param token If not zero, whichever manager it has at the time is the checker.
    /// @param cancelers Further accounts that may challenge, such as one that is independent of the operator.
    constructor(
        IIdentityRegistry registry,
        IComplianceChecker checker,
        IToken token,
        uint256 challengePeriod,
        address[] memory cancelers
    ) {
        (REGISTRY, CHECKER, TOKEN) = (registry, checker, token);
        _setChallengePeriod(challengePeriod);
        for (uint256 i; i < cancelers.length; ++i) _grantRole(CANCELER_ROLE, cancelers[i]);
    }

    /// @notice Adds a batch, which can be challenged for `batchChallengePeriod` seconds and is usable afterwards.
    function addDepositAddresses(string[] calldata addresses) external onlyRole(DEPOSIT_ADDRESS_CREATOR_ROLE) {
        _stage(0, 0, addresses);
        _addStaged();
    }

    /// @notice Stores part of a batch that is too large for one transaction. The last part adds the batch as a whole.
    /// @param label The caller's name for the batch, the same in each part.
    /// @param offset How many addresses the earlier parts had.
    function addBatchPart(
        bytes32 label,
        uint256 offset,
        string[] calldata addresses,
        bool last
    ) external onlyRole(DEPOSIT_ADDRESS_CREATOR_ROLE) {
        _stage(label, offset, addresses);
        if (last) _addStaged();
    }

    /// @notice Withdraws the whole latest batch, in constant gas. Its addresses may be added again.
    function challengeLatestBatch() external onlyRole(CANCELER_ROLE) {
        _withdrawLatest();
    }

    /// @notice As `challengeLatestBatch`, but a call that comes late cannot hit a newer batch.
    function challengeBatch(uint256 batch) external onlyRole(CANCELER_ROLE) {
        if (batch != batchCount) revert NotLatestBatch(batch, batchCount);
        _withdrawLatest();
    }

    /// @notice Sets the period of later batches.
    function setBatchChallengePeriod(uint256 period) external onlyRole(DEFAULT_ADMIN_ROLE) {
        _setChallengePeriod(period);
    }

    /// @notice Gives the caller's investor the next address, or the one that it has. The caller must be compliant.
    function registerDepositAddress() external returns (string memory depositAddress) {
        complianceChecker().requireCompliant(msg.sender);
        uint256 record = REGISTRY.recordOf(msg.sender);
        uint256 subject = Records.subject(record, msg.sender);
        if (_indexOf[subject] != 0) return _addressAt(_indexOf[subject]);

        uint256 index = nextDepositAddressIndex;
        if (index >= _usableLength()) revert NoDepositAddressLeft();
        nextDepositAddressIndex = index + 1;
        _indexOf[subject] = index;
        depositAddress = _addressAt(index);
        emit DepositAddressSet(msg.sender, depositAddress);
        emit DepositAddressAssigned(index, Records.investor(record), msg.sender, depositAddress);
    }

    /// @notice The address of the wallet's investor. Reverts unless the wallet is compliant now.
    function getDepositAddress(address wallet) external view returns (string memory) {
        complianceChecker().requireCompliant(wallet);
        uint256 index = investorDepositMap(wallet);
        if (index == 0) revert UnregisteredInvestor();
        return _addressAt(index);
    }

    /// @notice The index of the address of the wallet's investor, compliant or not; 0 if it has none.
    function investorDepositMap(address wallet) public view returns (uint256) {
        return _indexOf[Records.subject(REGISTRY.recordOf(wallet), wallet)];
    }

    /// @notice The contract that says who is compliant.
    function complianceChecker() public view returns (IComplianceChecker) {
        return address(TOKEN) == address(0) ? CHECKER : IComplianceChecker(address(TOKEN.manager()));
    }

    /// @notice Whether the role was granted here, or follows from one in the issuer's registry.
    function hasRole(bytes32 role, address account) public view override returns (bool) {
        if (super.hasRole(role, account)) return true;
        if (role == DEFAULT_ADMIN_ROLE) return REGISTRY.hasRole(Roles.OWNER, account);
        bool operates = role == DEPOSIT_ADDRESS_CREATOR_ROLE || role == CANCELER_ROLE;
        return operates && REGISTRY.hasRole(Roles.OPERATOR, account);
    }

    function _requireRole(bytes32 role) internal view override {
        if (!REGISTRY.hasRole(role, msg.sender)) revert AccessControlUnauthorizedAccount(msg.sender, role);
    }
}
