// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC721Errors} from "@openzeppelin/contracts/interfaces/draft-IERC6093.sol";
import {IERC721Metadata} from "@openzeppelin/contracts/token/ERC721/extensions/IERC721Metadata.sol";
import {IERC721} from "@openzeppelin/contracts/token/ERC721/IERC721.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";
import {IERC5192} from "../interfaces/IERC5192.sol";
import {IVerificationSBT} from "../interfaces/IVerificationSBT.sol";

/// @notice Shows verifications as an ERC-721 whose tokens never move. A token's id is its holder's address as a number.
/// @dev A token exists exactly while its verification is valid, so whoever asks `balanceOf` gets the same verdict.
abstract contract Soulbound is IERC721Metadata, IERC5192, IVerificationSBT {
    /// @inheritdoc IERC721Metadata
    string public name;
    /// @inheritdoc IERC721Metadata
    string public symbol;

    /// @notice A soulbound token can be neither transferred nor approved.
    error NotAllowedForSBT();

    constructor(string memory name_, string memory symbol_) {
        (name, symbol) = (name_, symbol_);
    }

    /// @notice 1 while the wallet's verification is valid, else 0.
    function balanceOf(address wallet) external view returns (uint256) {
        if (wallet == address(0)) revert IERC721Errors.ERC721InvalidOwner(wallet);
        return isVerificationSBTValid(wallet) ? 1 : 0;
    }

    /// @inheritdoc IERC5192
    function locked(uint256 tokenId) external view returns (bool) {
        ownerOf(tokenId);
        return true;
    }

    /// @notice Always empty: there is nothing to say about a holder.
    function tokenURI(uint256 tokenId) external view returns (string memory) {
        ownerOf(tokenId);
        return "";
    }

    /// @notice Always address zero.
    function getApproved(uint256 tokenId) external view returns (address) {
        ownerOf(tokenId);
        return address(0);
    }

    /// @notice Always false.
    function isApprovedForAll(address, address) external pure returns (bool) {
        return false;
    }

    /// @notice Always reverts.
    function approve(address, uint256) external pure {
        revert NotAllowedForSBT();
    }

    /// @notice Always reverts.
    function setApprovalForAll(address, bool) external pure {
        revert NotAllowedForSBT();
    }

    /// @notice Always reverts.
    function transferFrom(address, address, uint256) external pure {
        revert NotAllowedForSBT();
    }

    /// @notice Always reverts.
    function safeTransferFrom(address, address, uint256) external pure {
        revert NotAllowedForSBT();
    }

    /// @notice Always reverts.
    function safeTransferFrom(address, address, uint256, bytes calldata) external pure {
        revert NotAllowedForSBT();
    }

    /// @inheritdoc IERC165
    function supportsInterface(bytes4 id) external pure returns (bool) {
        return
            id == type(IERC165).interfaceId ||
            id == type(IERC721).interfaceId ||
            id == type(IERC721Metadata).interfaceId ||
            id == type(IERC5192).interfaceId ||
            id == type(IVerificationSBT).interfaceId;
    }

    /// @inheritdoc IERC721
    function ownerOf(uint256 tokenId) public view returns (address wallet) {
        wallet = address(uint160(tokenId));
        if (tokenId > type(uint160).max || !isVerificationSBTValid(wallet)) {
            revert IERC721Errors.ERC721NonexistentToken(tokenId);
        }
    }

    /// @inheritdoc IVerificationSBT
    function isVerificationSBTValid(address wallet) public view virtual returns (bool);

    function _announceIssued(address wallet) internal {
        emit Transfer(address(0), wallet, uint160(wallet));
        emit Locked(uint160(wallet));
    }

    function _announceRevoked(address wallet) internal {
        emit Transfer(wallet, address(0), uint160(wallet));
    }
}
