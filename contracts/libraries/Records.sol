// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice A wallet's registry record, which is one word.
/// @dev Bits 0-63 investor number, 64-103 KYC expiry, 104-113 ISO country number, 114-115 KYC level, 116-120 the
/// flags below, 128-255 allowlists.
library Records {
    uint256 internal constant ACCREDITED = 1 << 116;
    uint256 internal constant BLOCKED = 1 << 117;
    uint256 internal constant LOST = 1 << 118;
    /// @dev The investor has other wallets, and the registry keeps a list of them.
    uint256 internal constant HAS_SIBLINGS = 1 << 119;
    /// @dev The wallet has received tokens while it belonged to nobody.
    uint256 internal constant FUNDED = 1 << 120;
    uint256 internal constant BOOKKEEPING = HAS_SIBLINGS | FUNDED;

    uint256 internal constant MAX_COUNTRY = 1023;
    uint256 internal constant MAX_LEVEL = 3;

    uint256 private constant EXPIRY_SHIFT = 64;
    uint256 private constant COUNTRY_SHIFT = 104;
    uint256 private constant LEVEL_SHIFT = 114;
    uint256 private constant LISTS_SHIFT = 128;

    /// @dev The facts that can put an investor in a group: country, accreditation and allowlists.
    uint256 internal constant GROUP_FACTS =
        (MAX_COUNTRY << COUNTRY_SHIFT) | ACCREDITED | (type(uint256).max << LISTS_SHIFT);

    /// @notice A record with these facts. The caller keeps the level and the country within their maximums.
    function pack(
        uint64 number,
        uint256 level,
        uint40 expiresAt,
        uint256 countryNumber,
        bool accredited,
        uint128 lists
    ) internal pure returns (uint256 record) {
        record = number | (uint256(expiresAt) << EXPIRY_SHIFT) | (countryNumber << COUNTRY_SHIFT);
        record |= (level << LEVEL_SHIFT) | (accredited ? ACCREDITED : 0) | (uint256(lists) << LISTS_SHIFT);
    }

    /// @notice The investor's number; 0 for a wallet of nobody.
    function investor(uint256 record) internal pure returns (uint64) {
        return uint64(record);
    }

    /// @notice The key that rules count under: the investor's number, or for a wallet of nobody its address plus
    /// 2^160, which no number can equal.
    function subject(uint256 record, address wallet) internal pure returns (uint256) {
        return investor(record) != 0 ? investor(record) : (1 << 160) | uint256(uint160(wallet));
    }

    /// @notice The first second at which the KYC no longer holds.
    function kycExpiresAt(uint256 record) internal pure returns (uint40) {
        return uint40(record >> EXPIRY_SHIFT);
    }

    /// @notice The ISO 3166 number of the country; 0 if there is none on record.
    function country(uint256 record) internal pure returns (uint256) {
        return (record >> COUNTRY_SHIFT) & MAX_COUNTRY;
    }

    /// @notice The KYC level, expired or not.
    function kycLevel(uint256 record) internal pure returns (uint256) {
        return (record >> LEVEL_SHIFT) & MAX_LEVEL;
    }

    /// @notice Whether any of the flags is set.
    function has(uint256 record, uint256 flags) internal pure returns (bool) {
        return record & flags != 0;
    }
}
