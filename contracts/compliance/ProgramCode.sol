// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {CodeStore} from "../libraries/CodeStore.sol";
import {Program} from "./Program.sol";

// solhint-disable no-inline-assembly

/// @notice Stores a `Program` as code, and loads it without `abi.decode`, which costs a move 1,000 gas or more for
/// each option and rule.
/// @dev The ABI encoding of a struct of single words and dynamic members has the layout that the struct has in memory,
/// except that it holds offsets where memory holds pointers. So loading is one copy, and an addition for each offset.
/// Nothing is validated: the data is what `save` encoded.
library ProgramCode {
    // Where the dynamic members lie in a `Program`, in words.
    uint256 private constant PROGRAM_OPTIONS = 0;
    uint256 private constant PROGRAM_RULES = 1;
    uint256 private constant PROGRAM_TALLIES = 2;

    /// @notice Stores the program, and says where.
    function save(Program memory program) internal returns (address pointer) {
        return CodeStore.write(abi.encode(program));
    }

    /// @notice The program at a pointer that `save` returned.
    function load(address pointer) internal view returns (Program memory) {
        uint256 program = _resolve(_contentOf(CodeStore.read(pointer)), 0);
        _resolveEach(_resolve(program, PROGRAM_OPTIONS));
        _resolveEach(_resolve(program, PROGRAM_RULES));
        _resolve(program, PROGRAM_TALLIES);
        return _asProgram(program);
    }

    /// @dev Resolves the offsets in an array of structs, and in each struct that of its first member.
    function _resolveEach(uint256 array) private pure {
        assembly ("memory-safe") {
            let elements := add(array, 32)
            let end := add(elements, mul(mload(array), 32))
            for {
                let slot := elements
            } lt(slot, end) {
                slot := add(slot, 32)
            } {
                let element := add(elements, mload(slot))
                mstore(slot, element)
                mstore(element, add(element, mload(element)))
            }
        }
    }

    /// @dev Turns the offset in word `index` of `base`, which counts from `base`, into a pointer.
    function _resolve(uint256 base, uint256 index) private pure returns (uint256 target) {
        assembly ("memory-safe") {
            let slot := add(base, mul(index, 32))
            target := add(base, mload(slot))
            mstore(slot, target)
        }
    }

    function _contentOf(bytes memory data) private pure returns (uint256 content) {
        assembly ("memory-safe") {
            content := add(data, 32)
        }
    }

    function _asProgram(uint256 location) private pure returns (Program memory program) {
        assembly ("memory-safe") {
            program := location
        }
    }
}
