// SPDX-License-Identifier: MIT
// solhint-disable one-contract-per-file
pragma solidity ^0.8.28;

import {SBT} from "@solarity/solidity-lib/tokens/SBT.sol";
import {KYCCompliance} from "@tokenf/contracts/core/KYCCompliance.sol";
import {RegulatoryCompliance} from "@tokenf/contracts/core/RegulatoryCompliance.sol";
import {TokenF} from "@tokenf/contracts/core/TokenF.sol";
import {RarimoModule} from "@tokenf/contracts/modules/kyc/RarimoModule.sol";
import {TransferLimitsModule} from "@tokenf/contracts/modules/regulatory/TransferLimitsModule.sol";

// The package has abstract contracts only. These add nothing to them but their set-up.

contract PeerKycFacet is KYCCompliance {
    function setUp() external initializer(KYC_COMPLIANCE_STORAGE_SLOT) {
        __KYCCompliance_init();
    }
}

contract PeerRegulatoryFacet is RegulatoryCompliance {
    function setUp() external initializer(REGULATORY_COMPLIANCE_STORAGE_SLOT) {
        __RegulatoryCompliance_init();
    }
}

contract PeerToken is TokenF {
    function setUp(
        string calldata name_,
        string calldata symbol_,
        address regulatoryFacet,
        address kycFacet
    )
        external
        initializer(DIAMOND_ACCESS_CONTROL_STORAGE_SLOT)
        initializer(DIAMOND_ERC20_STORAGE_SLOT)
        initializer(AGENT_ACCESS_CONTROL_STORAGE_SLOT)
        initializer(TOKEN_F_STORAGE_SLOT)
    {
        __DiamondAccessControl_init();
        __DiamondERC20_init(name_, symbol_);
        __AgentAccessControl_init();
        bytes memory call = abi.encodeCall(PeerKycFacet.setUp, ());
        __TokenF_init(regulatoryFacet, kycFacet, call, call);
    }
}

contract PeerSbtModule is RarimoModule {
    function setUp(address token, address sbt) external initializer {
        __AbstractModule_init(token);
        __RarimoModule_init(sbt);
    }
}

contract PeerLimitsModule is TransferLimitsModule {
    function setUp(address token, uint256 min, uint256 max) external initializer {
        __AbstractModule_init(token);
        __TransferLimitsModule_init(min, max);
    }
}

/// @notice The soulbound token of the library that TokenF is built on.
contract PeerSbt is SBT {
    function issue(address[] calldata wallets) external {
        for (uint256 i; i < wallets.length; ++i) _mint(wallets[i], uint160(wallets[i]));
    }
}
