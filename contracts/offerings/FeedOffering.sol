// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {TokenRoles} from "../access/TokenRoles.sol";
import {IReserveFeed} from "../interfaces/IReserveFeed.sol";
import {MoveRequest} from "../interfaces/ITransferManager.sol";
import {TRANSFER} from "../interfaces/Move.sol";
import {CappedCall} from "../libraries/CappedCall.sol";
import {Records} from "../libraries/Records.sol";
import {Refusals} from "../libraries/Refusals.sol";
import {Supply} from "../libraries/Supply.sol";
import {Payments} from "../payments/Payments.sol";
import {Obstacles} from "./Obstacles.sol";
import {Offering} from "./Offering.sol";

/// @notice Sells a token at a feed's price, and redeems it at that price against the money that it holds.
contract FeedOffering is Offering {
    using Records for uint256;

    /// @notice How a price comes from a Chainlink-style feed.
    /// @param maxAge In seconds. An older report is no price.
    /// @param multiplier The price of a token when the feed reports 1.
    /// @param spreadBps What buyers pay above that, and redeemers get below it, in hundredths of a percent.
    /// @param cap The most by which purchases may exceed redemptions, in tokens.
    struct Pricing {
        address feed;
        uint32 maxAge;
        uint256 multiplier;
        uint16 spreadBps;
        uint256 cap;
    }

    uint256 private constant WHOLE_BPS = 10_000;
    uint256 private constant ROUND_LENGTH = 5 * 32;
    uint256 private constant MAX_FEED_DECIMALS = 36;
    uint256 private constant RULES = type(uint256).max << Refusals.FIRST_RULE;

    /// @notice See `Pricing`.
    address public immutable FEED;
    /// @notice See `Pricing`.
    uint256 public immutable MAX_AGE;
    /// @notice See `Pricing`.
    uint256 public immutable MULTIPLIER;
    /// @notice See `Pricing`.
    uint256 public immutable SPREAD_BPS;
    /// @notice See `Pricing`.
    uint256 public immutable CAP;

    /// @notice All tokens that were redeemed.
    uint256 public redeemed;
    /// @notice All that was paid for them.
    uint256 public paidOut;
    /// @notice All that the treasury has added.
    uint256 public deposited;

    /// @notice Tokens were redeemed. The log just before this one is their burn.
    event Redeemed(
        address indexed holder,
        uint64 indexed investor,
        uint256 tokens,
        uint256 proceeds,
        uint256 totalRedeemed,
        uint256 totalPaidOut,
        uint256 time
    );
    /// @notice The treasury added liquidity.
    event Deposited(address treasury, uint256 amount, uint256 totalDeposited, uint256 time);

    /// @notice The token would not let the holder part with these tokens. `code` is of ERC-1404.
    error RedemptionRefused(uint8 code);

    constructor(Terms memory terms, Pricing memory pricing) Offering(terms) {
        if (pricing.multiplier == 0 || pricing.multiplier >= PRICE_LIMIT) revert InvalidTerms("multiplier");
        if (pricing.spreadBps >= WHOLE_BPS) revert InvalidTerms("spreadBps");
        if (pricing.cap == 0 || pricing.cap >= Supply.LIMIT) revert InvalidTerms("cap");
        (FEED, MAX_AGE, MULTIPLIER) = (pricing.feed, pricing.maxAge, pricing.multiplier);
        (SPREAD_BPS, CAP) = (pricing.spreadBps, pricing.cap);
    }

    /// @notice Burns the caller's tokens and pays for them. It goes on after the end, until the offering closes.
    /// @param minProceeds The least that the caller accepts.
    function redeem(uint256 tokens, uint256 minProceeds) external nonReentrant returns (uint256 proceeds) {
        Quote memory quote = quoteRedemption(msg.sender, tokens);
        if (quote.refusals != 0) revert RedemptionRefused(Refusals.firstCode(quote.refusals));
        proceeds = quote.money;
        _require(quote.obstacles, proceeds, minProceeds);

        redeemed += tokens;
        paidOut += proceeds;
        uint64 investor = REGISTRY.recordOf(msg.sender).investor();
        // It uses up volume and approvals, or a holder could pass both by redeeming in pieces.
        TOKEN.manager().onMove(_transferHere(msg.sender, tokens));
        TOKEN.burn(msg.sender, tokens);
        emit Redeemed(msg.sender, investor, tokens, proceeds, redeemed, paidOut, block.timestamp);
        Payments.pay(PAYMENT_TOKEN, msg.sender, proceeds);
    }

    /// @notice Adds money for redemptions. Only the treasury may, since only it can get that back.
    function deposit(uint256 amount) external payable onlyTreasury nonReentrant {
        if (closed) revert OfferingRefused(Obstacles.firstName(Obstacles.CLOSED));
        deposited += amount;
        emit Deposited(msg.sender, amount, deposited, block.timestamp);
        Payments.take(PAYMENT_TOKEN, msg.sender, amount);
    }

    /// @notice What `redeem` would do if `holder` called it now.
    function quoteRedemption(address holder, uint256 tokens) public view returns (Quote memory quote) {
        (quote.tokens, quote.obstacles) = (tokens, _stops(TokenRoles.BURNER));
        quote.refusals = _refusalsToPart(holder, tokens);
        // No rule is asked about a move within one investor.
        uint64 own = REGISTRY.recordOf(address(this)).investor();
        if (own != 0 && own == REGISTRY.recordOf(holder).investor()) quote.obstacles |= Obstacles.OWN_INVESTOR;

        (uint256 ask, uint256 bid) = prices();
        quote.money = _valueRoundedDown(bid, tokens);
        if (ask == 0) quote.obstacles |= Obstacles.NO_PRICE;
        else if (quote.money == 0) quote.obstacles |= Obstacles.TOO_SMALL;
        else if (quote.money > balance()) quote.obstacles |= Obstacles.NO_LIQUIDITY;
    }

    /// @notice The price to buy at, rounded up, and to redeem at, rounded down. Both are zero if the feed's report is
    /// missing, malformed, not above zero, too large, stale or dated in the future.
    function prices() public view returns (uint256 ask, uint256 bid) {
        (uint256 answer, uint256 unit) = _report();
        (bool fits, uint256 scaled) = Math.tryMul(answer, MULTIPLIER);
        if (!fits || scaled / unit >= PRICE_LIMIT) return (0, 0);
        ask = Math.mulDiv(scaled, WHOLE_BPS + SPREAD_BPS, unit * WHOLE_BPS, Math.Rounding.Ceil);
        bid = Math.mulDiv(scaled, WHOLE_BPS - SPREAD_BPS, unit * WHOLE_BPS);
    }

    /// @inheritdoc Offering
    function remaining() public view override returns (uint256) {
        return CAP + redeemed - sold;
    }

    function _fill(
        uint256 budget,
        uint256 wanted
    ) internal view override returns (uint256 tokens, uint256 cost, bool priced) {
        (uint256 ask, ) = prices();
        priced = ask != 0;
        if (priced) (tokens, cost) = _fillAt(ask, budget, wanted);
    }

    /// @dev A burn meets no rule, so a redemption is judged as a transfer to this contract. As the tokens arrive
    /// nowhere, this contract need not be eligible, and a rule does not count if it objects only to what this
    /// contract would hold.
    function _refusalsToPart(address holder, uint256 tokens) private view returns (uint256) {
        uint256 asNewHolder = TOKEN.refusalsOf(TRANSFER, address(0), holder, address(this), tokens);
        uint256 gates = asNewHolder & ~RULES & ~Refusals.RECEIVER_NOT_ELIGIBLE;
        if (gates & (Refusals.NO_POLICY | Refusals.ZERO_ADDRESS) != 0) return gates;

        // A receiver that holds plenty adds no holder and is above any minimum.
        MoveRequest memory request = _transferHere(holder, tokens);
        request.toBalance = Supply.LIMIT;
        uint256 rules = TOKEN.manager().judge(request) & RULES;
        uint256 doubtful = rules & ~asNewHolder;
        if (doubtful == 0) return gates | rules;

        // These let a new holder through. A cap on the receiver also refuses a sender that keeps plenty, whereas a
        // floor on the number of holders does not.
        request.fromBalance = Supply.LIMIT;
        return gates | (rules & ~(doubtful & TOKEN.manager().judge(request)));
    }

    function _transferHere(address holder, uint256 tokens) private view returns (MoveRequest memory) {
        return MoveRequest(TRANSFER, address(0), holder, address(this), tokens, TOKEN.balanceOf(holder), 0);
    }

    /// @dev The feed's answer and its unit. An answer that cannot be used is zero.
    function _report() private view returns (uint256, uint256) {
        bytes memory data = abi.encodeCall(IReserveFeed.decimals, ());
        (bool answered, uint256 decimals) = CappedCall.readWord(FEED, data, CappedCall.OUTSIDE_GAS);
        data = abi.encodeCall(IReserveFeed.latestRoundData, ());
        (bool success, bytes memory round) = CappedCall.read(FEED, data, CappedCall.OUTSIDE_GAS, ROUND_LENGTH);
        if (!answered || decimals > MAX_FEED_DECIMALS || !success || round.length != ROUND_LENGTH) return (0, 1);

        (, int256 answer, , uint256 updatedAt) = abi.decode(round, (uint256, int256, uint256, uint256));
        if (answer < 0 || updatedAt > block.timestamp || block.timestamp - updatedAt > MAX_AGE) return (0, 1);
        return (uint256(answer), 10 ** decimals);
    }
}
