import { Injectable } from '@nestjs/common';
import { type ChainClient, type Obstacle, offeringAbi } from '@gatehouse/chain';
import type { Reason } from '@gatehouse/modules';
import { MaxUint256 } from 'ethers';
import { DataSource } from 'typeorm';
import { CheckQueries, type CheckView } from '../checks';
import { conflict } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import { approval, NATIVE_COIN, readFunds, type WalletCall, walletCall } from '../payments';
import { contractOf } from './deployed';
import { findOffering, isClosed, type Offering, type OfferingName } from './offering';
import { formatsOf } from './offering-view';
import { offeringReasons, refusalsOnChain, rehearse, type Scene } from './quote-reasons';
import { readPositive } from './read-terms';
import { treasuryOf } from './treasury';

export const WHOLE_BPS = 10_000;

/** It has exactly one of `payment` and `tokens`. */
export interface PurchaseQuestion {
  buyer: string;
  payer?: string;
  payment?: string;
  tokens?: string;
  slippageBps?: number;
}

export interface RedemptionQuestion {
  holder: string;
  tokens: string;
  slippageBps?: number;
}

/** What a payer has to send, in this order. */
export interface Funding {
  funded: boolean;
  approval: WalletCall | null;
  transaction: WalletCall | null;
}

type Verdict = Pick<CheckView, 'allowed' | 'reasons' | 'policyVersion' | 'inSync'>;

export interface PurchaseQuote extends Verdict, Funding {
  tokens: string;
  cost: string;
  minTokens: string;
  maxPayment: string;
}

export interface RedemptionQuote extends Verdict {
  tokens: string;
  proceeds: string;
  minProceeds: string;
  transaction: WalletCall | null;
}

/** The amount, changed by at most so many hundredths of a percent, and no more than a contract can be told. */
function shifted(amount: bigint, bps: number): bigint {
  const changed = amount + (amount * BigInt(bps)) / BigInt(WHOLE_BPS);
  return changed < MaxUint256 ? changed : MaxUint256;
}

function verdictOf(reasons: Reason[], { policyVersion, inSync }: CheckView): Verdict {
  return { allowed: reasons.length === 0, reasons, policyVersion, inSync };
}

async function fundingOf(
  client: ChainClient,
  { terms: { paymentToken, paymentDecimals }, paymentSymbol }: Offering,
  call: WalletCall,
  amount: bigint,
): Promise<Funding & { transaction: WalletCall }> {
  const { balance, allowance } = await readFunds(client, paymentToken, call.from, call.to);
  const funded = balance >= amount;
  if (paymentToken === NATIVE_COIN.address) {
    return { funded, approval: null, transaction: { ...call, value: amount.toString() } };
  }
  const asset = { address: paymentToken, symbol: paymentSymbol, decimals: paymentDecimals };
  return {
    funded,
    approval: allowance < amount ? approval(call.from, asset, call.to, amount) : null,
    transaction: call,
  };
}

/** The numbers are the contract's own. Its verdict is joined by the API's, which knows what is not on chain yet. */
@Injectable()
export class QuoteQueries {
  constructor(
    private readonly dataSource: DataSource,
    private readonly networks: Networks,
    private readonly checks: CheckQueries,
  ) {}

  async purchase(issuerId: string, name: OfferingName, question: PurchaseQuestion): Promise<PurchaseQuote> {
    const { buyer, payer = buyer, payment, slippageBps = 0 } = question;
    const offering = await findOffering(this.dataSource.manager, issuerId, name);
    const { token, terms } = offering;
    const budget = payment === undefined ? MaxUint256 : readPositive('payment', payment, terms.paymentDecimals);
    const wanted = question.tokens === undefined ? MaxUint256 : readPositive('tokens', question.tokens, token.decimals);
    const client = this.networks.client(token.network);
    const { address, reader } = await contractOf(client, offering);
    const [quote, standing] = await Promise.all([
      reader.quotePurchase(payer, buyer, budget, wanted),
      reader.investedBy(buyer),
    ]);

    const { tokens, money } = formatsOf(offering);
    const mint = { operation: 'mint', to: buyer, amount: tokens(quote.tokens) } as const;
    const check = await this.checks.check(issuerId, token.symbol, mint);
    const scene: Scene = { client, offering, quote, standing, now: Date.parse(check.at) / 1000 };
    const reasons = [
      ...(await offeringReasons(scene, await this.wantedObstacles(scene, buyer, payer))),
      ...(check.allowed ? await refusalsOnChain(scene) : check.reasons),
    ];

    // Slippage eases the side that the question left open. A budget is cut to the cost, or the last tokens of an
    // offering could be sold at any price within it.
    const [maxPayment, minTokens, maxTokens] =
      payment === undefined
        ? [shifted(quote.money, slippageBps), quote.tokens, quote.tokens]
        : [quote.money, shifted(quote.tokens, -slippageBps), MaxUint256];
    const data = offeringAbi.encodeFunctionData('buy', [buyer, maxPayment, minTokens, maxTokens]);
    const purpose = `Buy at least ${tokens(minTokens)} ${token.symbol} for ${buyer}`;
    const funding = await fundingOf(client, offering, walletCall(payer, address, data, purpose), maxPayment);
    const isReady = funding.funded && funding.approval === null && funding.transaction.value === '0';
    if (reasons.length === 0 && isReady) reasons.push(...(await rehearse(client, funding.transaction)));
    return {
      ...verdictOf(reasons, check),
      tokens: tokens(quote.tokens),
      cost: money(quote.money),
      minTokens: tokens(minTokens),
      maxPayment: money(maxPayment),
      ...funding,
      ...(reasons.length > 0 && { approval: null, transaction: null }),
    };
  }

