// One meaning in TypeScript and in Solidity. PARITY_MOVES and PARITY_SEED choose a longer or another run, and
// PARITY_REPORT names a file for the counts of what it reached.

import { writeFileSync } from 'node:fs';
import { builtInModules } from '@gatehouse/modules';
import { addressOf } from '../modules/book';
import { type TestChain, startChain } from '../support/chain';
import { type Scale, histories } from './arbitraries';
import { ANVIL_FLAGS, ChainToken } from './chain-token';
import { ChainWitness, type Coverage, OUTSIDE_CODE } from './chain-witness';
import { playHistories } from './play-histories';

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
    const run = {
      coverage,
      moves: share * Number(PARITY_MOVES),
      seed: Number(PARITY_SEED) * 1e6 + scale.decimals * 1e4,
    };
    await playHistories(onChain, histories(scale, 50), ChainWitness, run);
  },
  A_DAY,
);

test('the run met a refusal by every rule', () => {
  const rules = builtInModules.all.filter(({ kind }) => kind === 'regulatory').map(({ name }) => name);
  expect(rules.filter((name) => !coverage[`refused ${name}`])).toEqual([]);
});
