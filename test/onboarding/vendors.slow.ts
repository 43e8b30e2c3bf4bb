import { join } from 'node:path';
import { Wallet } from 'ethers';
import { CHAIN_ID } from '../../apps/cli/src/sandbox/anvil';
import { until } from '../../apps/cli/src/sandbox/wait';
import { Receiver } from '../operations/receiver';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { spawnGatehouse } from '../support/gatehouse';
import type { Issuer } from '../support/issuer';
import { Sandbox } from '../support/sandbox';
import { EllipticServer, HANG, OnfidoServer, SumsubServer, VendorServer, YenteServer } from '../vendors/servers';
import {
  apply,
  applicant,
  codesOf,
  decide,
  investorOf,
  isInvestor,
  LISTED_NAME,
  openCase,
  pathOf,
  reaches,
  screeningIssuer,
  suspicions,
  VERIFIED,
  waitsFor,
} from './steps';

let sandbox: Sandbox;

beforeAll(async () => {
  const env = {
    GATEHOUSE_WEBHOOK_ALLOWED_RANGES: '127.0.0.1/32',
    GATEHOUSE_VENDOR_ATTEMPTS: '1',
    GATEHOUSE_VENDOR_BREAKER_FAILURES: '100',
  };
  sandbox = await Sandbox.start({ env });
});
afterEach(async () => {
  await Receiver.stopAll();
  await VendorServer.stopAll();
});
afterAll(() => sandbox?.stop());

async function issuerWith(server: VendorServer): Promise<Issuer> {
  const issuer = await screeningIssuer(sandbox);
  await server.connect(issuer);
  return issuer;
}

const unverified = (issuer: Issuer, ref: string, fields = {}) => apply(issuer, ref, { identity: undefined, ...fields });
const idOf = ({ identity }: Json): string => identity.details.verificationId;

async function actions(issuer: Issuer, action: string): Promise<number> {
  const { items } = await issuer.api('GET', '/v1/audit?limit=1000');
  return items.filter((entry) => entry.action === action).length;
}

test('Sumsub admits once however often it says so, and an old approval does not undo its later rejection', async () => {
  const sumsub = await SumsubServer.start();
  const issuer = await issuerWith(sumsub);
  const frank = await unverified(issuer, 'frank');
  const id = idOf(frank);
  expect(frank.identity).toMatchObject({ status: 'pending', provider: 'sumsub', url: expect.stringContaining(id) });

  sumsub.review(id, 'GREEN');
  const green = sumsub.webhook(id);
  const delayed = sumsub.webhook(id, { correlationId: 'delayed' });
  await Promise.all(
    [green, green, sumsub.webhook(id, { type: 'applicantPending' })].map((event) => sumsub.deliver(issuer, event)),
  );
  await reaches(issuer, frank, 'admitted');

  sumsub.review(id, 'RED');
  expect((await sumsub.deliver(issuer, delayed)).ok).toBe(true);
  expect((await reaches(issuer, frank, 'revoked')).refusal.code).toBe('identity-rejected');
  sumsub.review(id, 'GREEN');
  await sumsub.notify(issuer, id);
  expect(await openCase(issuer, 'identity')).toMatchObject({ ref: 'frank' });
  expect(await investorOf(issuer, 'frank')).toMatchObject({ kycLevel: 0 });
  expect(await sandbox.sql('select due_at from application where id = $1', [frank.id])).toEqual([{ due_at: null }]);
  expect(await actions(issuer, 'application.admitted')).toBe(1);
});

test("the name on the documents is screened and compared, and a vendor's approval lifts no block", async () => {
  const sumsub = await SumsubServer.start();
  const issuer = await issuerWith(sumsub);
  await issuer.addInvestor('gina', { kycLevel: 0 });
  const [frank, gina] = await Promise.all([unverified(issuer, 'frank'), unverified(issuer, 'gina')]);
  await issuer.api('POST', '/v1/investors/gina/block', { reason: 'Court order' });
  sumsub.review(idOf(frank), 'GREEN', { info: { firstName: 'Viktor', lastName: 'Drazenko' } });
  sumsub.review(idOf(gina), 'GREEN');
  for (const each of [frank, gina]) await sumsub.notify(issuer, idOf(each));
  expect(codesOf(await reaches(issuer, frank, 'in-review'))).toEqual(['possible-match', 'unknown']);
  await reaches(issuer, gina, waitsFor('unblock'));
  expect(await investorOf(issuer, 'gina')).toMatchObject({ blocked: true, kycLevel: 0 });
});

test('a request for new documents after admission withdraws the KYC, and a hold only opens a case', async () => {
  const sumsub = await SumsubServer.start();
  const issuer = await issuerWith(sumsub);
  const both = await Promise.all([unverified(issuer, 'frank'), unverified(issuer, 'gina')]);
  for (const each of both) sumsub.review(idOf(each), 'GREEN');
  const [frank, gina] = await Promise.all(both.map((each) => reaches(issuer, each, 'admitted')));
  sumsub.review(idOf(gina), 'GREEN', { reviewStatus: 'onHold' });
  await sumsub.notify(issuer, idOf(gina));
  const held = await openCase(issuer, 'identity');
  expect(await investorOf(issuer, 'gina')).toMatchObject({ kycLevel: 1 });
  await decide(issuer, held.id, 'reject');
  expect(await investorOf(issuer, 'gina')).toMatchObject({ kycLevel: 0 });

  sumsub.review(idOf(frank), 'RED', { rejectType: 'RETRY' });
  await sumsub.notify(issuer, idOf(frank));
  expect((await reaches(issuer, frank, 'revoked')).refusal.code).toBe('identity-expired');
});

