// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice A move as a TokenF 0.2 token puts it to its modules.
/// @param selector The token's function that was called.
/// @param operator Its caller; zero for `transfer`.
struct TokenFContext {
    bytes4 selector;
    address from;
    address to;
    uint256 amount;
    address operator;
    bytes data;
}

/// @notice What an adapter calls on a TokenF token. All that changes something needs the agent role.
interface ITokenF {
    /// @notice Creates tokens, if the modules agree.
    function mint(address to, uint256 amount) external returns (bool);

    /// @notice Destroys tokens.
    function burn(address from, uint256 amount) external returns (bool);

    /// @notice Moves tokens without their holder's consent.
    function forcedTransfer(address from, address to, uint256 amount) external returns (bool);

    /// @notice Moves a wallet's whole balance.
    function recovery(address lost, address replacement) external returns (bool);

    /// @notice Whether every regulatory module allows the move.
    function canTransfer(TokenFContext calldata context) external view returns (bool);

    /// @notice Whether every KYC module allows the move.
    function isKYCed(TokenFContext calldata context) external view returns (bool);

    /// @notice Whether the account has the role.
    function hasRole(bytes32 role, address account) external view returns (bool);

    /// @notice The modules that are asked about the parties of each move.
    function getKYCModules() external view returns (address[] memory);

    /// @notice The modules that are asked before each move, and told after it.
    function getRegulatoryModules() external view returns (address[] memory);
}
