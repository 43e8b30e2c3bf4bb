import { type BaseContract, MaxUint256, type Result } from 'ethers';
import { FeedOffering__factory, IReserveFeed__factory, TieredOffering__factory } from '../generated';
import type { ChainClient } from '../rpc/chain-client';
import { RpcRefusal, RpcUnavailable } from '../rpc/errors';
import { planDeployment, type PlannedContract, withArguments } from './create2';

/** A feed offering has every function and event that a tiered one is used by. */
export const offeringAbi = FeedOffering__factory.createInterface();
export const priceFeedAbi = IReserveFeed__factory.createInterface();

/** Prices and multipliers have this many decimals on chain, and stay below `PRICE_LIMIT`. */
export const PRICE_DECIMALS = 18;
export const PRICE_LIMIT = 10n ** 36n;
export const MAX_TIERS = 20;

/** In the order of their bits. */
export const OBSTACLES = [
  'offering-closed',
  'offering-paused',
  'offering-unauthorised',
  'not-started',
  'ended',
  'no-price',
  'sold-out',
  'cannot-buy',
  'payer-refused',
  'too-small',
  'min-investment',
  'non-accredited-limit',
  'insufficient-liquidity',
  'own-investor',
] as const;
export type Obstacle = (typeof OBSTACLES)[number];

export interface OfferingTier {
  tokens: string;
  price: string;
}

export interface FeedPricing {
  feed: string;
  maxAge: number;
  multiplier: string;
  spreadBps: number;
}

/** What an offering's contract is made with. Amounts are base units in decimal text, and times Unix seconds. */
export type OfferingTerms = {
  paymentToken: string;
  paymentDecimals: number;
  treasury: string;
  start: number;
  end: number;
  minInvestment: string;
  nonAccreditedLimit: string | null;
  cap: string;
} & ({ tiers: OfferingTier[]; pricing?: undefined } | { tiers?: undefined; pricing: FeedPricing });

export function planOffering(factory: string, salt: string, token: string, terms: OfferingTerms): PlannedContract {
  const common = { ...terms, token, nonAccreditedLimit: terms.nonAccreditedLimit ?? MaxUint256 };
  const initCode = terms.pricing
    ? withArguments(
        FeedOffering__factory.bytecode,
        offeringAbi.encodeDeploy([common, { ...terms.pricing, cap: terms.cap }]),
      )
    : withArguments(
        TieredOffering__factory.bytecode,
        TieredOffering__factory.createInterface().encodeDeploy([common, terms.tiers]),
      );
  return planDeployment(factory, salt, initCode);
}

export interface ContractQuote {
  tokens: bigint;
  money: bigint;
  obstacles: Obstacle[];
  /** The ERC-1404 codes of all that the token refuses. */
  refusals: number[];
}

function bitsOf(mask: bigint): number[] {
  return [...mask.toString(2)].reverse().flatMap((digit, bit) => (digit === '1' ? [bit] : []));
}

/** Asks an offering what the next block would do, since on a quiet chain the last block's time is old. */
export class OfferingReader {
  constructor(
    private readonly client: ChainClient,
    private readonly address: string,
  ) {}

  quotePurchase(payer: string, buyer: string, maxPayment: bigint, maxTokens: bigint): Promise<ContractQuote> {
    return this.quote('quotePurchase', [payer, buyer, maxPayment, maxTokens]);
  }

  quoteRedemption(holder: string, tokens: bigint): Promise<ContractQuote> {
    return this.quote('quoteRedemption', [holder, tokens]);
  }

  async investedBy(wallet: string): Promise<bigint> {
    return (await this.read('investedBy', [wallet]))[0] as bigint;
  }

  async balance(): Promise<bigint> {
    return (await this.read('balance', []))[0] as bigint;
  }

  private async quote(name: string, args: unknown[]): Promise<ContractQuote> {
    const [tokens, money, obstacles, refusals] = (await this.read(name, args))[0] as [bigint, bigint, bigint, bigint];
    return {
      tokens,
      money,
      obstacles: bitsOf(obstacles).flatMap((bit) => OBSTACLES[bit] ?? []),
      refusals: bitsOf(refusals),
    };
  }

  private async read(name: string, args: unknown[]): Promise<Result> {
    const abi: BaseContract['interface'] = offeringAbi;
    try {
      const answer = await this.client.call({ to: this.address, data: abi.encodeFunctionData(name, args) }, 'pending');
      return abi.decodeFunctionResult(name, answer);
    } catch (error) {
      // The contract's views revert only if the payment token's do.
      throw error instanceof RpcRefusal ? new RpcUnavailable(`The offering does not answer ${name}()`) : error;
    }
  }
}
