// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {RegistryRoles} from "../access/RegistryRoles.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";

/// @notice Hashes that an issuer's operator has put on record. Nobody can change or remove one, the owner included.
/// @dev The issuer's identity registry creates it, so no database is needed to tell which one is the issuer's.
contract AnchorRegistry is RegistryRoles {
    /// @notice Seven hashes, of which the third to fifth name the asset that the anchor is about.
    struct Anchor {
        bytes32 inputHash;
        bytes32 outputHash;
        bytes32 issuerIdentityHash;
        bytes32 legalContractHash;
        bytes32 assetParamsHash;
        bytes32 modelHash;
        bytes32 witnessHash;
        address submitter;
        uint48 timestamp;
    }

    /// @notice How many anchors there are. Their ids run from 1 to this.
    uint256 public anchorCount;

    mapping(uint256 anchorId => Anchor) private _anchors;
    mapping(bytes32 canonicalAssetId => uint256[] anchorIds) private _idsOfAsset;

    /// @notice An anchor was added.
    event Anchored(
        uint256 indexed anchorId,
        bytes32 indexed canonicalAssetId,
        bytes32 inputHash,
        bytes32 outputHash,
        bytes32 issuerIdentityHash,
        bytes32 legalContractHash,
        bytes32 assetParamsHash,
        bytes32 modelHash,
        bytes32 witnessHash,
        address indexed submitter
    );

    /// @notice No anchor has this id.
    error UnknownAnchor(uint256 anchorId, uint256 anchorCount);

    /// @param registry Holds the roles.
    constructor(IIdentityRegistry registry) RegistryRoles(registry) {}

    /// @notice Adds an anchor. An asset may have any number, and the same hashes may be anchored again.
    function anchor(
        bytes32 inputHash,
        bytes32 outputHash,
        bytes32 issuerIdentityHash,
        bytes32 legalContractHash,
        bytes32 assetParamsHash,
        bytes32 modelHash,
        bytes32 witnessHash
    ) external onlyOperator returns (uint256 anchorId) {
        return
            _add(
                Anchor({
                    inputHash: inputHash,
                    outputHash: outputHash,
                    issuerIdentityHash: issuerIdentityHash,
                    legalContractHash: legalContractHash,
                    assetParamsHash: assetParamsHash,
                    modelHash: modelHash,
                    witnessHash: witnessHash,
                    submitter: msg.sender,
                    timestamp: uint48(block.timestamp)
                })
            );
    }

    /// @notice The anchor with this id.
    function getAnchor(uint256 anchorId) external view returns (Anchor memory) {
        if (anchorId == 0 || anchorId > anchorCount) revert UnknownAnchor(anchorId, anchorCount);
        return _anchors[anchorId];
    }

    /// @notice The id of an asset's newest anchor; 0 if it has none.
    function latestAnchorForAsset(bytes32 canonicalAssetId) external view returns (uint256 anchorId) {
        uint256[] storage ids = _idsOfAsset[canonicalAssetId];
        return ids.length == 0 ? 0 : ids[ids.length - 1];
    }

    /// @notice Up to `count` of an asset's anchors, oldest first, after skipping `skip`. It spares a verifier the
    /// search through logs, which providers limit.
    function anchorsForAsset(
        bytes32 canonicalAssetId,
        uint256 skip,
        uint256 count
    ) external view returns (uint256[] memory anchorIds, Anchor[] memory anchors) {
        uint256[] storage ids = _idsOfAsset[canonicalAssetId];
        uint256 left = ids.length > skip ? ids.length - skip : 0;
        if (left < count) count = left;
        anchorIds = new uint256[](count);
        anchors = new Anchor[](count);
        for (uint256 i; i < count; ++i) {
            anchorIds[i] = ids[skip + i];
            anchors[i] = _anchors[anchorIds[i]];
        }
    }

    /// @notice The id under which anchors with these three hashes are found.
    function computeCanonicalAssetId(
        bytes32 issuerIdentityHash,
        bytes32 legalContractHash,
        bytes32 assetParamsHash
    ) public pure returns (bytes32) {
        return keccak256(abi.encode(issuerIdentityHash, legalContractHash, assetParamsHash));
    }

    function _add(Anchor memory added) private returns (uint256 anchorId) {
        bytes32 asset = computeCanonicalAssetId(
            added.issuerIdentityHash,
            added.legalContractHash,
            added.assetParamsHash
        );
        anchorId = ++anchorCount;
        _anchors[anchorId] = added;
        _idsOfAsset[asset].push(anchorId);
        emit Anchored(
            anchorId,
            asset,
            added.inputHash,
            added.outputHash,
            added.issuerIdentityHash,
            added.legalContractHash,
            added.assetParamsHash,
            added.modelHash,
            added.witnessHash,
            added.submitter
        );
    }
}
