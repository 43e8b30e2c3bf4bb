// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";

/// @notice Keeps immutable data as the code of a contract, where reading costs one account access whatever the size.
library CodeStore {
    /// @dev Goes before the data, and keeps it from being run.
    bytes1 internal constant STOP = 0x00;

    /// @dev The limit on code, less the STOP.
    uint256 private constant MAX_LENGTH = 24_575;

    /// @dev Deploys whatever follows its own 11 bytes:
    /// PUSH1 11, DUP1, CODESIZE, SUB, DUP1, SWAP2, PUSH0, CODECOPY, PUSH0, RETURN.
    bytes private constant CREATION_CODE = hex"600b80380380915f395ff3";

    /// @notice The data does not fit in one contract.
    error DataTooLarge(uint256 length, uint256 max);

    /// @notice Stores data, or finds the same data that this contract stored before.
    function write(bytes memory data) internal returns (address pointer) {
        if (data.length > MAX_LENGTH) revert DataTooLarge(data.length, MAX_LENGTH);
        bytes memory initCode = bytes.concat(CREATION_CODE, STOP, data);
        pointer = Create2.computeAddress(0, keccak256(initCode));
        if (pointer.code.length == 0) Create2.deploy(0, 0, initCode);
    }

    /// @notice Ends a constructor, with these bytes in place of the contract's code.
    function endConstructorWith(bytes memory code) internal pure {
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            return(add(code, 32), mload(code))
        }
    }

    /// @notice The data at a pointer that `write` returned.
    function read(address pointer) internal view returns (bytes memory data) {
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            let length := sub(extcodesize(pointer), 1)
            data := mload(0x40)
            mstore(data, length)
            extcodecopy(pointer, add(data, 32), 1, length)
            mstore(0x40, add(add(data, 32), and(add(length, 31), not(31))))
        }
    }
}
