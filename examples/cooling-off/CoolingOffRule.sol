// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IToken} from "gatehouse/contracts/interfaces/IToken.sol";
import {Move} from "gatehouse/contracts/interfaces/Move.sol";
import {StatefulRule} from "gatehouse/contracts/modules/StatefulRule.sol";

/// @notice `cooling-off`: after each transfer, its sender must wait before the next.
/// @dev Params: `(uint256 pause)`, in seconds. An investor's one cell holds the time of its last transfer.
contract CoolingOffRule is StatefulRule {
    uint256 private constant LAST_SENT = 0;

    mapping(uint256 subject => uint256) private _lastSent;

    constructor(IToken token_) StatefulRule(token_) {}

    /// @notice Allows a transfer if the sender has made none, or the pause after its last one is over.
    function check(Move calldata move, bytes calldata params) external view returns (bool) {
        uint256 lastSent = _lastSent[move.from.subject];
        return lastSent == 0 || block.timestamp >= lastSent + abi.decode(params, (uint256));
    }

    /// @notice The value of one of an investor's cells.
    function cell(uint256 subject, uint256 key) external view returns (uint256) {
        return key == LAST_SENT ? _lastSent[subject] : 0;
    }

    function _record(Move calldata move, bytes calldata) internal override {
        _lastSent[move.from.subject] = block.timestamp;
        emit CellSet(move.from.subject, LAST_SENT, block.timestamp);
    }
}
