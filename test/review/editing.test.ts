import { until } from '../../apps/cli/src/sandbox/wait';
import { faultsOf, Market, outcomeOf, reason } from '../api/tokens/market';
import { rule } from '../modules/book';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { KYC_ONLY } from '../support/issuer';
import { iso } from './times';

const capped = (max: string) => ({ ...KYC_ONLY, rules: [rule('transfer-limits', { max })] });
const tagOf = ({ headers }: Json): string => headers.get('etag');
const ifMatch = (tag: string) => ({ headers: { 'if-match': tag } });

let market: Market;

/** Version 1 is active, and version 2 caps transfers at 5. */
beforeAll(async () => {
  market = await Market.open();
  await market.api('POST', 'policies', capped('5'));
});

describe('a diff', () => {
  test('is from the active version, or from any other', async () => {
    const [added] = capped('5').rules;
    expect(await market.api('GET', 'policies/2/diff')).toMatchObject({
      from: 1,
      to: 2,
      identical: false,
      changes: [{ kind: 'added', path: 'rules[transfer-limits]', to: added }],
    });
    expect((await market.api('GET', 'policies/1/diff?from=2')).changes).toMatchObject([
      { kind: 'removed', from: added },
    ]);
    expect(await market.api('GET', 'policies/1/diff')).toEqual({ from: 1, to: 1, identical: true, changes: [] });
    expect(outcomeOf(await market.request('GET', 'policies/1/diff?from=9'))).toBe('404 policy-not-found');
  });

  test('comes with a validation, which stores nothing', async () => {
    expect(await market.api('POST', 'policies/validate', capped('5.00'))).toMatchObject({
      sameAs: 2,
      diff: { to: null },
    });
    expect(await market.api('POST', 'policies/validate', capped('0'))).toMatchObject({
      sameAs: null,
      warnings: [{ path: 'rules[0].params.max', message: 'is 0, so the rule refuses every move' }],
    });
    expect(faultsOf(await market.request('POST', 'policies/validate', capped('0.001')))).toEqual({
      'rules[0].params.max': 'has 3 decimals, and the token has 2',
    });
    expect(await market.walk('policies')).toHaveLength(2);
  });
});

test("a version's warnings are today's", async () => {
  expect(await market.api('GET', 'policies/2/warnings')).toEqual({ warnings: [] });
  await market.api('POST', 'holders/cy/lockups', { amount: '1', start: '2030-01-01', duration: 60 });
  expect((await market.api('GET', 'policies/2/warnings')).warnings).toMatchObject([{ path: 'rules' }]);
});

describe('an activation at a set time', () => {
  const schedule = (version: number, at: string) => market.request('POST', `policies/${version}/activate`, { at });
  const cancel = (id: number) => market.request('POST', `policies/schedules/${id}/cancel`, { reason });

  test('happens then, once, in the name of who set it, unless it was cancelled', async () => {
    const { issuer } = market;
    const officer = await issuer.api('POST', '/v1/keys', { name: 'Olga', roles: ['compliance'] });
    const due = Math.floor(Date.now() / 1000) + 3;
    const cancelled = (await schedule(2, iso(due - 1))).body.schedule;
    expect((await cancel(cancelled.id)).body).toMatchObject({ status: 'cancelled', endedAt: expect.any(String) });
    const path = `${market.token.path}/policies/2/activate`;
    const { schedule: kept, ...answer } = await issuer.api('POST', path, { at: iso(due) }, { key: officer.apiKey });
    expect(answer).toEqual({ version: 2, status: 'scheduled' });
    expect(kept).toMatchObject({ at: iso(due), status: 'scheduled', scheduledBy: 'Olga', endedAt: null });

    await until('the activation', async () => (await market.api('GET', 'policies/active')).version === 2);
    await issuer.settle();
    expect(await market.api('GET', 'policies/2')).toMatchObject({ status: 'active', onChain: true });
    const [done] = await market.walk('policies/schedules?status=activated');
    expect(done.endedAt >= iso(due)).toBe(true);
    expect((await market.audited('policy.activated')).slice(1)).toEqual([
      {
        version: 2,
        previous: 1,
        schedule: kept.id,
        scheduledFor: iso(due),
        scheduledBy: { id: officer.id, name: 'Olga' },
      },
    ]);
    expect(outcomeOf(await cancel(kept.id))).toBe('409 schedule-ended');
    expect(outcomeOf(await cancel(cancelled.id))).toBe('200');
    expect(await market.audited('policy.schedule-cancelled')).toEqual([
      { id: cancelled.id, version: 2, at: iso(due - 1), reason },
    ]);
  });

  test('is one to a second, warns of itself at a return, and is at once if the time has passed', async () => {
    const { schedule: waiting } = (await schedule(2, '2090-01-01')).body;
    expect((await schedule(2, '2090-01-01')).body.schedule).toEqual(waiting);
    expect(outcomeOf(await schedule(1, '2090-01-01'))).toBe('409 time-taken');
    expect(outcomeOf(await schedule(9, '2091-01-01'))).toBe('404 policy-not-found');
    expect((await schedule(1, '2020-01-01')).body).toMatchObject({
      status: 'active',
      warnings: [{ path: 'at' }, { message: expect.stringContaining('replaced by version 2 at 2090-01-01') }],
    });
    const other = await market.issuer.createToken();
    const elsewhere = await market.issuer.request('POST', `${other.path}/policies/schedules/${waiting.id}/cancel`);
    expect(outcomeOf(elsewhere)).toBe('404 schedule-not-found');
  });

  test('fails, and changes nothing, if a module of its version has gone by then', async () => {
    const own = await Market.open();
    await own.api('POST', 'policies', capped('5'));
    await own.api('POST', 'policies/2/activate', { at: '2090-01-01' });
    // No route takes a module away, or turns the shared clock.
    await own.issuer.sandbox.sql(
      `with own as (select id from token where issuer_id = $1),
       gone as (update policy set body = $2 where token_id in (table own) and version = 2)
       update policy_schedule set due_at = 1 where token_id in (table own)`,
      [own.issuer.id, { ...KYC_ONLY, rules: [rule('gone')] }],
    );
    const failed = await until('the failure', async () => (await own.walk('policies/schedules?status=failed'))[0]);
    expect(failed.failure.code).toBe('module-unavailable');
    expect(await own.audited('policy.schedule-failed')).toMatchObject([{ version: 2, schedule: failed.id }]);
    expect((await own.api('GET', 'policies/active')).version).toBe(1);
  });

  test('has at most 32 waiting', async () => {
    for (let year = 2101; year < 2132; year += 1) expect((await schedule(2, `${year}-01-01`)).status).toBe(200);
    expect(outcomeOf(await schedule(2, '2200-01-01'))).toBe('409 too-many-schedules');
  });
});