  async redemption(issuerId: string, name: OfferingName, question: RedemptionQuestion): Promise<RedemptionQuote> {
    const { holder, slippageBps = 0 } = question;
    const offering = await this.findRedeeming(issuerId, name);
    const { tokens, money } = formatsOf(offering);
    const units = readPositive('tokens', question.tokens, offering.token.decimals);
    const client = this.networks.client(offering.token.network);
    const { address, reader } = await contractOf(client, offering);
    const [quote, standing, check] = await Promise.all([
      reader.quoteRedemption(holder, units),
      reader.balance(),
      this.checks.check(issuerId, name.symbol, { from: holder, to: address, amount: tokens(units) }),
    ]);

    const scene: Scene = { client, offering, quote, standing, now: Date.parse(check.at) / 1000 };
    const onChain = await refusalsOnChain(scene);
    // The contract says which rules count beyond those about the holder.
    const counted = check.reasons.filter(({ rule, party }) =>
      rule === undefined ? party !== 'receiver' : party === 'sender' || onChain.some((found) => found.rule === rule),
    );
    const reasons = [...(await offeringReasons(scene, [])), ...(counted.length > 0 ? counted : onChain)];
    const minProceeds = shifted(quote.money, -slippageBps);
    const data = offeringAbi.encodeFunctionData('redeem', [units, minProceeds]);
    const transaction = walletCall(holder, address, data, `Redeem ${tokens(units)} ${offering.token.symbol}`);
    if (reasons.length === 0) reasons.push(...(await rehearse(client, transaction)));
    return {
      ...verdictOf(reasons, check),
      tokens: tokens(units),
      proceeds: money(quote.money),
      minProceeds: money(minProceeds),
      transaction: reasons.length === 0 ? transaction : null,
    };
  }

  /** What the treasury sends to add liquidity. */
  async deposit(issuerId: string, name: OfferingName, amount: string): Promise<Funding> {
    const offering = await this.findRedeeming(issuerId, name);
    const units = readPositive('amount', amount, offering.terms.paymentDecimals);
    if (isClosed(offering)) throw conflict('offering-closed', 'The offering is closed for good.');
    const client = this.networks.client(offering.token.network);
    const { address } = await contractOf(client, offering);
    const data = offeringAbi.encodeFunctionData('deposit', [units]);
    const call = walletCall(treasuryOf(offering).treasury, address, data, 'Add liquidity for redemptions');
    return fundingOf(client, offering, call, units);
  }

  private async findRedeeming(issuerId: string, name: OfferingName): Promise<Offering> {
    const offering = await findOffering(this.dataSource.manager, issuerId, name);
    if (offering.kind === 'feed') return offering;
    throw conflict('offering-does-not-redeem', `Only a feed offering redeems, and this one is ${offering.kind}.`);
  }

  /** A right that was taken away bites in a quote as soon as that is accepted. */
  private async wantedObstacles(
    { offering, quote, standing }: Scene,
    buyer: string,
    payer: string,
  ): Promise<Obstacle[]> {
    const { token, terms } = offering;
    const parties = await sql<{ address: string; accredited: boolean; barred: boolean }>(
      this.dataSource.manager,
      `select address, accredited, exists (select from holder_terms
         where token_id = $2 and investor_id = investor.id and not can_buy_from_offering) as barred
       from wallet join investor on investor.id = wallet.investor_id where wallet.issuer_id = $1 and address = any($3)`,
      [token.issuerId, token.id, [buyer, payer]],
    );
    const [ofBuyer, ofPayer] = [buyer, payer].map((wallet) => parties.find(({ address }) => address === wallet));
    const obstacles: Obstacle[] = ofBuyer?.barred ? ['cannot-buy'] : [];
    const limit = ofBuyer?.accredited ? null : terms.nonAccreditedLimit;
    if (limit !== null && standing + quote.money > BigInt(limit)) obstacles.push('non-accredited-limit');
    if (payer === buyer) return obstacles;
    const { eligible, blocked } = await this.checks.explain(token.issuerId, token.symbol, { wallet: payer });
    return eligible && !blocked && !ofPayer?.barred ? obstacles : [...obstacles, 'payer-refused'];
  }
}
