import type { Caller, Json } from '../support/client';
import { type Issuer, newIssuer } from '../support/issuer';
import { keyFrom, type KeyHolder, outcome, REASON } from './people';

let issuer: Issuer;
let ann: KeyHolder;
let ben: KeyHolder;

beforeEach(async () => {
  issuer = await newIssuer();
  [ann, ben] = [await keyFrom(issuer, ['admin']), await keyFrom(issuer, ['admin'])];
});

const setRules = (rules: object, who: Caller = ann) => who.request('PATCH', '/v1/four-eyes', rules);
const approve = (who: Caller, { body }: Json) =>
  outcome(who.request('POST', `/v1/proposals/${body.proposal.id}/approve`));
const switchOff = async (proposer: Caller, approver: Caller) =>
  approve(approver, await setRules({ enabled: false }, proposer));
const NOT_SECOND = '403 not-a-second-person';

test('it is off for a new issuer, and stays off until two people could switch it off again', async () => {
  const alone = await newIssuer();
  expect(await alone.api('GET', '/v1/four-eyes')).toMatchObject({ enabled: false });
  await keyFrom(alone, ['admin']);
  expect(await outcome(setRules({ enabled: true }, alone))).toBe('409 no-second-person');
  expect(await outcome(setRules({ enabled: true, signedInOnly: true }))).toBe('403 sign-in-required');
  await keyFrom(alone, ['compliance']);
  expect(await outcome(setRules({ enabled: true }, alone))).toBe('200');
});

test('nobody approves who made the other key or was made by it, however indirectly', async () => {
  const child = await keyFrom(ann, ['admin']);
  const grandchild = await keyFrom(child, ['admin']);
  const annAgain = await ann.rotated();
  await setRules({ enabled: true });
  const pairs: [Caller, Caller][] = [
    [ann, ann],
    [ann, child],
    [ann, grandchild],
    [ann, annAgain],
    [annAgain, grandchild],
    [ann, await grandchild.rotated()],
    [ann, issuer],
  ];
  for (const [one, other] of pairs) {
    expect([await switchOff(one, other), await switchOff(other, one)]).toEqual([NOT_SECOND, NOT_SECOND]);
  }
  expect(await switchOff(annAgain, await ben.rotated())).toBe('200');
  expect(await ann.api('GET', '/v1/four-eyes')).toMatchObject({ enabled: false });
});

test('once it is on, an admin cannot get two people by making or by rotating keys', async () => {
  const [cat, dan] = [await keyFrom(issuer, ['admin']), await keyFrom(issuer, ['admin'])];
  await setRules({ enabled: true });
  const [one, two] = [await keyFrom(ann, ['admin']), await keyFrom(ann, ['admin'])];
  expect(await switchOff(one, two)).toBe(NOT_SECOND);
  expect(await switchOff(await keyFrom(one, ['admin']), await two.rotated())).toBe(NOT_SECOND);
  const [asCat, asDan] = [await cat.rotated(ann), await dan.rotated(ann)];
  for (const other of [ann, one, asDan]) expect(await switchOff(asCat, other)).toBe(NOT_SECOND);
  expect(await switchOff(await keyFrom(issuer, ['admin']), ben)).toBe(NOT_SECOND);
  expect(await switchOff(one, ben)).toBe('200');
});

test('every weakening waits, and no strengthening does', async () => {
  for (const symbol of ['A', 'B']) await issuer.api('POST', '/v1/tokens', { symbol, name: symbol, decimals: 0 });
  const own = (token: string, amount: string) => ({ token, amount });
  await setRules({
    enabled: true,
    actions: ['mint', 'unblock'],
    mintsAbove: '100',
    mintsAboveByToken: [own('A', '10')],
  });
  const rules = await ann.api('GET', '/v1/four-eyes');
  for (const weaker of [
    { enabled: false },
    { actions: ['mint', 'burn'] },
    { mintsAbove: '100.000000000000000001' },
    { mintsAboveByToken: [] },
    { mintsAboveByToken: [own('A', '10'), own('B', '101')] },
    { mintsAbove: '1', mintWindowHours: 23 },
    { expireAfterHours: 73 },
  ]) {
    expect([weaker, await outcome(setRules(weaker))]).toEqual([weaker, '202']);
  }
  expect(await ann.api('GET', '/v1/four-eyes')).toEqual(rules);

  const earlier = await setRules({ mintsAbove: '200' });
  const stronger = { actions: ['unblock', 'mint', 'burn'], mintsAbove: '99', mintWindowHours: 25, expireAfterHours: 1 };
  expect(await outcome(setRules(stronger))).toBe('200');
  expect(await approve(ben, earlier)).toBe('409 proposal-outdated');
  expect((await setRules({ mintsAboveByToken: [own('A', '1'), own('A', '2')] })).body.errors).toEqual([
    { path: 'mintsAboveByToken[1].token', message: 'repeats item 0' },
  ]);
  expect(await outcome(setRules({ mintsAboveByToken: [own('C', '1')] }))).toBe('400 invalid-input');
});

test('giving a group a role waits, and taking it away does not', async () => {
  await setRules({ enabled: true, actions: [] });
  const setGroups = (groups: object[]) => ann.request('PUT', '/v1/sign-in-groups', { groups });
  const proposed = await setGroups([{ group: 'friends-of-ann', roles: ['compliance'] }]);
  expect(await ann.api('GET', '/v1/sign-in-groups')).toEqual({ groups: [] });
  expect(await approve(ben, proposed)).toBe('200');
  expect(await outcome(setGroups([]))).toBe('200');
});

test('where only unblocks are guarded, recovering a blocked wallet counts as one', async () => {
  const [free, blocked] = [await issuer.addInvestor('a'), await issuer.addInvestor('b')];
  await setRules({ enabled: true, actions: ['unblock'] });
  await ann.api('POST', `/v1/wallets/${blocked}/block`, REASON);
  const recover = (ref: string, lost: string, digit: string) =>
    outcome(
      ann.request('POST', `/v1/investors/${ref}/recoveries`, { lost, replacement: `0x${digit.repeat(40)}`, ...REASON }),
    );
  expect(await recover('a', free, '1')).toMatch(/^20[01]$/);
  expect(await recover('b', blocked, '2')).toBe('202');
});
