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
        if (record.investor() == 0) return isEmpty(test) ? Verdict.True : Verdict.Unknown;
        if (record & test.mustSet != test.mustSet || record.has(test.mustClear)) return Verdict.False;
        if (test.minLevel != 0 && (record.kycLevel() < test.minLevel || block.timestamp >= record.kycExpiresAt())) {
            return Verdict.False;
        }
        uint256 country = record.country();
        if ((test.barredCountries[country >> 8] >> (country & 255)) & 1 == 0) return Verdict.True;
        return country == 0 ? Verdict.Unknown : Verdict.False;
    }

    /// @notice Whether the test has no condition.
    function isEmpty(FactTest memory test) internal pure returns (bool) {
        uint256[4] memory barred = test.barredCountries;
        return test.mustSet | test.mustClear | test.minLevel | barred[0] | barred[1] | barred[2] | barred[3] == 0;
    }

    /// @notice Whether the list has no condition.
    function isBlank(Conditions memory conditions) internal pure returns (bool) {
        return conditions.calls.length == 0 && isEmpty(conditions.facts);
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
