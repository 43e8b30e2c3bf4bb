import { levelOf, type Opinion, verdictOf } from '../../libs/domain/src/wallet-screening/scoring';

const WEIGHTS = [40, 35, 25];

function opinions(...said: (number | 'failed' | 'unseen')[]): Opinion[] {
  return said.map((each, index) => {
    const word = typeof each === 'number' ? { status: 'scored', score: each } : { status: each, score: null };
    return { ...word, weight: WEIGHTS[index], sanctioned: false } as Opinion;
  });
}

test.each([
  [0, 'low'],
  [25, 'low'],
  [25.01, 'medium'],
  [50, 'medium'],
  [50.01, 'high'],
  [75, 'high'],
  [75.01, 'critical'],
  [100, 'critical'],
  [null, 'unknown'],
])('a score of %p is %s', (score, level) => {
  expect(levelOf(score)).toBe(level);
});

test.each([
  ['clear', [100, 0, 0], 'clear', 40, false],
  ['clear', [0, 100, 0], 'clear', 35, false],
  ['clear', [0, 0, 100], 'clear', 25, false],
  ['clear', [50, 50, 50], 'clear', 50, false],
  ['clear', [50, 50, 50.04], 'hit', 50.01, false],
  ['clear', ['failed', 100, 0], 'hit', 58.33, true],
  ['clear', ['failed', 'failed', 20], 'clear', 20, true],
  ['clear', ['failed', 'failed', 'failed'], 'unknown', null, true],
  ['clear', [10, 10, 'unseen'], 'clear', 10, false],
  ['clear', ['failed', 'failed', 'unseen'], 'unknown', null, true],
  ['clear', ['unseen'], 'clear', 0, false],
  ['clear', [], 'clear', 0, false],
  ['hit', [0, 0, 0], 'hit', 100, false],
  ['hit', ['failed'], 'hit', 100, true],
  ['hit', [], 'hit', 100, false],
  ['unknown', [0, 0, 0], 'unknown', 0, false],
  ['unknown', [80], 'hit', 80, false],
  ['unknown', [], 'unknown', null, false],
  ['none', [10], 'clear', 10, false],
  ['none', ['unseen'], 'unknown', null, false],
  ['none', [], 'unknown', null, false],
] as const)('lists %s and vendors %j give %s with %p', (lists, said, outcome, score, degraded) => {
  expect(verdictOf(lists, opinions(...said))).toMatchObject({ outcome, score, degraded, listed: lists === 'hit' });
});
