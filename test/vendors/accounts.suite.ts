import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { keyFrom, outcome } from '../access/people';
import { randomAddress } from '../support/chain';
import { adapterOf, APPLICANT } from './adapters';
import type { VendorsApi, VendorsIssuer } from './platform';
import { EllipticServer, type IdentityServer, OnfidoServer, SumsubServer } from './servers';

export function describeAccounts(platform: () => VendorsApi) {
  let issuer: VendorsIssuer;
  beforeEach(async () => {
    issuer = await platform().newIssuer();
  });
  const actions = async () => (await issuer.api('GET', '/v1/audit')).items.map(({ action }) => action);

  test('credentials are in no answer, table or log, also under four eyes and with an Idempotency-Key', async () => {
    const { sandbox, url } = platform();
    const server = await EllipticServer.start();
    const admin = await keyFrom(issuer, ['admin']);
    const second = await keyFrom(issuer, ['compliance']);
    await issuer.api('PATCH', '/v1/four-eyes', { enabled: true });
    const headers = { 'idempotency-key': 'once' };
    const proposed = await server.connect(admin);
    const answers = [
      await second.api('POST', `/v1/proposals/${proposed.proposal.id}/approve`, {}),
      proposed,
      await issuer.api('PUT', '/v1/vendors/elliptic', server.account, { headers }),
      await issuer.request('PUT', '/v1/vendors/trm', { credentials: server.credentials, options: server.credentials }),
      await issuer.api('GET', '/v1/vendors'),
      await issuer.api('GET', '/v1/proposals'),
    ];
    expect(proposed.proposal.request.withheld).toEqual(['credentials']);
    expect(answers[0].result).toMatchObject({ vendor: 'elliptic', kind: 'wallets', weight: 25, status: 'untried' });
    const { items } = await issuer.api('POST', '/v1/screening/wallets', { addresses: [randomAddress()] });
    expect(items[0].providers).toMatchObject([{ name: 'elliptic', error: null }]);
    const sealed = 'select status from proposal where issuer_id = $1 and sealed_fields is not null';
    expect(await sandbox.sql(sealed, [issuer.elsewhere.id])).toEqual([{ status: 'pending' }]);
    const stored = await Promise.all(
      ['vendor_account', 'audit_entry', 'proposal'].map((table) =>
        sandbox.sql(`select ${table}::text from ${table} where issuer_id = $1`, [issuer.elsewhere.id]),
      ),
    );
    const replays = await sandbox.sql('select from idempotent_answer where owner = $1', [issuer.elsewhere.id]);
    const log = readFileSync(join(sandbox.dir, `api-${new URL(url).port}.log`), 'utf8');
    const seen = JSON.stringify([answers, stored]) + log;
    expect(replays).toEqual([]);
    for (const secret of Object.values(server.credentials)) {
      expect(seen).not.toContain(secret);
      expect(seen).not.toContain(Buffer.from(secret).toString('hex'));
    }
  });

  test('under four eyes, nobody silences a vendor alone, or has another account enabled than was proposed', async () => {
    const server = await EllipticServer.start();
    const [admin, second] = [await keyFrom(issuer, ['admin']), await keyFrom(issuer, ['compliance'])];
    await server.connect(issuer);
    await issuer.api('PATCH', '/v1/four-eyes', { enabled: true });
    const path = '/v1/vendors/elliptic';
    const approve = ({ proposal }) => outcome(second.request('POST', `/v1/proposals/${proposal.id}/approve`, {}));
    const attempts = [
      await admin.api('PATCH', path, { enabled: false }),
      await admin.api('PATCH', path, { weight: 1 }),
      await admin.api('PUT', path, { ...server.account, enabled: false }),
      await admin.api('DELETE', path),
    ];
    expect(attempts.map(({ status }) => status)).toEqual(Array(4).fill('awaiting-approval'));
    expect(await issuer.api('GET', path)).toMatchObject({ enabled: true, weight: 25 });

    expect(await approve(attempts[0])).toBe('200');
    const enabling = await admin.api('PATCH', path, { enabled: true });
    expect(await admin.api('PUT', path, { ...server.account, enabled: false })).toMatchObject({ status: 'disabled' });
    expect(await approve(enabling)).toBe('409 proposal-outdated');
  });

  test('all faults of an account are named, and nothing is stored', async () => {
    const { body } = await issuer.request('PUT', '/v1/vendors/sumsub', {
      credentials: { appToken: 'a\r\nHost: x', secretKey: 7, apiKey: 'k' },
      options: { levelName: '\0', webhookDigest: 'MD5' },
      weight: 10,
      enabled: false,
    });
    const printable = 'must be 1 to 512 printable ASCII characters, without spaces';
    expect(body.errors.map(({ path, message }) => `${path} ${message}`)).toEqual([
      `credentials.appToken ${printable}`,
      `credentials.secretKey ${printable}`,
      'credentials.webhookSecret is required',
      'credentials.apiKey is not a known field; this vendor has appToken, secretKey, webhookSecret',
      'options.levelName must be 1 to 128 characters of text',
      'options.webhookDigest must be one of HMAC_SHA256_HEX, HMAC_SHA512_HEX, HMAC_SHA1_HEX',
      'weight is only for vendors that score wallets',
    ]);
    expect((await issuer.api('GET', '/v1/vendors')).items).toEqual([]);
  });

  test('a base URL must be public and encrypted unless its range is allowed, and can hide no key', async () => {
    const { baseUrl, credentials } = await EllipticServer.start();
    for (const [url, message] of [
      [baseUrl, /not public, and GATEHOUSE_WEBHOOK_ALLOWED_RANGES does not allow it/],
      [baseUrl.replace('127.0.0.1', 'localhost'), /not public/],
      ['http://vendor.invalid', /must be an https URL/],
      ['https://vendor.invalid?api_key=1', /must not hold/],
      ['https://key@vendor.invalid', /must not hold/],
      ['ftp://vendor.invalid', /must be an https or http URL/],
    ]) {
      const account = { baseUrl: url, credentials, enabled: false };
      const { body } = await issuer.elsewhere.request('PUT', '/v1/vendors/elliptic', account);
      expect(body.errors).toEqual([{ path: 'baseUrl', message: expect.stringMatching(message) }]);
    }
  });

  test("one identity vendor is enabled at a time, and another issuer's accounts are not seen", async () => {
    const [sumsub, onfido] = [await SumsubServer.start(), await OnfidoServer.start()];
    await sumsub.connect(issuer);
    const second = await issuer.request('PUT', '/v1/vendors/onfido', onfido.account);
    expect([second.status, second.body.code]).toEqual([409, 'too-many-identity-vendors']);
    await onfido.connect(issuer, { enabled: false });
    expect((await issuer.request('PATCH', '/v1/vendors/onfido', { enabled: true })).status).toBe(409);
    await issuer.api('DELETE', '/v1/vendors/sumsub');
    expect(await issuer.api('PATCH', '/v1/vendors/onfido', { enabled: true })).toMatchObject({ status: 'untried' });
    expect((await actions()).filter((action) => action.startsWith('vendor.')).sort()).toEqual([
      'vendor.changed',
      'vendor.configured',
      'vendor.configured',
      'vendor.removed',
    ]);
    const other = await platform().newIssuer();
    expect((await other.request('DELETE', '/v1/vendors/onfido')).body.code).toBe('vendor-not-found');
  });

  describe.each([SumsubServer, OnfidoServer])('a webhook of %p', (Server) => {
    let server: IdentityServer;
    let id: string;
    const received = async () => (await actions()).filter((action) => action === 'vendor.event-received').length;
    beforeEach(async () => {
      server = await (Server as typeof SumsubServer).start();
      await server.connect(issuer);
      ({ id } = await adapterOf(server).startVerification(APPLICANT));
    });

    test('is stored once, however often and however close together it comes', async () => {
      const webhook = server.webhook(id);
      const answers = await Promise.all([1, 2, 3].map(() => server.deliver(issuer, webhook)));
      expect(answers.map(({ status, body }) => `${status} ${body.status}`).sort()).toEqual([
        '200 repeated',
        '200 repeated',
        '200 stored',
      ]);
      expect(await received()).toBe(1);
    });

    test('is refused when it is altered, too large, no event, or for an issuer with another secret or none', async () => {
      const { bytes, headers } = server.webhook(id);
      const [other, none] = [await platform().newIssuer(), await platform().newIssuer()];
      await (await (Server as typeof SumsubServer).start()).connect(other);
      const toIssuer = (target: string) =>
        issuer.request('POST', `/v1/vendor-webhooks/${target}/${server.vendor}`, bytes, { key: null, headers });
      const answers = [
        await server.deliver(issuer, { bytes: Buffer.concat([bytes, Buffer.from(' ')]), headers }),
        await toIssuer(other.elsewhere.id),
        await toIssuer(none.elsewhere.id),
        await toIssuer(randomAddress()),
        await server.deliver(issuer, server.sign('{"type":"\\u0000"}'.repeat(2))),
        await server.deliver(issuer, server.sign(' '.repeat(2 ** 20 + 1))),
      ];
      expect(answers.map(({ status, body }) => `${status} ${body.code}`)).toEqual([
        ...Array(3).fill('401 bad-signature'),
        '400 invalid-input',
        '422 malformed-event',
        '413 too-large',
      ]);
      expect(await received()).toBe(0);
    });
  });
}
