// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Scope} from "../interfaces/Policy.sol";
import {CodeStore} from "../libraries/CodeStore.sol";

/// @notice A rule's `when` and `exempt`, deployed as data that `CodeStore.read` gives back.
/// @dev Scopes are deployed ahead of their policy, because 24 full ones would not fit in the transaction that sets it.
contract RuleScope {
    constructor(Scope memory scope) {
        CodeStore.endConstructorWith(bytes.concat(CodeStore.STOP, abi.encode(scope)));
    }
}
