import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { randomAddress } from '../support/chain';
import type { Caller, Json } from '../support/client';
import { ROOT } from '../support/gatehouse';
import { type Issuer, KYC_ONLY, newIssuer, type TestToken } from '../support/issuer';
import { keyFrom, type KeyHolder, outcome, REASON, WAIT } from './people';

let issuer: Issuer;
let token: TestToken;
let ann: KeyHolder;
let ben: KeyHolder;
let alice: string;
let bob: string;

beforeAll(async () => {
  issuer = await newIssuer();
  [alice, bob] = [await issuer.addInvestor('alice'), await issuer.addInvestor('bob')];
  token = await issuer.createToken({ decimals: 2 });
  await issuer.activate(token);
  await issuer.api('POST', `${token.path}/mints`, { to: alice, amount: '1000' }, WAIT);
  [ann, ben] = [
    await keyFrom(issuer, ['admin'], { name: 'Ann' }),
    await keyFrom(issuer, ['compliance'], { name: 'Ben' }),
  ];
  await ann.api('PATCH', '/v1/four-eyes', { enabled: true, mintsAbove: '100' });
});

async function propose(path: string, body: unknown, options?: object): Promise<Json> {
  const answer = await ann.request('POST', path, body, options);
  expect([path, answer.status, answer.body.status]).toEqual([path, 202, 'awaiting-approval']);
  return answer.body.proposal;
}

const decide = (who: Caller, verb: string, { id }: Json) =>
  who.request('POST', `/v1/proposals/${id}/${verb}`, REASON, WAIT);
const approve = (proposal: Json) => outcome(decide(ben, 'approve', proposal));
const forced = (amount = '1') => propose(`${token.path}/forced-transfers`, { from: alice, to: bob, amount, ...REASON });
const supply = async () => Number((await issuer.api('GET', token.path)).supply);

test('an approved request is carried out once, as proposed, and the log names both people', async () => {
  const { items: operations } = await issuer.api('GET', '/v1/operations');
  const proposal = await forced('12.50');
  expect(proposal).toMatchObject({
    status: 'pending',
    token: token.symbol,
    proposedBy: { id: ann.id, name: 'Ann' },
    needs: [{ action: 'forced-transfer' }],
    request: { method: 'POST', url: `${token.path}/forced-transfers`, body: { amount: '12.50' } },
    effects: [{ action: 'forced-transfer.requested', details: { from: alice, to: bob, amount: '12.5' } }],
  });
  expect((await issuer.api('GET', '/v1/operations')).items).toEqual(operations);
  expect(await outcome(ben.request('POST', `/v1/proposals/${proposal.id}/approve`, { amount: '99' }))).toBe(
    '400 invalid-input',
  );

  const answers = await Promise.all([1, 2, 3].map(() => decide(ben, 'approve', proposal)));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
  const { body } = answers.find(({ ok }) => ok)!;
  expect(body).toMatchObject({
    status: 'approved',
    closedBy: { name: 'Ben' },
    result: { amount: '12.5' },
    operation: { status: 'confirmed' },
  });
  expect((await issuer.api('GET', `${token.path}/holders/bob`)).balance).toBe('12.5');
  const { items } = await issuer.api('GET', '/v1/audit');
  expect(items.filter(({ operationId }) => operationId === body.operation.id)).toMatchObject([
    { action: 'proposal.approved', actor: { name: 'Ben' } },
    { action: 'forced-transfer.requested', actor: { name: 'Ann' }, details: { approvedBy: { name: 'Ben' } } },
  ]);
});

test('proposing and approving can both be repeated safely', async () => {
  const once = (key: string) => ({ headers: { 'idempotency-key': key } });
  const burn = () => propose(`${token.path}/burns`, { from: alice, amount: '1', ...REASON }, once('burn'));
  const proposal = await burn();
  expect(await burn()).toEqual(proposal);
  const approval = () => ben.api('POST', `/v1/proposals/${proposal.id}/approve`, {}, once('yes'));
  const [first, second] = await Promise.all([approval(), approval()]);
  expect(second).toEqual(first);
  await issuer.settle();
  expect(await supply()).toBe(999);
});

test('small mints pass until they add up, by route or by file', async () => {
  const before = await supply();
  const imports = `/v1/imports/mints?token=${token.symbol}`;
  const file = Buffer.from(`wallet,amount\n${alice},20\n${bob},20.01\n`);
  await ann.api('POST', `${token.path}/mints`, { to: alice, amount: '60' });
  expect(await ann.api('POST', `${imports}&dryRun=true`, file)).toMatchObject({ created: 2 });
  const proposal = await propose(imports, file);
  expect(proposal.needs[0].message).toBe(
    `It mints 40.01 ${token.symbol}, which with the 60 minted unapproved in 24 hours is above 100.`,
  );
  expect(await ben.api('GET', `/v1/proposals/${proposal.id}/file`)).toBe(file.toString());
  expect((await decide(ben, 'approve', proposal)).body.result).toMatchObject({ created: 2 });
  expect(await outcome(ben.request('GET', `/v1/proposals/${proposal.id}/file`))).toBe('404 file-not-found');

  expect(await outcome(ann.request('POST', `${token.path}/mints`, { to: alice, amount: '40' }, WAIT))).toBe('201');
  await propose(`${token.path}/mints`, { to: alice, amount: '0.01' });
  await propose(`${imports}&format=polymath`, Buffer.from(`${alice},5\n`));
  expect(await supply()).toBeCloseTo(before + 140.01);
  await issuer.sandbox.sql(`update unapproved_mint set at = at - interval '24 hours' where issuer_id = $1`, [
    issuer.id,
  ]);
  expect(await outcome(ann.request('POST', `${token.path}/mints`, { to: alice, amount: '100' }))).toBe('201');
});

