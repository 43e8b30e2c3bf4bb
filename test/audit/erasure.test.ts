import { Contract } from 'ethers';
import { Token__factory } from '../../libs/chain/src/generated';
import { randomAddress } from '../support/chain';
import { type Issuer, KYC_ONLY, newIssuer, type TestToken } from '../support/issuer';
import { entriesOf, tamper, verify, WAIT } from './trail';

const erase = (issuer: Issuer, ref: string, body = {}) =>
  issuer.request('POST', `/v1/investors/${encodeURIComponent(ref)}/erasure`, body, WAIT);
const obstacles = async (issuer: Issuer, ref: string) =>
  (await issuer.api('GET', `/v1/investors/${ref}/erasure`)).obstacles.map(({ code }) => code);

async function keepingNothing(): Promise<Issuer> {
  const issuer = await newIssuer();
  await issuer.api('PUT', '/v1/retention', { days: 0 });
  return issuer;
}

/** The columns of the whole database that have the text, in any case. */
async function columnsWith({ sandbox }: Issuer, text: string): Promise<string[]> {
  const columns = await sandbox.sql(
    `select table_name || '.' || column_name as name, format(
       case when data_type = 'bytea' then 'from %I where encode(%I, ''escape'')' else 'from %I where %I::text' end,
       table_name, column_name) as source
     from information_schema.columns where table_schema = 'public' and data_type !~ 'int|time|bool|numeric|uuid'`,
  );
  const searches = columns.map(
    ({ name, source }) => `select '${name}' as name where exists (select ${source} ilike $1)`,
  );
  return (await sandbox.sql(searches.join(' union all '), [`%${text}%`])).map(({ name }) => name).sort();
}

test('the retention is five years unless it is set, and runs to the second', async () => {
  const issuer = await newIssuer();
  await issuer.addInvestor('a');
  expect(await issuer.api('GET', '/v1/retention')).toEqual({ days: 1827 });
  expect(await erase(issuer, 'a')).toMatchObject({
    status: 409,
    body: { code: 'not-erasable', obstacles: [{ code: 'retention' }] },
  });

  await issuer.api('PUT', '/v1/retention', { days: 1 });
  await tamper(issuer, `update investor set created_at = '2020-01-01T10:00:00Z' where issuer_id = $1`);
  expect(await issuer.api('GET', '/v1/investors/a/erasure')).toEqual({
    erasable: true,
    obstacles: [],
    retainedUntil: '2020-01-02T10:00:00Z',
  });
  expect((await issuer.request('PUT', '/v1/retention', { days: -1 })).status).toBe(400);
  expect((await erase(await newIssuer(), 'a')).status).toBe(404);
  expect((await erase(issuer, 'a')).status).toBe(200);
});

