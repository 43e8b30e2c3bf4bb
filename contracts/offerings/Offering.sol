// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {TokenRoles} from "../access/TokenRoles.sol";
import {MINT} from "../interfaces/Move.sol";
import {Records} from "../libraries/Records.sol";
import {Payments} from "../payments/Payments.sol";
import {IOfferedToken} from "./IOfferedToken.sol";
import {Obstacles} from "./Obstacles.sol";
import {OfferingControls} from "./OfferingControls.sol";

/// @notice Sells a token by minting it, so that the token's policy judges every purchase.
/// @dev Amounts are in base units. A price is what one whole token costs in whole units of the payment, times 10^18.
abstract contract Offering is OfferingControls {
    using Records for uint256;

    /// @notice What all offerings have.
    /// @param paymentToken Zero for the native coin.
    /// @param end The first second without purchases.
    /// @param minInvestment What an investor's payments must add up to, from the first on.
    /// @param nonAccreditedLimit What they may add up to unless it is accredited; the largest value for no limit.
    struct Terms {
        IOfferedToken token;
        address paymentToken;
        uint8 paymentDecimals;
        address treasury;
        uint40 start;
        uint40 end;
        uint256 minInvestment;
        uint256 nonAccreditedLimit;
    }

    /// @notice What a purchase or a redemption would do now. It passes if both masks are empty.
    /// @param obstacles See `Obstacles`.
    /// @param refusals The token's; see `Refusals`.
    struct Quote {
        uint256 tokens;
        uint256 money;
        uint256 obstacles;
        uint256 refusals;
    }

    uint256 internal constant PRICE_UNIT = 1e18;
    /// @dev With this and the limit on decimals, a price times the payment's unit fits a word.
    uint256 internal constant PRICE_LIMIT = 1e36;
    uint256 private constant MAX_PAYMENT_DECIMALS = 36;

    /// @notice The first second of purchases.
    uint40 public immutable START;
    /// @notice The first second without purchases.
    uint40 public immutable END;
    /// @notice What an investor's payments must add up to.
    uint256 public immutable MIN_INVESTMENT;
    /// @notice What they may add up to, unless it is accredited.
    uint256 public immutable NON_ACCREDITED_LIMIT;
    uint256 private immutable PAYMENT_UNIT;
    /// @dev A whole token, times the unit of prices.
    uint256 private immutable SCALED_TOKEN;

    /// @notice All tokens that were bought.
    uint256 public sold;
    /// @notice All that was paid for them.
    uint256 public raised;
    mapping(uint256 subject => uint256) private _invested;

    /// @notice Tokens were bought. The log just before this one is their mint.
    /// @param investor The buyer's number; 0 for a wallet of nobody.
    event Purchased(
        address indexed buyer,
        address indexed payer,
        uint64 indexed investor,
        uint256 tokens,
        uint256 cost,
        uint256 totalSold,
        uint256 totalRaised,
        uint256 time
    );

    /// @notice A term is out of range.
    error InvalidTerms(string term);
    /// @notice The offering refuses; see `Obstacles`.
    error OfferingRefused(string obstacle);
    /// @notice The trade would give less than the caller accepts.
    error LessThanAccepted(uint256 offered, uint256 least);

    constructor(Terms memory terms) OfferingControls(terms.token, terms.paymentToken, terms.treasury) {
        if (terms.treasury == address(0)) revert InvalidTerms("treasury");
        if (terms.end <= terms.start) revert InvalidTerms("end");
        if (terms.paymentToken == address(terms.token)) revert InvalidTerms("paymentToken");
        if (terms.paymentDecimals > MAX_PAYMENT_DECIMALS) revert InvalidTerms("paymentDecimals");
        (START, END) = (terms.start, terms.end);
        (MIN_INVESTMENT, NON_ACCREDITED_LIMIT) = (terms.minInvestment, terms.nonAccreditedLimit);
        PAYMENT_UNIT = 10 ** terms.paymentDecimals;
        SCALED_TOKEN = 10 ** terms.token.decimals() * PRICE_UNIT;
    }

    /// @notice Buys as many tokens as `maxPayment` pays for, up to `maxTokens` and to what is left. Of an ERC-20 only
    /// their cost is taken. The native coin is sent in full with the call, and the excess comes back.
    /// @param buyer Gets the tokens. The caller pays.
    /// @param minTokens The least that the caller accepts.
    function buy(
        address buyer,
        uint256 maxPayment,
        uint256 minTokens,
        uint256 maxTokens
    ) external payable nonReentrant returns (uint256 tokens, uint256 cost) {
        uint256 obstacles;
        (tokens, cost, obstacles) = _judgePurchase(msg.sender, buyer, maxPayment, maxTokens);
        _require(obstacles, tokens, minTokens);

        uint256 record = REGISTRY.recordOf(buyer);
        _invested[record.subject(buyer)] += cost;
        sold += tokens;
        raised += cost;

        uint256 taken = PAYMENT_TOKEN == Payments.NATIVE ? maxPayment : cost;
        Payments.take(PAYMENT_TOKEN, msg.sender, taken);
        TOKEN.mint(buyer, tokens);
        emit Purchased(buyer, msg.sender, record.investor(), tokens, cost, sold, raised, block.timestamp);
        Payments.pay(PAYMENT_TOKEN, msg.sender, taken - cost);
    }

    /// @notice What `buy` would do if `payer` called it now. The payer's funds are not looked at.
    function quotePurchase(
        address payer,
        address buyer,
        uint256 maxPayment,
        uint256 maxTokens
    ) external view returns (Quote memory quote) {
        (quote.tokens, quote.money, quote.obstacles) = _judgePurchase(payer, buyer, maxPayment, maxTokens);
        quote.refusals = TOKEN.refusalsOf(MINT, address(0), address(0), buyer, quote.tokens);
    }

    /// @notice What the wallet's investor has paid here, with what its wallets paid while they were nobody's.
    function investedBy(address wallet) public view returns (uint256 total) {
        uint64 investor = REGISTRY.recordOf(wallet).investor();
        total = _invested[Records.subject(0, wallet)];
        if (investor == 0) return total;
        total += _invested[investor];
        address[] memory siblings = REGISTRY.siblingsOf(investor);
        for (uint256 i; i < siblings.length; ++i) {
            if (siblings[i] != wallet) total += _invested[Records.subject(0, siblings[i])];
        }
    }

    /// @notice How many tokens can still be bought.
    function remaining() public view virtual returns (uint256);

    /// @dev The most of `wanted` tokens, all of which remain, that the budget pays for. `priced` is false without a price.
    function _fill(
        uint256 budget,
        uint256 wanted
    ) internal view virtual returns (uint256 tokens, uint256 cost, bool priced);

    /// @dev Tokens are rounded down, and their cost up. That cost is still within the budget.
    function _fillAt(
        uint256 price,
        uint256 budget,
        uint256 wanted
    ) internal view returns (uint256 tokens, uint256 cost) {
        tokens = Math.min(wanted, _saturatingMulDiv(budget, SCALED_TOKEN, price * PAYMENT_UNIT));
        cost = Math.mulDiv(tokens, price * PAYMENT_UNIT, SCALED_TOKEN, Math.Rounding.Ceil);
    }

    function _valueRoundedDown(uint256 price, uint256 tokens) internal view returns (uint256) {
        return _saturatingMulDiv(tokens, price * PAYMENT_UNIT, SCALED_TOKEN);
    }

    /// @dev What stops every trade that needs this role.
    function _stops(bytes12 role) internal view returns (uint256 obstacles) {
        if (closed) return Obstacles.CLOSED;
        if (paused) obstacles |= Obstacles.PAUSED;
        if (!hasRole(TokenRoles.inToken(role, address(TOKEN)), address(this))) obstacles |= Obstacles.UNAUTHORISED;
        if (block.timestamp < START) obstacles |= Obstacles.NOT_STARTED;
    }

    function _require(uint256 obstacles, uint256 offered, uint256 least) internal pure {
        if (obstacles != 0) revert OfferingRefused(Obstacles.firstName(obstacles));
        if (offered < least) revert LessThanAccepted(offered, least);
    }

    /// @dev All but the policy, which the mint itself meets.
    function _judgePurchase(
        address payer,
        address buyer,
        uint256 maxPayment,
        uint256 maxTokens
    ) private view returns (uint256 tokens, uint256 cost, uint256 obstacles) {
        obstacles = _stops(TokenRoles.MINTER);
        if (block.timestamp >= END) obstacles |= Obstacles.ENDED;
        uint256 record = REGISTRY.recordOf(buyer);
        if (isBarred[record.investor()]) obstacles |= Obstacles.CANNOT_BUY;
        if (payer != buyer && (!TOKEN.canSend(payer) || isBarred[REGISTRY.recordOf(payer).investor()])) {
            obstacles |= Obstacles.PAYER_REFUSED;
        }

        uint256 left = remaining();
        if (left == 0) return (0, 0, obstacles | Obstacles.SOLD_OUT);
        bool priced;
        (tokens, cost, priced) = _fill(maxPayment, Math.min(maxTokens, left));
        if (tokens == 0) return (0, 0, obstacles | (priced ? Obstacles.TOO_SMALL : Obstacles.NO_PRICE));

        uint256 invested = Math.saturatingAdd(investedBy(buyer), cost);
        if (invested < MIN_INVESTMENT) obstacles |= Obstacles.BELOW_MINIMUM;
        if (invested > NON_ACCREDITED_LIMIT && !record.has(Records.ACCREDITED)) obstacles |= Obstacles.ABOVE_LIMIT;
    }

    function _saturatingMulDiv(uint256 a, uint256 b, uint256 denominator) private pure returns (uint256) {
        (uint256 high, ) = Math.mul512(a, b);
        return high >= denominator ? type(uint256).max : Math.mulDiv(a, b, denominator);
    }
}