test('a file is not approved once a reference in it means another wallet', async () => {
  await issuer.addInvestor('carol');
  const proposal = await propose(`/v1/imports/mints?token=${token.symbol}`, Buffer.from('ref,amount\ncarol,500\n'));
  await ann.api('PATCH', '/v1/investors/carol', { wallets: [randomAddress()] });
  expect(await approve(proposal)).toBe('409 proposal-outdated');
});

test('the command line does not report a proposed import as done', () => {
  const command = [join(ROOT, 'dist/apps/cli/src/main.js'), 'import', 'mints', '-', '--token', token.symbol];
  const env = { GATEHOUSE_URL: ann.client.apiUrl, GATEHOUSE_API_KEY: ann.key.apiKey };
  const { status, stdout } = spawnSync(process.execPath, command, { env, input: `wallet,amount\n${bob},777\n` });
  expect([status, JSON.parse(stdout.toString()).status]).toEqual([8, 'awaiting-approval']);
});

test('a block or a pause never waits, lifting it does, and that approval cannot lift a later one', async () => {
  for (const [stop, lift] of [
    ['/v1/investors/bob/block', '/v1/investors/bob/unblock'],
    [`/v1/wallets/${bob}/block`, `/v1/wallets/${bob}/unblock`],
    [`${token.path}/pause`, `${token.path}/unpause`],
  ]) {
    expect(await outcome(ann.request('POST', stop, REASON))).toBe('200');
    const [first, spare] = [await propose(lift, REASON), await propose(lift, REASON)];
    expect(await approve(first)).toBe('200');
    await ann.api('POST', stop, REASON);
    expect(await approve(spare)).toBe('409 proposal-outdated');
    expect(await approve(await propose(lift, REASON))).toBe('200');
  }
});

test('an activation waits, a return too, and neither holds over another than the version it was to replace', async () => {
  const activation = (version: number) => propose(`${token.path}/policies/${version}/activate`, {});
  for (const version of [2, 3]) {
    expect(await ann.api('POST', `${token.path}/policies`, KYC_ONLY)).toMatchObject({ version });
  }
  const [second, third] = [await activation(2), await activation(3)];
  expect((await issuer.api('GET', token.path)).policyVersion).toBe(1);
  expect([await approve(second), await approve(third)]).toEqual(['200', '409 proposal-outdated']);
  expect(await approve(await activation(1))).toBe('200');
  expect((await issuer.api('GET', token.path)).policyVersion).toBe(1);
});

test('a recovery waits', async () => {
  const [lost, replacement] = [await issuer.addInvestor('dave'), randomAddress()];
  const proposal = await propose('/v1/investors/dave/recoveries', { lost, replacement, ...REASON });
  expect((await issuer.api('GET', '/v1/investors/dave')).wallets).toEqual([lost]);
  expect((await decide(ben, 'approve', proposal)).body.result.lostWallets).toEqual([lost]);
});

test('giving away the contracts, or a role in them, waits', async () => {
  const account = randomAddress();
  for (const [path, body] of Object.entries({
    'hand-over': { owner: account },
    'roles/grant': { account, roles: ['OPERATOR_ROLE'] },
  })) {
    expect((await propose(`/v1/registries/local/${path}`, { ...body, ...REASON })).needs).toMatchObject([
      { action: 'control' },
    ]);
  }
});

test('what the policy refuses is refused at once, and again at the approval', async () => {
  const mint = { to: await issuer.addInvestor('erin'), amount: '500' };
  const proposal = await propose(`${token.path}/mints`, mint);
  await ann.api('POST', '/v1/investors/erin/block', REASON);
  expect(await outcome(ann.request('POST', `${token.path}/mints`, mint))).toBe('422 transfer-refused');
  expect(await approve(proposal)).toBe('422 transfer-refused');
  expect((await ben.api('GET', `/v1/proposals/${proposal.id}`)).status).toBe('pending');
});

test('a proposal can be rejected, withdrawn or left to expire, and is then closed for good', async () => {
  const [rejected, withdrawn, expired] = [await forced(), await forced(), await forced()];
  const minter = await keyFrom(issuer, ['issuance']);
  for (const verb of ['approve', 'reject']) expect(await outcome(decide(minter, verb, rejected))).toBe('403 forbidden');
  expect(await outcome(decide(ben, 'withdraw', withdrawn))).toBe('403 forbidden');
  await decide(ben, 'reject', rejected);
  await decide(ann, 'withdraw', withdrawn);
  expect(Date.parse(expired.expiresAt) - Date.parse(expired.createdAt)).toBe(72 * 3_600_000);
  await issuer.sandbox.sql('update proposal set expires_at = now() where id = $1', [expired.id]);
  for (const [status, proposal] of Object.entries({ rejected, withdrawn, expired })) {
    expect((await ben.api('GET', `/v1/proposals?status=${status}`)).items).toMatchObject([{ id: proposal.id }]);
    expect(await approve(proposal)).toBe('409 proposal-closed');
  }
});

test('what a key proposed dies with it', async () => {
  const stolen = await keyFrom(ann, ['issuance']);
  const { proposal } = await stolen.api('POST', `${token.path}/mints`, { to: alice, amount: '500' });
  await ann.api('DELETE', `/v1/keys/${stolen.id}`);
  expect(await approve(proposal)).toBe('409 proposer-gone');
});

test('a made-up ticket is no credential', async () => {
  const options = { key: null, headers: { 'x-replay-ticket': 'undefined' } };
  expect(await outcome(issuer.request('GET', '/v1/me', undefined, options))).toBe('401 unauthenticated');
});
