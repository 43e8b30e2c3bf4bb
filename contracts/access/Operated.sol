// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Roles} from "./Roles.sol";

/// @notice A contract that an operator writes to, in batches whose steps run at most once however often they are sent.
abstract contract Operated {
    /// @notice A call to this contract. With an id of zero it runs every time.
    struct Step {
        bytes32 id;
        bytes data;
    }

    /// @notice Whether the step with this id has run.
    mapping(bytes32 id => bool) public executed;

    /// @notice The step with this id ran. Its own events come just before this one.
    event Executed(bytes32 indexed id);

    modifier onlyOperator() {
        _requireRole(Roles.OPERATOR);
        _;
    }

    /// @notice Runs the steps in order, as the caller, and skips those that have run. If one reverts, all do.
    function executeOnce(Step[] calldata steps) external onlyOperator {
        for (uint256 i; i < steps.length; ++i) {
            bytes32 id = steps[i].id;
            if (id != 0) {
                if (executed[id]) continue;
                executed[id] = true;
            }
            // Delegating to itself keeps the sender, so each step meets its own function's access check.
            Address.functionDelegateCall(address(this), steps[i].data);
            if (id != 0) emit Executed(id);
        }
    }

    /// @dev Reverts unless the caller has the role.
    function _requireRole(bytes32 role) internal view virtual;
}
