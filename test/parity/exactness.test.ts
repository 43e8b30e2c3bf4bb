// The evaluator against itself: its two clever answers must equal what trying every amount and every second gives.

import {
  type CallAnswer,
  type CensusRow,
  type Move,
  type OutsideCall,
  type Verdict,
  refusals,
} from '@gatehouse/modules';
import { concat, toBeHex } from 'ethers';
import fc from 'fast-check';
import { type Book, START, addressOf } from '../modules/book';
import { BROKEN, HORIZON, histories } from './arbitraries';
import { Player } from './player';

const MOST_TRIED = 300n;

function answerTo({ to, data }: OutsideCall): CallAnswer {
  if (BROKEN.map(addressOf).includes(to)) return { success: false, data: '0x' };
  const words =
    to === addressOf('feed')
      ? [0, 200, 0, START + 20, 0]
      : [to === addressOf('oracle-1') ? 0 : Number(data.endsWith('c'))];
  return { success: true, data: concat(words.map((word) => toBeHex(word, 32))) };
}

function tryEverything({ policy, state }: Book, move: Move, { allowed, maxAmount, allowedFrom }: Verdict) {
  const passes = (changes: Partial<Move>) => refusals(policy, state, { ...move, ...changes }).length === 0;
  expect(passes({})).toBe(allowed);

  if (maxAmount === null) {
    // Divisible by every step that a history uses.
    expect(passes({ amount: 60n * 10n ** 30n })).toBe(true);
  } else {
    let largest = maxAmount + MOST_TRIED;
    while (largest > maxAmount && !passes({ amount: largest })) largest -= 1n;
    expect(largest).toBe(maxAmount);
    if (maxAmount > 0n) expect(passes({ amount: maxAmount })).toBe(true);
  }

  const last = move.at + 2 * HORIZON;
  let first = move.at;
  while (first <= last && !passes({ at: first })) first += 1;
  if (first <= last) expect(allowedFrom).toBe(allowed ? null : first);
  else if (allowedFrom !== null)
    expect([passes({ at: allowedFrom - 1 }), passes({ at: allowedFrom })]).toEqual([false, true]);
}

function byGroup(rows: CensusRow[]) {
  const groups: Record<string, [number, bigint]> = {};
  for (const { facts, holders, total } of rows) {
    const key = JSON.stringify(facts && [facts.country, facts.accredited, facts.lists]);
    const [count, sum] = groups[key] ?? [0, 0n];
    groups[key] = [count + holders, sum + total];
  }
  return Object.fromEntries(Object.entries(groups).filter(([, [count, sum]]) => count !== 0 || sum !== 0n));
}

test('maxAmount and allowedFrom are what a search of every amount and second finds, and counts equal a recount', async () => {
  const property = fc.asyncProperty(histories({ decimals: 0, unit: 1n }, 25), async (history) => {
    const player = new Player(history);
    await player.play({
      answer: async (calls) => calls.map(answerTo),
      async judged(move, verdict) {
        tryEverything(player.book, move, verdict);
        expect(byGroup(player.book.state.census!)).toEqual(byGroup(player.book.census()));
      },
    });
  });
  const { PARITY_SEED = 1, PARITY_HISTORIES = 40 } = process.env;
  await fc.assert(property, { seed: Number(PARITY_SEED), numRuns: Number(PARITY_HISTORIES), endOnFailure: true });
}, 3_600_000);
