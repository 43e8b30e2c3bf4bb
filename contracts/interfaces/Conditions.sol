// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice The answer to a condition. Eligibility needs `True`; `when` and `among` match unless `False`.
enum Verdict {
    Unknown,
    False,
    True
}

/// @notice Any number of conditions on a wallet's registry record, folded into one test. All zero tests nothing.
/// @param mustSet Bits of the record that must be set: accredited, allowlists.
/// @param mustClear Bits of the record that must be clear.
/// @param minLevel The least KYC level. Above 0, the KYC must also be unexpired.
/// @param barredCountries Bit `c` bars the country with ISO number `c`. Bit 0 says that a country is needed,
/// and is set whenever any other is.
struct FactTest {
    uint256 mustSet;
    uint256 mustClear;
    uint8 minLevel;
    uint256[4] barredCountries;
}

/// @notice A condition that an `IKycModule` answers.
struct KycCall {
    address module;
    bytes params;
}

/// @notice Conditions on one wallet, which must all hold.
struct Conditions {
    FactTest facts;
    KycCall[] calls;
}
