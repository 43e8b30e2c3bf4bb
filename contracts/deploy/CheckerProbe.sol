// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccessControl} from "@openzeppelin/contracts/access/IAccessControl.sol";
import {Roles} from "../access/Roles.sol";
import {Verdict} from "../interfaces/Conditions.sol";
import {IComplianceChecker} from "../interfaces/IComplianceChecker.sol";
import {CappedCall} from "../libraries/CappedCall.sol";
import {CodeStore} from "../libraries/CodeStore.sol";

/// @notice Looks at many compliance checkers in one call, since one of someone else's need not log its changes. It is
/// never deployed: run its creation code with `eth_call`, and the result is `abi.encode(Sight[])`.
contract CheckerProbe {
    /// @notice What one checker showed.
    /// @param optionsHash Of the answer to `getComplianceOptions`; zero if it gave none.
    /// @param writers For each of the accounts, whether it has `COMPLIANCE_ADMIN_ROLE`.
    struct Sight {
        bytes32 optionsHash;
        bool[] writers;
    }

    uint256 private constant OPTIONS_GAS = 500_000;
    /// @dev Far longer than the answer of a checker that holds a policy's options.
    uint256 private constant MAX_ANSWER = 4096;

    constructor(address[] memory checkers, address[] memory accounts) {
        Sight[] memory sights = new Sight[](checkers.length);
        bytes memory question = abi.encodeCall(IComplianceChecker.getComplianceOptions, ());
        for (uint256 i; i < checkers.length; ++i) {
            (bool success, bytes memory answer) = CappedCall.read(checkers[i], question, OPTIONS_GAS, MAX_ANSWER);
            if (success && answer.length != 0) sights[i].optionsHash = keccak256(answer);
            sights[i].writers = new bool[](accounts.length);
            for (uint256 j; j < accounts.length; ++j) {
                bytes memory data = abi.encodeCall(IAccessControl.hasRole, (Roles.COMPLIANCE_ADMIN, accounts[j]));
                sights[i].writers[j] = CappedCall.readBool(checkers[i], data) == Verdict.True;
            }
        }
        CodeStore.endConstructorWith(abi.encode(sights));
    }
}
