// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";

/// @notice Makes many ONCHAINIDs in one transaction, and has each run one call, as a T-REX issuer's own gateway would.
contract TrexOnboarder {
    /// @notice Creates an identity for each call, from `initCode` with the salts from `firstSalt` on.
    function create(bytes calldata initCode, uint256 firstSalt, bytes[] calldata calls) external {
        for (uint256 i; i < calls.length; ++i) {
            Address.functionCall(Create2.deploy(0, bytes32(firstSalt + i), initCode), calls[i]);
        }
    }
}