describe('If-Match', () => {
  const post = (route: string, body: object, tag: string) =>
    market.issuer.request('POST', `${market.token.path}/policies${route}`, body, ifMatch(tag));
  const write = (method: string, ref: string, body: object, options: object) =>
    market.issuer.request(method, `/v1/investors/${ref}`, body, options);

  test('lets one of two editors of a policy through, who can go on with the new tag', async () => {
    const seen = tagOf(await market.request('GET', 'policies/active'));
    expect(tagOf(await market.request('GET', 'policies'))).toBe(seen);
    const answers = await Promise.all([post('', capped('6'), seen), post('', capped('7'), seen)]);
    expect(answers.map(outcomeOf).sort()).toEqual(['201', '412 precondition-failed']);
    expect(await market.walk('policies')).toHaveLength(3);

    const fresh = tagOf(answers.find(({ ok }) => ok));
    expect(outcomeOf(await post('/3/activate', {}, seen))).toBe('412 precondition-failed');
    expect(outcomeOf(await post('/3/activate', {}, fresh))).toBe('200');
    expect(outcomeOf(await post('/2/activate', {}, fresh))).toBe('412 precondition-failed');
  });

  test('lets one of two editors of an investor through', async () => {
    const seen = tagOf(await market.issuer.request('GET', '/v1/investors/ann'));
    const edits = ['Ann A', 'Ann B'].map((name) => write('PATCH', 'ann', { name }, ifMatch(seen)));
    const answers = await Promise.all(edits);
    expect(answers.map(outcomeOf).sort()).toEqual(['200', '412 precondition-failed']);
    const [won, now] = [answers.find(({ ok }) => ok)!, await market.issuer.request('GET', '/v1/investors/ann')];
    expect([now.body.name, tagOf(now)]).toEqual([won.body.name, tagOf(won)]);
    expect(outcomeOf(await write('PUT', 'ann', { wallets: [] }, ifMatch(seen)))).toBe('412 precondition-failed');
    expect(outcomeOf(await write('PATCH', 'ann', {}, ifMatch(`${seen}, W/${tagOf(now)}`)))).toBe('200');
  });

  test('holds while the worker ends an unlinking', async () => {
    const tag = tagOf(await write('PATCH', 'ben', { wallets: [randomAddress()] }, {}));
    await market.issuer.settle();
    expect(outcomeOf(await write('PATCH', 'ben', { country: 'FR' }, ifMatch(tag)))).toBe('200');
  });

  test('has a star, an opposite, and a form', async () => {
    const onlyNew = { headers: { 'if-none-match': '*' } };
    expect(outcomeOf(await write('PUT', 'new', { wallets: [] }, ifMatch('*')))).toBe('412 precondition-failed');
    expect(outcomeOf(await write('PATCH', 'new', {}, ifMatch('*')))).toBe('404 investor-not-found');
    expect(outcomeOf(await write('PUT', 'new', { wallets: [] }, onlyNew))).toBe('200');
    expect(outcomeOf(await write('PUT', 'new', { wallets: [] }, onlyNew))).toBe('412 precondition-failed');
    expect(outcomeOf(await write('PATCH', 'new', {}, ifMatch('*')))).toBe('200');
    expect(Object.keys(faultsOf(await write('PATCH', 'new', {}, ifMatch('bare'))))).toEqual(['If-Match']);
  });

  test('does not spoil a retry under an Idempotency-Key', async () => {
    const headers = { 'if-match': tagOf(await market.request('GET', 'policies')), 'idempotency-key': 'once' };
    const send = () => market.issuer.api('POST', `${market.token.path}/policies`, capped('8'), { headers });
    expect(await send()).toEqual(await send());
  });
});