describe('an investor with a past', () => {
  const [REF, NAME, NOTE] = ['qz-48151623', 'Xanthippe Öberg-Quux', 'seen at the harbour'];
  const path = `/v1/investors/${REF}`;
  const once = { headers: { 'idempotency-key': 'first block' } };
  let issuer: Issuer;
  let token: TestToken;
  let wallet: string;
  let other: string;
  let pseudonym: string;

  beforeAll(async () => {
    issuer = await keepingNothing();
    // Its lease never ends, so nothing is sent: the deliveries only have to be stored.
    await tamper(
      issuer,
      `insert into webhook_endpoint (issuer_id, url, events, enabled, leased_until)
      values ($1, 'unused', '{*}', true, 'infinity')`,
    );
    token = await issuer.createToken();
    wallet = await issuer.addInvestor(REF, { name: NAME, country: 'LI' });
    other = await issuer.addInvestor(`${REF.slice(0, 4)}-other`);
    await issuer.api('PUT', '/v1/allowlists/friends', { description: `Friends of ${NAME.toUpperCase()}` });
    await issuer.api('POST', '/v1/allowlists/friends/add', { refs: [REF], reasonCode: 'known' });
    await issuer.api('POST', `${path}/claims`, { topic: 'aml', attester: 'bank' });
    await issuer.api('PUT', `${token.path}/holders/${REF}`, { canSendAfter: '2020-01-01' });
    await issuer.activate(token, {
      ...KYC_ONLY,
      rules: [{ id: 'cap', module: 'max-balance', params: { max: '5' }, exempt: [REF] }],
    });
    await issuer.api('POST', `${token.path}/mints`, { to: wallet, amount: '10' }, WAIT);
    await issuer.api('POST', `${token.path}/mints`, { to: other, amount: '1', reason: `Referred by ${NAME}.` }, WAIT);
    await issuer.api('POST', `${token.path}/mints`, { to: other, amount: '2', reason: 'Second round' }, WAIT);
  });

  test('is not erased while it holds tokens or a policy in force exempts it', async () => {
    expect(await obstacles(issuer, REF)).toEqual(['holds-tokens', 'named-in-policy']);
    await issuer.api('POST', `${token.path}/burns`, { from: wallet, amount: '10', reason: NOTE }, WAIT);
    await issuer.activate(token);
    await issuer.api('POST', `${path}/block`, { reason: NOTE }, { headers: { ...once.headers, ...WAIT.headers } });
    await issuer.api('POST', '/v1/audit/anchors', {}, WAIT);
    expect(await obstacles(issuer, REF)).toEqual([]);
  });

  test('has a retention that runs from its last move', async () => {
    await tamper(issuer, `update investor set created_at = '2020-01-01' where issuer_id = $1`);
    await issuer.api('PUT', '/v1/retention', { days: 1 });
    expect(await obstacles(issuer, REF)).toEqual(['retention']);
    await issuer.api('PUT', '/v1/retention', { days: 0 });
  });

  test('leaves no name, reference or note anywhere in the database', async () => {
    expect(await columnsWith(issuer, REF)).toEqual(
      expect.arrayContaining([
        'audit_entry.details',
        'audit_entry.subject',
        'idempotent_answer.body',
        'policy.body',
        'webhook_delivery.body',
      ]),
    );
    expect((await erase(issuer, REF, { reason: `Asked by ${NAME}` })).body.errors).toMatchObject([{ path: 'reason' }]);
    const { body } = await erase(issuer, REF, { reason: 'Request 7' });
    expect(body.operation.status).toBe('confirmed');
    ({ pseudonym } = body);
    for (const text of [REF, 'Xanthippe', 'berg-Quux', NOTE])
      expect([text, await columnsWith(issuer, text)]).toEqual([text, []]);
    expect((await issuer.request('GET', path)).status).toBe(404);
    expect(await issuer.api('GET', `/v1/investors/${pseudonym}`)).toMatchObject({
      country: null,
      kycLevel: 0,
      lists: [],
      wallets: [],
    });
    expect((await issuer.request('POST', `${path}/block`, { reason: NOTE }, once)).body.code).toBe('answer-erased');
  });

  test('leaves a log that agrees with its anchors, and still says who did what', async () => {
    const verification = await verify(issuer);
    expect(verification).toMatchObject({ intact: true, anchors: [{ heads: 1 }] });
    expect(verification.erasedEntries).toBeGreaterThan(5);
    const listed = async (action: string) => (await issuer.api('GET', `/v1/audit?action=${action}`)).items;
    expect(await listed('investor.blocked')).toMatchObject([
      { subject: '[erased]', actor: { name: 'first key' }, erased: ['subject', 'facts', 'notes'] },
    ]);
    expect((await listed('mint.requested')).map(({ details }) => details)).toEqual([
      { to: other, amount: '2', reason: 'Second round' },
      { to: other, amount: '1' },
      { to: wallet, amount: '10' },
    ]);
  });

  test('keeps its block, also for whoever gets the wallet next', async () => {
    await issuer.addInvestor(REF, { wallets: [wallet] });
    await issuer.settle();
    const contract = new Contract(token.contracts.token, Token__factory.abi, issuer.sandbox.provider);
    expect(await contract.canReceive(wallet)).toBe(false);
    expect((await issuer.api('GET', `/v1/wallets/${wallet}`)).blocked).toBe(true);
  });

  test('that was not blocked is no longer eligible on chain, and nothing drifts', async () => {
    const [lost, replacement] = [await issuer.addInvestor('c'), randomAddress()];
    await issuer.api('POST', '/v1/investors/c/recoveries', { lost, replacement, reason: 'Lost' }, WAIT);
    const contract = new Contract(token.contracts.token, Token__factory.abi, issuer.sandbox.provider);
    expect(await contract.canReceive(replacement)).toBe(true);
    expect((await erase(issuer, 'c')).body.operation.status).toBe('confirmed');
    expect([await contract.canReceive(replacement), await contract.canReceive(lost)]).toEqual([false, false]);
    expect((await issuer.api('GET', `/v1/wallets/${lost}`)).blocked).toBe(true);
    expect(await issuer.api('GET', `${token.path}/sync`)).toMatchObject({ inSync: true, drift: [] });
    expect((await verify(issuer)).intact).toBe(true);
  });
});

