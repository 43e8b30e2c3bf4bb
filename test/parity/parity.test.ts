// One meaning in TypeScript and in Solidity. PARITY_MOVES and PARITY_SEED choose a longer or another run, and
// PARITY_REPORT names a file for the counts of what it reached.

import { writeFileSync } from 'node:fs';
import { builtInModules } from '@gatehouse/modules';
import fc from 'fast-check';
import { addressOf } from '../modules/book';
import { type TestChain, startChain } from '../support/chain';
import { type Scale, histories } from './arbitraries';
import { ANVIL_FLAGS, ChainToken } from './chain-token';
import { ChainWitness, type Coverage, OUTSIDE_CODE } from './chain-witness';
import { Player } from './player';

const { PARITY_MOVES = 700, PARITY_SEED = 1, PARITY_REPORT } = process.env;
const A_DAY = 86_400_000;

/** Whole base units reach every rounding; the large unit brings products near the width of a word. */
const SCALES: [Scale, shareOfMoves: number][] = [
  [{ decimals: 0, unit: 1n }, 0.7],
  [{ decimals: 18, unit: 10n ** 43n + 1n }, 0.3],
];

const coverage: Coverage = { moves: 0 };
let chain: TestChain;

beforeEach(async () => {
  chain = await startChain(ANVIL_FLAGS);
  for (const [name, code] of Object.entries(OUTSIDE_CODE)) await chain.rpc('anvil_setCode', addressOf(name), code);
});

afterEach(async () => {
  if (PARITY_REPORT) writeFileSync(PARITY_REPORT, JSON.stringify(coverage, Object.keys(coverage).sort(), 2));
  await chain.stop();
});

test.each(SCALES.map(([scale, share]) => ({ ...scale, share })))(
  'the evaluator, the pre-check and the real move agree, with $decimals decimals',
  async ({ share, ...scale }) => {
    const onChain = await new ChainToken(chain).deploy(scale.decimals);
    const property = fc.asyncProperty(histories(scale, 50), async (history) => {
      const snapshot = await chain.rpc('evm_snapshot');
      const player = new Player(history);
      const witness = new ChainWitness(onChain, player, coverage);
      try {
        await onChain.setTime(player.book.now);
        await player.play(witness);
        await witness.audit();
      } finally {
        await chain.rpc('evm_revert', snapshot);
      }
    });
    const goal = coverage.moves + share * Number(PARITY_MOVES);
    for (let round = 0; coverage.moves < goal; round += 1) {
      const seed = Number(PARITY_SEED) * 1e6 + scale.decimals * 1e4 + round;
      await fc.assert(property, { seed, numRuns: 1, endOnFailure: true, unbiased: true });
    }
  },
  A_DAY,
);

test('the run met a refusal by every rule', () => {
  const rules = builtInModules.all.filter(({ kind }) => kind === 'regulatory').map(({ name }) => name);
  expect(rules.filter((name) => !coverage[`refused ${name}`])).toEqual([]);
});
