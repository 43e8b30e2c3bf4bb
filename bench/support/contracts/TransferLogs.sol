// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Stands at a token's address for a while, and writes a history that real transfers would need hours for.
contract TransferLogs {
    /// @notice As ERC-20's.
    event Transfer(address indexed from, address indexed to, uint256 amount);

    /// @notice Each wallet passes `amount` on to the next, in a ring, `rounds` times. So no balance ends up changed.
    function passAround(address[] calldata wallets, uint256 rounds, uint256 amount) external {
        for (uint256 round = 1; round <= rounds; ++round) {
            for (uint256 i; i < wallets.length; ++i) {
                emit Transfer(wallets[i], wallets[(i + round) % wallets.length], amount);
            }
        }
    }
}