test.each(['a', '100', 'bob', 'x"%_\\ü'])("erasing %s takes nothing of others'", async (ref) => {
  const issuer = await keepingNothing();
  const reason = 'A court wants 100 of bobby and bob-2';
  await issuer.addInvestor(ref);
  await issuer.addInvestor(`${ref}-2`);
  await issuer.api('POST', `/v1/investors/${encodeURIComponent(ref)}-2/block`, { reason });
  expect((await erase(issuer, ref)).body.auditEntries).toBe(1);
  expect((await entriesOf(issuer)).slice(3, 6)).toMatchObject([
    { subject: '[erased]' },
    { subject: `investor:${ref}-2` },
    { details: { reason } },
  ]);
});

test.each([
  ['before', `details = '{"reason": "Nothing"}'`],
  ['after', `details = '{"reason": "Nothing"}'`],
  ['after', `subject = 'investor:b'`],
])('an erasure does not hide an edit %s it: %s', async (when, edit) => {
  const issuer = await keepingNothing();
  await issuer.addInvestor('a');
  await issuer.api('POST', '/v1/investors/a/block', { reason: 'Sanctioned' });
  const forge = () => tamper(issuer, `update audit_entry set ${edit} where issuer_id = $1 and sequence = 5`);
  if (when === 'before') await forge();
  expect((await erase(issuer, 'a')).status).toBe(200);
  if (when === 'after') await forge();
  expect((await verify(issuer)).firstBroken).toMatchObject({ sequence: 5, code: 'edited' });
});

test('a proposal about the investor holds the erasure up, and goes with it once it is closed', async () => {
  const [issuer, ref] = [await keepingNothing(), 'qz-proposed'];
  await issuer.addInvestor(ref);
  await issuer.api('POST', `/v1/investors/${ref}/block`, { reason: 'Case 1' });
  for (const name of ['one', 'two']) await issuer.api('POST', '/v1/keys', { name, roles: ['admin'] });
  await issuer.api('PATCH', '/v1/four-eyes', { enabled: true });
  const { proposal } = await issuer.api('POST', `/v1/investors/${ref}/unblock`, { reason: 'Case closed' });
  expect(await obstacles(issuer, ref)).toEqual(['proposal-pending']);
  await issuer.api('POST', `/v1/proposals/${proposal.id}/withdraw`, { reason: 'Her case goes on' });
  expect((await erase(issuer, ref)).status).toBe(200);
  expect([await columnsWith(issuer, ref), await columnsWith(issuer, 'Her case goes on')]).toEqual([[], []]);
  expect((await verify(issuer)).intact).toBe(true);
});