test("Onfido's verdicts are found without a webhook, after an outage and behind a new link", async () => {
  const onfido = await OnfidoServer.start();
  const issuer = await issuerWith(onfido);
  onfido.fail([503, {}]);
  const waiting = await unverified(issuer, 'frank');
  expect(waiting).toMatchObject({ status: 'pending', identity: { url: null, problem: expect.any(String) } });
  onfido.recover();
  const first = await reaches(issuer, waiting, ({ identity }) => identity.url);
  await issuer.api('POST', `${pathOf(first)}/verification-link`);
  const frank = await reaches(issuer, first, ({ identity }) => identity.url !== first.identity.url);
  onfido.finish(idOf(frank), 'approved');
  await reaches(issuer, frank, 'admitted');

  const gina = await unverified(issuer, 'gina');
  onfido.finish(idOf(gina), 'declined');
  await issuer.request('POST', `${pathOf(gina)}/identity`, VERIFIED);
  await onfido.notify(issuer, idOf(gina));
  expect((await reaches(issuer, gina, 'refused')).refusal.code).toBe('identity-rejected');
  expect(onfido.runs.size).toBe(3);
});

test("vendors' topics and scores set the tier, and an approval asks them afresh", async () => {
  const [yente, elliptic] = [await YenteServer.start(), await EllipticServer.start()];
  const issuer = await issuerWith(yente);
  await elliptic.connect(issuer);
  yente.entities.push({ id: 'Q1', name: 'Patrice Lemaire', topics: ['role.pep'] });
  const wallet = randomAddress();
  elliptic.risks.set(wallet, { level: 6 });
  const [pat, frank] = await Promise.all([
    apply(issuer, 'pat', { name: 'Patrice Lemaire' }),
    apply(issuer, 'frank', { wallets: [wallet] }),
  ]);
  expect([pat.tier, codesOf(pat)]).toEqual(['medium', ['pep']]);
  expect(frank).toMatchObject({ tier: 'medium', reasons: [{ code: 'wallet-score', score: 60 }] });

  elliptic.risks.set(wallet, { level: 9 });
  await decide(issuer, frank.caseId, 'approve');
  expect(await reaches(issuer, frank, ({ tier }) => tier === 'high')).toMatchObject({ status: 'in-review' });

  yente.fail([503, {}]);
  await decide(issuer, pat.caseId, 'approve');
  expect(codesOf(await reaches(issuer, pat, ({ tier }) => tier === 'high'))).toEqual(['unknown', 'pep']);
  yente.recover();
  await reaches(issuer, pat, 'admitted');
});

test('no event names anyone, or tells of the tier or of the record of suspicion', async () => {
  const issuer = await screeningIssuer(sandbox);
  const receiver = await Receiver.of(issuer);
  const viktor = await apply(issuer, 'a-17', { name: LISTED_NAME, birthDate: '1990-01-02' });
  await issuer.api('POST', `/v1/cases/${viktor.caseId}/notes`, { note: `It is ${LISTED_NAME}` });
  await decide(issuer, viktor.caseId, 'confirm', { reason: `It is ${LISTED_NAME}` });
  await Promise.all(['application.refused', 'case.decided', 'case.noted'].map((type) => receiver.event(type)));
  const [{ id }] = await suspicions(issuer);
  const bodies = receiver.received.map(({ body }) => body).join();
  expect(bodies).not.toMatch(new RegExp(`Drazenko|1990-01|Passport|suspic|tier|${id}`));
});

test('a worker that is killed while it waits for a vendor leaves the application to the next', async () => {
  const yente = await YenteServer.start();
  const issuer = await issuerWith(yente);
  yente.fail(HANG, 1);
  const frank = await issuer.api('POST', '/v1/applications', applicant('frank'));
  await until('the question to the vendor', () => yente.received.length > 0);
  // No transaction waits with the worker: the issuer's writes go on.
  await issuer.addInvestor('alice');
  process.kill(sandbox.info.pids.worker as number, 'SIGKILL');
  expect(await isInvestor(issuer, 'frank')).toBe(false);
  expect(await reaches(issuer, frank, 'admitted')).toMatchObject({ caseId: null });
  expect(await actions(issuer, 'application.admitted')).toBe(1);
});

test('two workers admit each applicant once', async () => {
  const issuer = await screeningIssuer(sandbox);
  const env = {
    DATABASE_URL: sandbox.info.databaseUrl,
    GATEHOUSE_NETWORKS: 'spare',
    GATEHOUSE_NETWORK_SPARE_RPC_URL: sandbox.info.rpcUrl,
    GATEHOUSE_NETWORK_SPARE_CHAIN_ID: `${CHAIN_ID}`,
    GATEHOUSE_NETWORK_SPARE_OPERATOR_KEY: Wallet.createRandom().privateKey,
  };
  const second = spawnGatehouse(['worker'], { logFile: join(sandbox.dir, 'second-worker.log'), env });
  try {
    await second.ready(async () => (await sandbox.sql(`select from network where name = 'spare'`)).length > 0);
    const refs = Array.from({ length: 60 }, (_, index) => `a-${index}`);
    await Promise.all(refs.map((ref) => issuer.api('POST', '/v1/applications', applicant(ref))));
    await until('all admissions', async () => (await actions(issuer, 'application.admitted')) >= refs.length);
  } finally {
    await second.stop('SIGTERM');
  }
  expect([await actions(issuer, 'application.admitted'), await actions(issuer, 'investor.created')]).toEqual([60, 60]);
});
