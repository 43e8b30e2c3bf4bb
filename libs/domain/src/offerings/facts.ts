import { type Log, offeringAbi } from '@gatehouse/chain';
import { eventKey, executed, fact, type FeatureReaders } from '../indexer';

interface Logged {
  time: number;
  transactionHash: string;
}

/** `investor` is the number that the wallet had then; "0" for nobody's. */
export interface PurchaseFact extends Logged {
  buyer: string;
  payer: string;
  investor: string;
  tokens: string;
  cost: string;
}

export interface RedemptionFact extends Logged {
  holder: string;
  investor: string;
  tokens: string;
  proceeds: string;
}

export interface FundsFact extends Logged {
  amount: string;
  treasury: string;
}

export interface TreasuryFact {
  treasury: string;
  /** The successor takes its place at that time. */
  notice?: { successor: string; from: number };
}

/** The contract's own running totals, in base units. */
export type Totals = Record<'sold' | 'raised' | 'redeemed' | 'paidOut' | 'deposited' | 'withdrawn', string>;

// The scope of each is the token, and the subject the offering's address.
declare module '../ledger' {
  interface FactValues {
    'offering.paused': true;
    'offering.closed': true;
    'offering.treasury': TreasuryFact;
    /** The owner's notice of a successor, apart from the treasury's answers. */
    'offering.notice': { successor: string };
    /** Key: the investor's number. */
    'offering.bar': true;
    /** One for each kind of event, with the totals that it carries. */
    'offering.totals': Partial<Totals>;
    'offering.purchase': PurchaseFact;
    'offering.redemption': RedemptionFact;
    'offering.deposit': FundsFact;
    'offering.withdrawal': FundsFact;
  }
}

function logged(time: unknown, { transactionHash }: Log): Logged {
  return { time: Number(time), transactionHash };
}

function texts<Name extends string>(values: Record<Name, unknown>): Record<Name, string> {
  const entries = Object.entries(values).map(([name, value]) => [name, String(value)]);
  return Object.fromEntries(entries) as Record<Name, string>;
}

export const OFFERING_READERS: FeatureReaders = {
  'offering.contract': {
    abi: offeringAbi,
    decoders: {
      Executed: executed,
      OfferingPauseSet: ([paused], { address }) => fact('offering.paused', address, paused === true ? true : null),
      OfferingClosed: (_args, { address }) => fact('offering.closed', address, true),
      BarSet: ([investor, barred], { address }) =>
        fact('offering.bar', address, barred === true ? true : null, investor as bigint),
      SuccessorNamed: ([treasury, named, from], log) => {
        const successor = String(named);
        return [
          fact('offering.treasury', log.address, {
            treasury: String(treasury),
            notice: { successor, from: Number(from) },
          }),
          fact('offering.notice', log.address, { successor }, eventKey(log)),
        ];
      },
      TreasurySet: ([treasury], { address }) => fact('offering.treasury', address, { treasury: String(treasury) }),
      Purchased: ([buyer, payer, investor, tokens, cost, sold, raised, time], log) => {
        const purchase = { ...texts({ buyer, payer, investor, tokens, cost }), ...logged(time, log) };
        return [
          { ...fact('offering.purchase', log.address, purchase, eventKey(log)), explainsMove: true },
          fact('offering.totals', log.address, texts({ sold, raised }), 0n),
        ];
      },
      Redeemed: ([holder, investor, tokens, proceeds, redeemed, paidOut, time], log) => {
        const redemption = { ...texts({ holder, investor, tokens, proceeds }), ...logged(time, log) };
        return [
          { ...fact('offering.redemption', log.address, redemption, eventKey(log)), explainsMove: true },
          fact('offering.totals', log.address, texts({ redeemed, paidOut }), 1n),
        ];
      },
      Deposited: ([treasury, amount, deposited, time], log) => [
        fact('offering.deposit', log.address, { ...texts({ amount, treasury }), ...logged(time, log) }, eventKey(log)),
        fact('offering.totals', log.address, texts({ deposited }), 2n),
      ],
      Withdrawn: ([treasury, amount, withdrawn, time], log) => [
        fact(
          'offering.withdrawal',
          log.address,
          { ...texts({ amount, treasury }), ...logged(time, log) },
          eventKey(log),
        ),
        fact('offering.totals', log.address, texts({ withdrawn }), 3n),
      ],
    },
  },
};
