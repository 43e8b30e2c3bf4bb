// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Conditions} from "../interfaces/Conditions.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {IVerificationSBT} from "../interfaces/IVerificationSBT.sol";
import {CodeStore} from "../libraries/CodeStore.sol";
import {Evaluation} from "../libraries/Evaluation.sol";
import {Records} from "../libraries/Records.sol";

/// @notice The conditions of one eligibility option, as an SBT that any compliance checker can list.
/// @dev Nothing changes after construction. It uses storage in place of immutables so that every instance has the
/// same code, by which our checkers know it.
contract EligibilityOption is IVerificationSBT {
    /// @notice The registry whose facts it judges.
    IIdentityRegistry public registry;
    address private _conditions;

    constructor(IIdentityRegistry registry_, Conditions memory conditions_) {
        registry = registry_;
        _conditions = CodeStore.write(abi.encode(conditions_));
    }

    /// @notice Whether every condition is true of the wallet, and it is not blocked.
    function isVerificationSBTValid(address wallet) external view returns (bool) {
        uint256 record = registry.recordOf(wallet);
        return !Records.has(record, Records.BLOCKED) && holds(wallet, record);
    }

    /// @notice Whether every condition is true of a wallet with this record, blocked or not.
    function holds(address wallet, uint256 record) public view returns (bool) {
        return Evaluation.holds(abi.decode(encodedConditions(), (Conditions)), address(registry), wallet, record);
    }

    /// @notice The ABI encoding of its `Conditions`.
    function encodedConditions() public view returns (bytes memory) {
        return CodeStore.read(_conditions);
    }
}
