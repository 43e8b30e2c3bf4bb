import { until } from '../../apps/cli/src/sandbox/wait';
import { load } from '../lists/steps';
import { randomAddress } from '../support/chain';
import type { Caller } from '../support/client';
import { TRANSFER } from './adapters';
import type { VendorsApi, VendorsIssuer } from './platform';
import {
  ChainalysisServer,
  EllipticServer,
  type Fault,
  TrmServer,
  YenteServer,
  ComplyAdvantageServer,
} from './servers';

const DOWN: Fault = [503, {}];

export function describeScreening(platform: () => VendorsApi) {
  let issuer: VendorsIssuer;
  let wallet: string;
  beforeEach(async () => {
    issuer = await platform().newIssuer();
    wallet = randomAddress();
  });

  const screen = async (fields: object = {}, caller: Caller = issuer) =>
    (await caller.api('POST', '/v1/screening/wallets', { addresses: [wallet], ...fields })).items[0];

  const list = (address: string) => load(issuer, 'own', [`1,Evil Corp,organization,${address}`]);

  async function threeVendors() {
    const servers = [await ChainalysisServer.start(), await TrmServer.start(), await EllipticServer.start()] as const;
    for (const server of servers) await server.connect(issuer);
    return servers;
  }

  async function trmAlone() {
    const trm = await TrmServer.start();
    await trm.connect(issuer);
    return trm;
  }

  test('with no vendor the lists alone answer, and with no list either nobody is clear', async () => {
    expect(await screen()).toMatchObject({
      outcome: 'unknown',
      score: null,
      level: 'unknown',
      problems: ['No list is loaded.'],
    });
    await list(wallet);
    const other = randomAddress();
    const { items } = await issuer.api('POST', '/v1/screening/wallets', {
      addresses: [other, wallet.toLowerCase(), other],
    });
    const clear = { address: other, outcome: 'clear', score: 0, level: 'low', providers: [], degraded: false };
    const hits = [{ list: 'own', version: 1, id: '1', name: 'Evil Corp' }];
    expect(items).toMatchObject([
      clear,
      { address: wallet, outcome: 'hit', score: 100, level: 'critical', hits },
      clear,
    ]);
    const tooMany = await issuer.request('POST', '/v1/screening/wallets', { addresses: Array(101).fill(wallet) });
    expect(tooMany.body.errors).toEqual([{ path: 'addresses', message: 'must have 1 to 100 items, and has 101' }]);
  });

  test('vendors are weighted, the rest share the weight of one that is down, and with all down nothing is known', async () => {
    const [chainalysis, trm, elliptic] = await threeVendors();
    await list(randomAddress());
    chainalysis.risks.set(wallet, { level: 'High' });
    trm.risks.set(wallet, { level: 5 });
    elliptic.risks.set(wallet, { level: 2 });
    expect(await screen()).toMatchObject({
      outcome: 'hit',
      score: 52.5,
      level: 'high',
      listed: false,
      degraded: false,
      providers: [
        { name: 'chainalysis', weight: 40, score: 75, native: 'High' },
        { name: 'trm', weight: 35, score: 50 },
        { name: 'elliptic', weight: 25, score: 20 },
      ],
    });
    await issuer.api('PATCH', '/v1/vendors/elliptic', { weight: 125 });
    expect((await screen()).score).toBe(36.25);

    chainalysis.fail(DOWN);
    const problems = ['Chainalysis answered 503.'];
    expect(await screen({ fresh: true })).toMatchObject({ score: 26.56, level: 'medium', degraded: true, problems });
    trm.fail([200, '[{}]']);
    elliptic.fail([429, {}]);
    expect(await screen({ fresh: true })).toMatchObject({ outcome: 'unknown', score: null, degraded: true });
  });

  test('vendors are asked at the same time', async () => {
    const servers = await threeVendors();
    const allAsked = until('every vendor to be asked', () => servers.every(({ received }) => received.length > 0));
    for (const server of servers) server.fail((response) => allAsked.then(() => response.writeHead(503).end()));
    expect((await screen()).providers.map(({ error }) => error.code)).toEqual(Array(3).fill('server-error'));
  });

  test("one vendor's sanction outweighs the others, and outlasts its outage but not its retraction", async () => {
    const [, , elliptic] = await threeVendors();
    elliptic.risks.set(wallet, { level: 10, sanctions: 'own' });
    expect(await screen()).toMatchObject({ outcome: 'hit', score: 100, listed: true, hits: [] });
    elliptic.fail(DOWN, 1);
    expect(await screen({ fresh: true })).toMatchObject({ score: 100, listed: true, degraded: true });
    elliptic.risks.clear();
    expect(await screen({ fresh: true })).toMatchObject({ outcome: 'clear', score: 4, listed: false });
  });

  test('an answer is cached for its time and its issuer; a failure is not, and a new listing is not hidden', async () => {
    const trm = await trmAlone();
    const age = (seconds: number) =>
      platform().sandbox.sql(
        `update vendor_risk set checked_at = now() - make_interval(secs => $2) where subject = $1`,
        [wallet, seconds],
      );
    trm.fail(DOWN, 1);
    expect((await screen()).outcome).toBe('unknown');
    expect(await screen()).toMatchObject({ outcome: 'clear', providers: [{ cached: false }] });
    await age(3540);
    expect(await screen({}, issuer.elsewhere)).toMatchObject({ outcome: 'clear', providers: [{ cached: true }] });
    expect(trm.received).toHaveLength(2);

    const other = await platform().newIssuer();
    await trm.connect(other);
    expect((await screen({}, other)).providers).toMatchObject([{ cached: false }]);
    await age(3600);
    trm.fail(DOWN, 1);
    expect((await screen()).outcome).toBe('unknown');
    expect((await screen()).providers).toMatchObject([{ cached: false }]);

    await list(wallet);
    expect(await screen()).toMatchObject({ outcome: 'hit', score: 100, providers: [{ cached: true, score: 0 }] });
  });

  test("an open breaker shows at every process and in the metrics, and is one issuer's alone", async () => {
    const trm = await trmAlone();
    const other = await platform().newIssuer();
    await trm.connect(other);
    const status = () => issuer.elsewhere.api('GET', '/v1/vendors/trm');
    await screen();
    expect(await status()).toMatchObject({ status: 'up', lastError: null, circuitOpenUntil: null });

    trm.fail(DOWN, 3);
    const codes: string[] = [];
    while (codes.length < 4) codes.push((await screen({ fresh: true })).providers[0].error.code);
    expect(codes).toEqual(['server-error', 'server-error', 'server-error', 'circuit-open']);
    expect(await status()).toMatchObject({
      status: 'failing',
      failuresInARow: 4,
      lastError: { code: 'server-error', message: 'TRM answered 503.' },
      circuitOpenUntil: expect.any(String),
    });
    const metrics = await (await fetch(`${platform().url}/metrics`)).text();
    expect(metrics).toContain('# TYPE gatehouse_vendor_calls_total counter');
    expect(metrics).toMatch(/^gatehouse_vendor_calls_total{result="circuit-open",vendor="trm"} [1-9]/m);
    expect(metrics).toMatch(/^gatehouse_vendor_circuits_open{vendor="trm"} [1-9]/m);
    expect((await screen({}, other)).outcome).toBe('clear');

    await trm.connect(issuer);
    expect(await screen()).toMatchObject({ outcome: 'clear', providers: [{ cached: false }] });
  });

  test('a process that cannot decrypt the credentials says so, and a disabled vendor is not asked', async () => {
    const trm = await trmAlone();
    const problem = expect.stringContaining('GATEHOUSE_SECRET_KEY');
    expect(await screen({}, issuer.elsewhere)).toMatchObject({
      outcome: 'unknown',
      problems: expect.arrayContaining([problem]),
    });
    await issuer.api('PATCH', '/v1/vendors/trm', { enabled: false });
    expect((await screen()).providers).toEqual([]);
    expect(trm.received).toEqual([]);
  });

  test('a transaction is scored by the vendors, and is 100 if a party is listed or the other one sanctioned', async () => {
    const [chainalysis, trm, elliptic] = await threeVendors();
    const { hash } = TRANSFER;
    const [to, listed] = [randomAddress(), randomAddress()];
    const judge = (fields: object = {}) =>
      issuer.api('POST', '/v1/screening/transactions', { ...TRANSFER, from: wallet, to, ...fields });
    await list(listed);
    chainalysis.risks.set(hash, { level: 'Medium' });
    elliptic.risks.set(hash, { level: 2 });
    expect(await judge()).toMatchObject({ hash, outcome: 'clear', score: 25, level: 'low', degraded: false });
    expect((await judge()).providers.map(({ cached }) => cached)).toEqual([true, true, true]);
    expect(await judge({ to: listed })).toMatchObject({ outcome: 'hit', score: 100, hits: [{ list: 'own' }] });

    elliptic.risks.set(hash, { level: 'unseen' });
    expect(await judge({ fresh: true })).toMatchObject({ score: 26.67, degraded: true });
    trm.risks.set(to, { level: 15, sanctions: 'own' });
    expect(await judge({ direction: 'sent' })).toMatchObject({ score: 100, listed: true });
  });

  test("a name vendor's hit is a hit, and its failure leaves a name unknown", async () => {
    const [yente, other] = [await YenteServer.start(), await ComplyAdvantageServer.start()];
    await list(randomAddress());
    await yente.connect(issuer);
    await other.connect(issuer);
    const screenName = (name: string) => issuer.api('POST', '/v1/screening/names', { name });
    yente.entities.push({ id: 'Q1', name: 'Ivan Petrov', topics: ['role.pep'] });
    expect((await screenName('Jane Doe')).outcome).toBe('clear');
    other.fail(DOWN);
    expect(await screenName('Ivan Petrov')).toMatchObject({
      outcome: 'hit',
      hits: [{ list: 'opensanctions', id: 'Q1' }],
    });
    expect((await screenName('Jane Doe')).outcome).toBe('unknown');
  });

  test("an erasure drops what vendors said of the investor's wallet", async () => {
    await trmAlone();
    await issuer.elsewhere.addInvestor('erin', { wallets: [wallet] });
    await screen();
    await issuer.api('PUT', '/v1/retention', { days: 0 });
    await issuer.api('POST', '/v1/investors/erin/erasure', {});
    expect((await screen()).providers).toMatchObject([{ cached: false }]);
  });

  test('a full batch is answered in order', async () => {
    const chainalysis = await ChainalysisServer.start();
    await chainalysis.connect(issuer);
    const addresses = Array.from({ length: 100 }, randomAddress);
    chainalysis.risks.set(addresses[57], { level: 'Severe' });
    const { items } = await issuer.api('POST', '/v1/screening/wallets', { addresses });
    expect(items.map(({ address, score }) => [address, score])).toEqual(
      addresses.map((each, index) => [each, index === 57 ? 100 : 10]),
    );
  });
}
