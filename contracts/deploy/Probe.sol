// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {CappedCall} from "../libraries/CappedCall.sol";
import {CodeStore} from "../libraries/CodeStore.sol";

/// @notice Asks outside contracts exactly as a move would, for a check made off chain. It is never deployed: run its
/// creation code with `eth_call`, and the result is `abi.encode(Answer[])`.
/// @dev That result counts as code, whose size limit allows 64 calls.
contract Probe {
    /// @notice A static call to make.
    struct Call {
        address target;
        bytes data;
    }

    /// @notice Whether a call succeeded, and the start of what it returned.
    struct Answer {
        bool success;
        bytes data;
    }

    /// @dev The longest answer that a module reads: a feed's round, of five words.
    uint256 private constant MAX_ANSWER = 160;

    constructor(Call[] memory calls) {
        Answer[] memory answers = new Answer[](calls.length);
        for (uint256 i; i < calls.length; ++i) {
            Call memory call = calls[i];
            (bool success, bytes memory data) = CappedCall.read(
                call.target,
                call.data,
                CappedCall.OUTSIDE_GAS,
                MAX_ANSWER
            );
            answers[i] = Answer(success, data);
        }
        CodeStore.endConstructorWith(abi.encode(answers));
    }
}
