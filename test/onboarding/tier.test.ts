import { isSameName } from '../../libs/domain/src/applications/identity';
import { reviewDate } from '../../libs/domain/src/applications/schedule';
import { assignTier, type Signal } from '../../libs/domain/src/applications/tier';

const signal = (code: Signal['code'], more = {}): Signal => ({ code, message: code, party: 0, ...more });
const score = (score?: number) => signal('wallet-score', { score, party: undefined });
const [pep, media] = [signal('pep'), signal('adverse-media')];

test.each([
  ['nothing', [], 'low'],
  ['a score of 50', [score(50)], 'low'],
  ['a score of 50.1', [score(50.1)], 'medium'],
  ['a score of 75', [score(75)], 'medium'],
  ['a score of 75.1', [score(75.1)], 'high'],
  ['a score that is missing', [score()], 'high'],
  ['a PEP', [pep], 'medium'],
  ['adverse media', [media], 'medium'],
  ['a high-risk country', [signal('high-risk-country')], 'medium'],
  ['a PEP from a high-risk country with a score of 75', [pep, signal('high-risk-country'), score(75)], 'medium'],
  ['a PEP with a score of 76', [pep, score(76)], 'high'],
  ['a PEP with adverse media', [pep, media], 'high'],
  ['a PEP, and adverse media on another owner', [pep, signal('adverse-media', { party: 1 })], 'medium'],
  ['a possible match', [signal('possible-match')], 'high'],
  ['anything unknown', [score(0), signal('unknown')], 'high'],
  ['a confirmed match', [signal('unknown'), signal('confirmed-match')], 'blocked'],
  ['a listed wallet', [signal('listed-wallet'), pep], 'blocked'],
])('the tier for %s', (_, signals, tier) => {
  expect(assignTier(signals).tier).toBe(tier);
});

test('the reasons come worst first, each with its own tier', () => {
  const { reasons } = assignTier([score(10), pep, signal('listed-wallet'), signal('unknown')]);
  expect(reasons.map(({ code, tier }) => `${code} ${tier}`)).toEqual([
    'listed-wallet blocked',
    'unknown high',
    'pep medium',
  ]);
});

test.each([
  ['José García', 'GARCIA, Jose', true],
  ['Anna Maria Berg', 'Anna Berg', true],
  ["Sean O'Neil", 'SEAN ONEIL', true],
  ['Иван Петров', 'Ivan Petrov', true],
  ['Anna Maria Berg', 'Anna Lena Berg', false],
  ['Jon Smith', 'John Smith', false],
  ['Berg', 'Anna Berg', false],
  ['Ali Ali', 'Ali Hassan', false],
  ['---', '...', false],
])('whether %s is surely %s', (one, other, isSame) => {
  expect([isSameName(one, other), isSameName(other, one)]).toEqual([isSame, isSame]);
});

test.each([
  ['2027-03-31T10:00:00.000Z', '2028-03-31T10:00:00.000Z'],
  ['2028-02-29T10:00:00.000Z', '2029-02-28T10:00:00.000Z'],
])('an admission at %s is reviewed at %s', (admitted, review) => {
  expect(new Date(reviewDate(Date.parse(admitted) / 1000) * 1000).toJSON()).toBe(review);
});
