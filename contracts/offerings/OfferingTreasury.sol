// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {RegistryRoles} from "../access/RegistryRoles.sol";
import {Roles} from "../access/Roles.sol";

/// @notice The part of an offering that knows where its money goes.
/// @dev The owner may be the operator's own key, so it cannot replace the treasury alone: one that is still in the
/// issuer's hands can refuse, and one that is lost or cannot act stays silent.
abstract contract OfferingTreasury is RegistryRoles {
    /// @notice How long the treasury has to refuse its replacement.
    uint40 public constant TREASURY_NOTICE = 7 days;

    address private _treasury;
    /// @dev Zero while no successor is named.
    uint40 private _successorFrom;
    address private _successor;

    /// @notice The owner has named a successor, which is the treasury from this time on unless `treasury` refuses.
    event SuccessorNamed(address treasury, address successor, uint40 from);
    /// @notice This is the treasury, and it has no successor.
    event TreasurySet(address treasury);

    /// @notice Only the treasury may make this call.
    error NotTreasury(address caller);
    /// @notice Money that is sent there would be lost.
    error InvalidTreasury(address treasury);
    /// @notice The owner has not named this successor, or has named another since.
    error NotSuccessor(address wallet);

    modifier onlyTreasury() {
        if (msg.sender != treasury()) revert NotTreasury(msg.sender);
        _;
    }

    constructor(address treasury_) {
        _treasury = treasury_;
    }

    /// @notice Lets the issuer's owner give notice of another treasury. Naming the present one takes a notice back.
    function nameSuccessor(address successor) external {
        _requireRole(Roles.OWNER);
        if (successor == address(0) || successor == address(this)) revert InvalidTreasury(successor);
        address present = treasury();
        if (successor == present) return _setTreasury(present);
        (_treasury, _successor, _successorFrom) = (present, successor, uint40(block.timestamp) + TREASURY_NOTICE);
        emit SuccessorNamed(present, successor, _successorFrom);
    }

    /// @notice Lets the treasury give way to its successor at once.
    function acceptSuccessor(address successor) external onlyTreasury {
        if (_successorFrom == 0 || successor != _successor) revert NotSuccessor(successor);
        _setTreasury(successor);
    }

    /// @notice Lets the treasury void a notice, whomever that names.
    function refuseSuccessor() external onlyTreasury {
        _setTreasury(msg.sender);
    }

    /// @notice The only address that money can be withdrawn to.
    function treasury() public view returns (address) {
        return _successorFrom != 0 && block.timestamp >= _successorFrom ? _successor : _treasury;
    }

    function _setTreasury(address wallet) private {
        (_treasury, _successor, _successorFrom) = (wallet, address(0), 0);
        emit TreasurySet(wallet);
    }
}
