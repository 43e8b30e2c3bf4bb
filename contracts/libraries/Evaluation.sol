// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Conditions, FactTest, KycCall, Verdict} from "../interfaces/Conditions.sol";
import {IKycModule} from "../interfaces/IKycModule.sol";
import {CappedCall} from "./CappedCall.sol";
import {Records} from "./Records.sol";

/// @notice Judges conditions. A list is false if any of it is false, else unknown if any is unknown, else true.
library Evaluation {
    using Records for uint256;

    /// @dev Enough for a KYC module to outlast two outside calls that use all their gas.
    uint256 private constant MODULE_GAS = 300_000;

    /// @notice Whether every condition is true, which is what eligibility needs.
    function holds(
        Conditions memory conditions,
        address registry,
        address wallet,
        uint256 record
    ) internal view returns (bool) {
        if (verdict(conditions.facts, record) != Verdict.True) return false;
        for (uint256 i; i < conditions.calls.length; ++i) {
            if (_ask(conditions.calls[i], registry, wallet, record) != Verdict.True) return false;
        }
        return true;
    }

    /// @notice Whether no condition is false, which is what `when` needs.
    function matches(
        Conditions memory conditions,
        address registry,
        address wallet,
        uint256 record
    ) internal view returns (bool) {
        if (verdict(conditions.facts, record) == Verdict.False) return false;
        for (uint256 i; i < conditions.calls.length; ++i) {
            if (_ask(conditions.calls[i], registry, wallet, record) == Verdict.False) return false;
        }
        return true;
    }

    /// @notice Judges the conditions on a record. A block plays no part in it.
    function verdict(FactTest memory test, uint256 record) internal view returns (Verdict) {
        uint256 barred = test.barredCountries[record.country() >> 8];
        return verdictOfParts(record, test.mustSet, test.mustClear, test.minLevel, barred);
    }

    /// @notice As `verdict`, for a caller that has the members of a `FactTest` and would pay to build one.
    /// @param barred The word of `barredCountries` that covers the record's country; see `barredWord`.
    function verdictOfParts(
        uint256 record,
        uint256 mustSet,
        uint256 mustClear,
        uint256 minLevel,
        uint256 barred
    ) internal view returns (Verdict) {
        if (record.investor() == 0)
            return mustSet | mustClear | minLevel | barred == 0 ? Verdict.True : Verdict.Unknown;
        if (record & mustSet != mustSet || record.has(mustClear)) return Verdict.False;
        if (minLevel != 0 && (record.kycLevel() < minLevel || block.timestamp >= record.kycExpiresAt())) {
            return Verdict.False;
        }
        uint256 country = record.country();
        if ((barred >> (country & 255)) & 1 == 0) return Verdict.True;
        return country == 0 ? Verdict.Unknown : Verdict.False;
    }

    /// @notice Of the four words of `barredCountries`, the one that covers the record's country.
    function barredWord(
        uint256 record,
        uint256 first,
        uint256 second,
        uint256 third,
        uint256 fourth
    ) internal pure returns (uint256) {
        uint256 country = record.country();
        if (country < 512) return country < 256 ? first : second;
        return country < 768 ? third : fourth;
    }

    /// @notice Whether the list has no condition.
    function isBlank(Conditions memory conditions) internal view returns (bool) {
        // A wallet of nobody passes a test on facts only if the test is empty.
        return conditions.calls.length == 0 && verdict(conditions.facts, 0) == Verdict.True;
    }

    function _ask(
        KycCall memory call,
        address registry,
        address wallet,
        uint256 record
    ) private view returns (Verdict) {
        bytes memory data = abi.encodeCall(IKycModule.evaluate, (registry, wallet, record, call.params));
        (bool answered, uint256 word) = CappedCall.readWord(call.module, data, MODULE_GAS);
        return answered && word <= uint256(type(Verdict).max) ? Verdict(word) : Verdict.Unknown;
    }
}
