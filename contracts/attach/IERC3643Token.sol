// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice What an adapter calls on an ERC-3643 token. All that changes something needs the agent role.
interface IERC3643Token {
    /// @notice Creates tokens, if the identity registry and the compliance agree.
    function mint(address to, uint256 amount) external;

    /// @notice Destroys tokens, free ones first.
    function burn(address from, uint256 amount) external;

    /// @notice Moves tokens to a verified wallet, free ones first.
    function forcedTransfer(address from, address to, uint256 amount) external returns (bool);

    /// @notice Raises a frozen amount, to the balance at most.
    function freezePartialTokens(address wallet, uint256 amount) external;

    /// @notice Lowers a frozen amount.
    function unfreezePartialTokens(address wallet, uint256 amount) external;

    /// @notice Stops or frees all transfers from and to a wallet.
    function setAddressFrozen(address wallet, bool frozen) external;

    /// @notice Stops transfers. Reverts if they are stopped.
    function pause() external;

    /// @notice Lets transfers go on. Reverts unless they are stopped.
    function unpause() external;

    /// @notice Whether transfers are stopped.
    function paused() external view returns (bool);

    /// @notice Whether the wallet is frozen as a whole.
    function isFrozen(address wallet) external view returns (bool);

    /// @notice The wallet's frozen amount.
    function getFrozenTokens(address wallet) external view returns (uint256);

    /// @notice Whether the account has the agent role.
    function isAgent(address account) external view returns (bool);

    /// @notice The contract that the token asks about receivers.
    function identityRegistry() external view returns (address);
}
