import { parseUnits } from 'ethers';
import fc from 'fast-check';
import { until } from '../../apps/cli/src/sandbox/wait';
import { outcome, REASON } from '../access/people';
import { Receiver } from '../operations/receiver';
import { LOOPBACK, tokens } from '../orders/desk';
import type { Sandbox } from '../support/sandbox';
import { ASSET, Floor } from './floor';

const WALLET = 'Invalid Wallet: Wallet does not belong to client';
const TOKEN = 'Invalid Token: Token not available on the network';
const ELIGIBILITY = 'Insufficient Eligibility: Client not eligible';
const PAYLOAD = 'Failed Validation: Invalid data payload';

export function issuanceTests(sandbox: () => Sandbox) {
  let floor: Floor;
  const balanceOf = ({ wallet }) => floor.desk.contract.balanceOf(wallet);

  beforeAll(async () => void (floor = await Floor.open(sandbox())));

  it('takes only its own key, from its own addresses, and that key opens nothing else', async () => {
    const { issuer, token } = floor.desk;
    const tokenList = { tokens: [{ underlying: 'AAPL', token: token.symbol, networks: ['base'] }] };
    expect(await floor.call('/tokenized-assets')).toEqual([200, tokenList]);
    for (const key of ['', issuer.apiKey]) {
      expect(await floor.call('/tokenized-assets', undefined, key)).toEqual([401, { error: expect.any(String) }]);
    }
    expect((await floor.call('/v1/tokens'))[0]).toBe(401);
    expect(await floor.connect({ cidrs: ['203.0.113.0/24'] })).not.toHaveProperty('apiKey');
    expect((await floor.call('/inkind/issuance', {}))[0]).toBe(403);
    await floor.connect(LOOPBACK);

    const old = floor.apiKey;
    floor.apiKey = (await issuer.api('POST', '/v1/broker/rotate-key', { overlapSeconds: 0 })).apiKey;
    expect((await floor.call('/tokenized-assets', undefined, old))[0]).toBe(401);
    const shown = JSON.stringify([await issuer.api('GET', '/v1/broker'), await issuer.api('GET', '/v1/audit')]);
    for (const secret of [floor.apiKey, floor.alpaca.credentials.secret]) expect(shown).not.toContain(secret);
  });

  it('links an account once', async () => {
    const { issuer } = floor.desk;
    const [one, two] = [await floor.desk.investor(), await floor.desk.investor()];
    const { clientId } = await issuer.api('PUT', `/v1/broker/clients/${one.ref}`, { email: 'One@example.com' });
    expect(await outcome(issuer.request('PUT', `/v1/broker/clients/${two.ref}`, { email: 'one@example.com' }))).toBe(
      '409 email-taken',
    );
    await issuer.api('PUT', `/v1/broker/clients/${two.ref}`, { email: 'two@example.com' });
    const link = (email: string, account: string) => floor.call('/accounts/connect', { email, account });
    expect(await link('nobody@example.com', '1')).toEqual([404, { error: 'Email not found' }]);
    expect(await link('ONE@example.com', '1')).toMatchObject([200, { client_id: clientId }]);
    expect(await link('one@example.com', '1')).toMatchObject([409, { client_id: clientId }]);
    for (const taken of [link('one@example.com', '2'), link('two@example.com', '1')]) {
      expect(await taken).toEqual([409, { error: 'Account already linked' }]);
    }
    expect(JSON.stringify(await issuer.api('GET', '/v1/audit?limit=1000'))).not.toContain('@example.com');
  });

  it("refuses in the broker's words, and repeats a refusal whose reason has gone", async () => {
    const [client, other] = [await floor.client(), await floor.client()];
    const refusal = (fields: object) => floor.call('/inkind/issuance', floor.request(client, fields));
    const cases: [object, string][] = [
      [{ wallet_address: other.wallet }, WALLET],
      [{ network: 'solana' }, TOKEN],
      [{ underlying_symbol: 'TSLA' }, TOKEN],
      [{ client_id: 'nobody' }, ELIGIBILITY],
      [{ wallet_address: '0x12' }, PAYLOAD],
      [{ tokenization_request_id: '\u0000' }, PAYLOAD],
      ...['0', '-1', 1, '1e3', '9'.repeat(100), `0.${'1'.repeat(19)}`].map((qty): [object, string] => [
        { qty },
        PAYLOAD,
      ]),
    ];
    for (const [fields, error] of cases) expect([fields, await refusal(fields)]).toEqual([fields, [400, { error }]]);
    expect(await floor.call('/inkind/issuance', Buffer.from('{'))).toEqual([400, { error: PAYLOAD }]);

    const request = floor.request(client);
    await floor.desk.block(client.ref);
    expect(await floor.call('/inkind/issuance', request)).toEqual([400, { error: ELIGIBILITY }]);
    await floor.desk.block(client.ref, 'unblock');
    expect(await floor.call('/inkind/issuance', request)).toEqual([400, { error: ELIGIBILITY }]);
    const { items } = await floor.desk.issuer.api(
      'GET',
      `/v1/broker/issuances?brokerRequestId=${request.tokenization_request_id}`,
    );
    expect(items).toMatchObject([{ status: 'refused', cause: { reasons: [{ code: 'blocked' }] } }]);
  });

  it('mints once after the journal, also for an asset frozen meanwhile, and reports the transaction', async () => {
    const client = await floor.client();
    const ids = await floor.ask(client, { added_by_alpaca: true });
    expect(await floor.call('/inkind/issuance', floor.request(client, { ...ids, qty: '2' }))).toEqual([
      400,
      { error: PAYLOAD },
    ]);
    expect((await floor.journal({ ...ids, issuer_request_id: 'other' }))[0]).toBe(400);
    await floor.offer({ frozen: true });
    expect(await floor.call('/inkind/issuance', floor.request(client))).toEqual([400, { error: TOKEN }]);
    expect(await floor.issuance(ids, 'awaiting-journal')).toMatchObject({ operationId: null });

    expect(await floor.journal(ids)).toEqual([200, {}]);
    const { transaction } = await floor.issuance(ids, 'completed');
    await floor.offer();
    expect([await floor.journal(ids), (await floor.journal(ids, 'rejected'))[0]]).toEqual([[200, {}], 400]);
    expect(await floor.issuance(ids, 'completed')).toMatchObject({ contradicted: true });
    const { tokenization_request_id } = ids;
    expect(floor.alpaca.accepted).toEqual([
      {
        tokenization_request_id,
        client_id: client.id,
        wallet_address: client.wallet,
        tx_hash: transaction,
        network: ASSET.network,
      },
    ]);
    expect((await sandbox().provider.getTransactionReceipt(transaction))?.to).toBe(floor.desk.token.contracts.token);
    expect(await balanceOf(client)).toBe(tokens('1.5'));
  });

  it('mints nothing for a rejected journal, and holds shares that arrive after a rejection or a closing', async () => {
    const client = await floor.client();
    const [rejected, closed] = [await floor.ask(client), await floor.ask(client)];
    await floor.journal(rejected, 'rejected');
    expect(await outcome(floor.handle(rejected, 'resume'))).toBe('409 wrong-status');
    expect(await outcome(floor.handle(closed, 'resume'))).toBe('409 wrong-status');
    await floor.handle(closed, 'close');
    expect([(await floor.journal(rejected))[0], (await floor.journal(closed))[0]]).toEqual([400, 200]);
    const { items } = await floor.desk.issuer.api('GET', '/v1/broker/issuances?stuck=true');
    expect(items.map(({ cause }) => cause.code)).toEqual(['journaled-after-closing', 'journal-contradicted']);
    expect(await outcome(floor.desk.issuer.request('DELETE', '/v1/broker'))).toBe('409 broker-in-use');
    expect(await balanceOf(client)).toBe(0n);
  });

  it("keeps the broker's reason for a rejected journal, until the client is erased", async () => {
    const { issuer } = floor.desk;
    const client = await floor.client();
    const cases = [
      ['No such shares', 'No such shares'],
      [`x${'😀'.repeat(600)}`, `x${'😀'.repeat(499)}`],
      [{ code: 7 }, 'The broker gave no reason.'],
    ];
    for (const [reason, message] of cases) {
      const ids = await floor.ask(client);
      expect(await floor.journal({ ...ids, reason }, 'rejected')).toEqual([200, {}]);
      expect((await floor.issuance(ids, 'journal-rejected')).cause).toEqual({ code: 'journal-rejected', message });
    }
    await issuer.api('PUT', '/v1/retention', { days: 0 });
    await issuer.settle();
    await issuer.api('POST', `/v1/investors/${client.ref}/erasure`, {});
    const { items } = await issuer.api('GET', '/v1/broker/issuances?limit=3');
    expect(items.map(({ cause }) => cause)).toEqual(Array(3).fill({ code: 'journal-rejected', message: 'Erased.' }));
  });

  it('checks again before it mints, and resumes only under the policy', async () => {
    const client = await floor.client();
    const ids = await floor.ask(client);
    await floor.desk.block(client.ref);
    await floor.journal(ids);
    expect((await floor.issuance(ids, 'held')).cause.reasons).toMatchObject([{ code: 'blocked' }]);
    expect(await outcome(floor.handle(ids, 'resume'))).toBe('422 transfer-refused');
    await floor.desk.block(client.ref, 'unblock');
    await Promise.all([floor.handle(ids, 'resume'), floor.handle(ids, 'resume')]);
    await floor.issuance(ids, 'completed');
    expect(await balanceOf(client)).toBe(tokens('1.5'));
  });

  it('keeps calling a broker that is down, says so once, and speaks its newer dialect', async () => {
    const { alpaca, desk } = floor;
    const receiver = await Receiver.of(desk.issuer, ['issuance.stuck']);
    await floor.connect({ clientIdField: (alpaca.clientIdField = 'client_external_account_id') });
    const ids = await floor.ask(await floor.client());
    alpaca.fail([503, {}]);
    await floor.journal(ids);
    await until('the alert', () => receiver.received.length > 0);
    expect(await floor.issuance(ids, 'calling-back')).toMatchObject({
      stuck: true,
      lastError: expect.stringContaining('Alpaca'),
    });
    alpaca.recover();
    await floor.handle(ids, 'resume');
    expect(await floor.issuance(ids, 'completed')).toMatchObject({ stuck: false, lastError: null });
    expect(receiver.received).toHaveLength(1);
    await Receiver.stopAll();
  });

  it('gives tokens to nobody who has been refused since they asked, over seeded stories', async () => {
    const { issuer } = floor.desk;
    const fates = {
      stays: async () => undefined,
      blocked: ({ ref }) => floor.desk.block(ref),
      lapsed: ({ ref }) => issuer.api('PATCH', `/v1/investors/${ref}`, { kycLevel: 0 }),
      unlinked: ({ ref, wallet }) => issuer.api('POST', `/v1/investors/${ref}/wallets/${wallet}/unlink`, REASON),
      removed: ({ ref }) => issuer.api('DELETE', `/v1/broker/clients/${ref}`),
    };
    const story = fc.tuple(
      fc.constantFrom('stays', ...Object.keys(fates)),
      fc.nat(10 ** 9),
      fc.constantFrom('completed', 'completed', 'rejected'),
    );
    await Promise.all(
      fc.sample(story, { seed: 6, numRuns: 14 }).map(async ([fate, nanos, journal]) => {
        const client = await floor.client();
        const qty = `1.${String(nanos).padStart(9, '0').slice(0, 9)}`;
        const ids = await floor.ask(client, { qty });
        await fates[fate](client);
        await floor.journal(ids, journal);
        const { status } = await floor.issuance(ids, 'completed', 'held', 'journal-rejected');
        if (status === 'held') expect(await outcome(floor.handle(ids, 'resume'))).toBe('422 transfer-refused');
        const due = fate === 'stays' && journal === 'completed' ? parseUnits(qty, 18) : 0n;
        expect([fate, journal, await balanceOf(client)]).toEqual([fate, journal, due]);
      }),
    );
  });

  it('leaves a mint and a burn that four eyes guards to two people', async () => {
    const { desk } = floor;
    const client = await floor.client('5');
    const [proposer, approver] = await desk.fourEyes();
    const ids = await floor.ask(client);
    await floor.journal(ids);
    const issuance = await floor.issuance(ids, 'held');
    const redemption = await desk.redemption(await desk.send(client.wallet, 2), 'held');
    expect([issuance.cause.code, redemption.cause.code]).toEqual(['approval-needed', 'approval-needed']);
    expect(await outcome(desk.handle(redemption, 'reject'))).toBe('409 already-confirmed');
    for (const path of [`/v1/broker/issuances/${issuance.id}`, `${desk.token.path}/redemptions/${redemption.id}`]) {
      const { proposal } = await proposer.api('POST', `${path}/resume`, REASON);
      await desk.reaches(path, 'held');
      await approver.api('POST', `/v1/proposals/${proposal.id}/approve`, {});
      await desk.reaches(path, 'completed', 'burned');
    }
    expect([await balanceOf(client), await balanceOf({ wallet: desk.vault })]).toEqual([tokens('4.5'), 0n]);
  });
}
