// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";

/// @notice Deploys by CREATE2, so that every address is known ahead and a deployment can be repeated safely.
/// @dev It has no rights in what it deploys: no constructor relies on its sender.
contract Create2Factory is Ownable2Step {
    /// @notice A contract's creation code with its constructor arguments, and the salt of its address.
    struct Deployment {
        bytes32 salt;
        bytes initCode;
    }

    /// @notice A contract was created.
    event Deployed(address indexed deployed, bytes32 salt);

    constructor(address owner_) Ownable(owner_) {}

    /// @notice Deploys in order, skipping what exists.
    function deploy(Deployment[] calldata deployments) external onlyOwner {
        for (uint256 i; i < deployments.length; ++i) {
            bytes32 salt = deployments[i].salt;
            bytes memory initCode = deployments[i].initCode;
            if (Create2.computeAddress(salt, keccak256(initCode)).code.length != 0) continue;
            emit Deployed(Create2.deploy(0, salt, initCode), salt);
        }
    }
}
