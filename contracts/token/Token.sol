// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";
import {IERC1404, IERC1404Spender} from "../interfaces/IERC1404.sol";
import {IERC1594Checks} from "../interfaces/IERC1594.sol";
import {IERC7943} from "../interfaces/IERC7943.sol";
import {IIdentityRegistry} from "../interfaces/IIdentityRegistry.sol";
import {IST20} from "../interfaces/IST20.sol";
import {MoveRequest} from "../interfaces/ITransferManager.sol";
import {MINT, TRANSFER} from "../interfaces/Move.sol";
import {Refusals} from "../libraries/Refusals.sol";
import {Supply} from "../libraries/Supply.sol";
import {ControlledToken} from "./ControlledToken.sol";

/// @notice An ERC-20 security token. The pre-checks of ERC-1404, ERC-7943, ERC-1594 and ST-20 all answer from the
/// evaluation that a real move meets.
contract Token is ControlledToken, IERC1404, IERC1404Spender, IERC1594Checks, IST20 {
    constructor(
        IIdentityRegistry registry_,
        string memory name_,
        string memory symbol_,
        uint8 decimals_
    ) ControlledToken(registry_, name_, symbol_, decimals_) {}

    /// @inheritdoc IERC1404
    function detectTransferRestriction(address from, address to, uint256 value) external view returns (uint8) {
        return _code(from, to, value);
    }

    /// @inheritdoc IERC1404Spender
    function detectTransferRestrictionFrom(
        address spender,
        address from,
        address to,
        uint256 value
    ) external view returns (uint8) {
        return Refusals.firstCode(refusalsOf(TRANSFER, spender, from, to, value));
    }

    /// @notice Names the gate, or the rule that has this code in the policy now in force.
    function messageForTransferRestriction(uint8 code) external view returns (string memory) {
        if (code == 0) return "No restriction";
        string memory reason = _nameOf(code);
        if (bytes(reason).length == 0) return "Unknown code";
        if (code >= Refusals.FIRST_RULE) return string.concat("Refused by rule: ", reason);
        string memory party;
        if ((1 << code) & Refusals.OF_SENDER != 0) party = " (sender)";
        if ((1 << code) & Refusals.OF_RECEIVER != 0) party = " (receiver)";
        if ((1 << code) & Refusals.OF_SPENDER != 0) party = " (spender)";
        return string.concat("Refused by gate: ", reason, party);
    }

    /// @inheritdoc IST20
    function verifyTransfer(address from, address to, uint256 amount) external view returns (bool) {
        return _code(from, to, amount) == 0;
    }

    /// @inheritdoc IERC7943
    function canSend(address account) external view returns (bool) {
        return _isCompliant(account);
    }

    /// @inheritdoc IERC7943
    function canReceive(address account) external view returns (bool) {
        return _isCompliant(account);
    }

    /// @inheritdoc IERC7943
    /// @dev A wallet that holds too little is judged as if it held just the amount, so the rules are still asked.
    function canTransfer(address from, address to, uint256 amount) external view returns (bool) {
        if (amount >= Supply.LIMIT) return false;
        MoveRequest memory request = _request(from == address(0) ? MINT : TRANSFER, address(0), from, to, amount);
        if (request.fromBalance < amount) request.fromBalance = amount;
        return _refusals(request) == 0;
    }

    /// @inheritdoc IERC1594Checks
    function canTransfer(address to, uint256 value, bytes calldata) external view returns (bool, bytes1, bytes32) {
        return _status(refusalsOf(TRANSFER, address(0), msg.sender, to, value));
    }

    /// @inheritdoc IERC1594Checks
    function canTransferFrom(
        address from,
        address to,
        uint256 value,
        bytes calldata
    ) external view returns (bool, bytes1, bytes32) {
        if (allowance(from, msg.sender) < value) return (false, 0x53, "insufficient-allowance");
        return _status(refusalsOf(TRANSFER, msg.sender, from, to, value));
    }

    /// @inheritdoc IERC165
    function supportsInterface(bytes4 id) external pure returns (bool) {
        return
            id == type(IERC165).interfaceId ||
            id == type(IERC20).interfaceId ||
            id == type(IERC7943).interfaceId ||
            id == type(IERC1404).interfaceId ||
            id == type(IERC1404).interfaceId ^ type(IERC1404Spender).interfaceId;
    }

    /// @notice Every gate and rule that refuses a move, as a mask with a bit for each ERC-1404 code.
    /// @param operation One of `MINT`, `TRANSFER`, `BURN` and `FORCED`.
    /// @param spender The caller of `transferFrom`; otherwise zero, as are a mint's `from` and a burn's `to`.
    function refusalsOf(
        uint8 operation,
        address spender,
        address from,
        address to,
        uint256 amount
    ) public view returns (uint256) {
        return _refusals(_request(operation, spender, from, to, amount));
    }

    function _code(address from, address to, uint256 amount) private view returns (uint8) {
        return Refusals.firstCode(refusalsOf(from == address(0) ? MINT : TRANSFER, address(0), from, to, amount));
    }

    function _isCompliant(address wallet) private view returns (bool) {
        return address(manager) != address(0) && manager.isCompliant(wallet);
    }

    function _status(uint256 refusals) private view returns (bool allowed, bytes1 status, bytes32 reason) {
        if (refusals == 0) return (true, 0x51, 0);
        uint8 code = Refusals.firstCode(refusals);
        return (false, _statusOf(1 << code), bytes32(bytes(_nameOf(code))));
    }

    function _statusOf(uint256 refusal) private pure returns (bytes1) {
        if (refusal == Refusals.INSUFFICIENT_BALANCE) return 0x52;
        if (refusal == Refusals.PAUSED) return 0x54;
        if (refusal == Refusals.FROZEN) return 0x55;
        if (refusal & Refusals.OF_SENDER != 0) return 0x56;
        if (refusal & (Refusals.OF_RECEIVER | Refusals.ZERO_ADDRESS) != 0) return 0x57;
        if (refusal & Refusals.OF_SPENDER != 0) return 0x58;
        return 0x50;
    }
}
