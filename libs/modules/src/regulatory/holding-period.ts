import { type Group, type Limit, type RuleContext, type RuleMove, defineRule } from '../definition';
import { FACT_TEST } from '../encoding';
import { strikesOf } from '../lockups';
import type { WalletState } from '../state';
import { sum } from '../values';
import { optionalGroup } from './census';
import { closedUntil } from './limits';

const MOST_TERMS = 4;
const MOST_LOTS = 512;
/** A lot's cell has the key `release << 64 | sequence`. */
const SEQUENCE_BITS = 64n;

export interface Lot {
  key: bigint;
  release: number;
  amount: bigint;
}

const firstKeyOf = (release: number): bigint => BigInt(release) << SEQUENCE_BITS;

/** The lots among a holding-period rule's cells that are still locked, earliest release first. */
export function lotsOf(cells: ReadonlyMap<bigint, bigint>, at: number): Lot[] {
  return [...cells]
    .map(([key, amount]) => ({ key, release: Number(key >> SEQUENCE_BITS), amount }))
    .filter(({ release, amount }) => release > at && amount > 0n)
    .sort((a, b) => (a.key < b.key ? -1 : 1));
}

function spanFor(terms: readonly { seconds: number; among: Group }[], { investor }: WalletState): number {
  return Math.max(0, ...terms.filter(({ among }) => among.has(investor.facts)).map(({ seconds }) => seconds));
}

function onTransfer(sender: WalletState, { amount, at }: RuleMove, { format, cellsOf }: RuleContext): Limit {
  const lots = lotsOf(cellsOf(sender), at);
  const locked = sum(lots.map((lot) => lot.amount));
  const { holding } = sender.investor;
  return {
    party: 'sender',
    allows: [{ max: holding - locked }],
    message: () =>
      `The sender would keep ${format.amount(holding - amount)}, ` +
      `and the holding period still locks ${format.amount(locked)}.`,
    until() {
      let left = locked;
      return lots.find((lot) => (left -= lot.amount) <= holding - amount)?.release ?? null;
    },
  };
}

function onMint({ receiver, at }: RuleMove, { cellsOf }: RuleContext): Limit[] {
  if (cellsOf(receiver).size < MOST_LOTS) return [];
  const lots = lotsOf(cellsOf(receiver), at);
  const inTheWay = lots[lots.length - MOST_LOTS];
  const message = (): string =>
    `The receiver would have ${lots.length + 1} unreleased lots, and the most is ${MOST_LOTS}.`;
  return inTheWay ? [{ ...closedUntil(inTheWay.release, message), party: 'receiver' }] : [];
}

export const holdingPeriod = defineRule({
  name: 'holding-period',
  description:
    'Locks the tokens of each mint, as one lot, for the longest of the terms that match its receiver. ' +
    "Refuses a transfer that would take the sender's holding below its locked lots, " +
    'and a mint that would give an investor more than 512 of them. Bought tokens are free.',
  on: ['transfer'],
  alwaysOn: ['mint'],
  subject: null,
  single: true,
  params: (kit) => {
    const term = kit.z.strictObject({
      seconds: kit.seconds.describe('How long a lot is locked.'),
      among: optionalGroup(kit, 'Whose lots; by default, those of everyone.'),
    });
    return kit.z.strictObject({ terms: kit.z.array(term).min(1).max(MOST_TERMS).describe('The holding periods.') });
  },
  example: { terms: [{ seconds: 31536000 }] },
  stateKey: () => 'lots',
  prepare: ({ terms }, context) => ({
    firstCell: (at) => firstKeyOf(at + 1),
    limits(move) {
      if (move.sender) return [onTransfer(move.sender, move, context)];
      return spanFor(terms, move.receiver) > 0 ? onMint(move, context) : [];
    },
    record({ sender, receiver, amount, at }) {
      const span = sender ? 0 : spanFor(terms, receiver);
      if (span === 0) return [];
      const [first, beyond] = [firstKeyOf(at + span), firstKeyOf(at + span + 1)];
      let key = first;
      for (const taken of context.cellsOf(receiver).keys()) if (taken >= key && taken < beyond) key = taken + 1n;
      return [{ wallet: receiver, key, value: amount }];
    },
    strike(seizure) {
      const lots = lotsOf(context.cellsOf(seizure.wallet), seizure.at).reverse();
      const amounts = lots.map(({ amount }) => amount);
      const strikes = strikesOf(amounts, seizure);
      return lots.map(({ key, amount }, index) => ({
        wallet: seizure.wallet,
        key,
        value: amount - (strikes[index] ?? 0n),
      }));
    },
  }),
  encode: ({ terms }, context) => ({
    contract: 'HoldingPeriodRule',
    hookOn: ['mint', 'burn', 'forced'],
    params: [[`(uint40, ${FACT_TEST})[]`, terms.map(({ seconds, among }) => [seconds, context.group(among)])]],
  }),
});
