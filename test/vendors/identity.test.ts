import { isHmacOf } from '@gatehouse/providers';
import { signSumsubRequest } from '../../libs/providers/src/sumsub/signing';
import type { Json } from '../support/client';
import { adapterOf, APPLICANT } from './adapters';
import { type IdentityServer, OnfidoServer, SumsubServer, VendorServer } from './servers';

afterEach(() => VendorServer.stopAll());

const refusal = (code: string) => expect.objectContaining({ code });

describe('Sumsub', () => {
  let server: SumsubServer;
  let adapter: Json;
  let id: string;
  beforeEach(async () => {
    server = await SumsubServer.start();
    adapter = adapterOf(server);
    ({ id } = await adapter.startVerification(APPLICANT));
  });

  test('the published signatures come out', () => {
    const body = '{"userId":"1000","levelName":"default","ttl":60}';
    const url = new URL('https://sumsub.invalid/resources/accessTokens');
    expect(signSumsubRequest('api_secret', 1712760187, { method: 'POST', url, body })).toBe(
      '260c8893fb0317e8a714ce3bce9c16821649f1e27a49bd7d926fcf23942628c0',
    );
    const scheme = { algorithm: 'sha1', secret: 'SoMe_SeCrEt_KeY' } as const;
    expect(isHmacOf('f6e92ffe371718694d46e28436f76589312df8db', Buffer.from('someText'), scheme)).toBe(true);
  });

  test('starting twice makes one applicant', async () => {
    expect(await adapter.startVerification(APPLICANT)).toEqual({ id, url: `https://sumsub.invalid/websdk/p/${id}` });
    expect([...server.applicants.values()].map(({ fixedInfo }) => fixedInfo)).toEqual([
      { firstName: 'Zoë Maria', lastName: 'Müller', dob: '1980-02-29', country: 'DEU' },
    ]);
  });

  test('an approval brings what the documents say', async () => {
    server.review(id, 'GREEN', { info: { firstName: 'Zoe', lastName: 'Miller', dob: '1981-01-01', country: 'AUT' } });
    expect(await adapter.readVerification(id)).toEqual({
      status: 'approved',
      native: 'completed GREEN',
      reasons: [],
      person: { name: 'Zoe Miller', birthDate: '1981-01-01', country: 'AT' },
    });
  });

  test.each([
    ['GREEN', { reviewStatus: 'awaitingService' }, 'pending'],
    ['GREEN', { reviewStatus: 'onHold' }, 'pending'],
    ['GREEN', { levelName: 'email only' }, 'review'],
    ['GREEN', { levelName: 'basic-kyb' }, 'review'],
    ['RED', { rejectType: 'RETRY' }, 'retry'],
    ['RED', { rejectType: 'FINAL' }, 'rejected'],
  ] as const)('%s with %j is %s', async (answer, review, status) => {
    server.review(id, answer, review);
    const verification = await adapter.readVerification(id);
    expect(verification.status).toBe(status);
    expect(JSON.stringify(verification)).not.toContain('For staff only');
  });

  test('a deactivated applicant is not approved', async () => {
    server.review(id, 'GREEN');
    server.applicants.get(id).deleted = true;
    expect(await adapter.readVerification(id)).toMatchObject({ status: 'review' });
  });

  test.each([{ reviewStatus: 'done' }, { reviewResult: { reviewAnswer: 'YELLOW' } }, { levelName: undefined }])(
    'a review with %j is an error',
    async (review) => {
      server.review(id, 'GREEN', review);
      await expect(adapter.readVerification(id)).rejects.toMatchObject({ code: 'malformed' });
    },
  );

  test('an organisation is verified at its own level, if there is one', async () => {
    const company = { externalId: 'other', type: 'organization', name: 'Acme GmbH', country: 'DE' };
    const started = await adapter.startVerification(company);
    server.review(started.id, 'GREEN');
    expect(await adapter.readVerification(started.id)).toMatchObject({
      status: 'approved',
      person: { name: 'Acme GmbH' },
    });
    const peopleOnly = adapterOf(server, {}, { options: { levelName: 'basic kyc' } });
    await expect(peopleOnly.startVerification(company)).rejects.toMatchObject({ code: 'unsupported' });
  });

  test('a webhook gives an event without a verdict, and its time in UTC', () => {
    server.review(id, 'GREEN');
    expect(adapter.readWebhook(server.webhook(id, { createdAtMs: '2021-05-14 16:00:25.032' }))).toEqual({
      verificationId: id,
      externalId: APPLICANT.externalId,
      type: 'applicantReviewed',
      occurredAt: new Date('2021-05-14T16:00:25.032Z'),
    });
  });

  test('only the configured digest is accepted', () => {
    const body = server.webhook(id).bytes.toString();
    const strong = adapterOf(server, {}, { options: { ...server.options, webhookDigest: 'HMAC_SHA512_HEX' } });
    expect(() => adapter.readWebhook(server.sign(body, 'sha1'))).toThrow(refusal('bad-signature'));
    expect(() => strong.readWebhook(server.sign(body))).toThrow(refusal('bad-signature'));
    expect(strong.readWebhook(server.sign(body, 'sha512')).verificationId).toBe(id);
  });

  test.each(['sandboxMode', 'testMode'])('an event with %s is for a sandbox account only', (flag) => {
    const webhook = server.webhook(id, { [flag]: true });
    const sandbox = adapterOf(server, {}, { credentials: { ...server.credentials, appToken: 'sbx:token' } });
    expect(() => adapter.readWebhook(webhook)).toThrow(refusal('test-event'));
    expect(sandbox.readWebhook(webhook).verificationId).toBe(id);
  });
});

describe('Onfido', () => {
  let server: OnfidoServer;
  beforeEach(async () => {
    server = await OnfidoServer.start();
  });

  test('the published webhook is genuine, and about no verification', () => {
    const credentials = { apiToken: 'token', webhookToken: '_ABC123abc123ABC123abc123ABC123_' };
    const bytes = Buffer.from(
      '{"payload":{"resource_type":"check","action":"check.completed","object":{"id":"check-123","status":"complete","completed_at_iso8601":"2020-01-01T00:00:00Z","href":"https://api.onfido.com/v3/checks/check-123"}}}',
    );
    const headers = { 'x-sha2-signature': 'a0082d7481f9f0a2907583dbe1f344d6d4c0d9989df2fd804f98479f60cd760e' };
    expect(adapterOf(server, {}, { credentials }).readWebhook({ bytes, headers })).toBeNull();
  });

  test('only an approved run is an approval', async () => {
    const adapter = adapterOf(server);
    const { id, url } = await adapter.startVerification(APPLICANT);
    expect(url).toBe(`https://onfido.invalid/l/${id}`);
    const expected = {
      awaiting_input: 'pending',
      awaiting_client_input: 'pending',
      processing: 'pending',
      approved: 'approved',
      declined: 'rejected',
      review: 'review',
      abandoned: 'review',
      error: 'review',
      complete: 'malformed',
    };
    for (const [native, status] of Object.entries(expected)) {
      server.finish(id, native);
      const read = await adapter.readVerification(id).catch(({ code }) => ({ status: code }));
      expect([native, read.status]).toEqual([native, status]);
    }
  });

  test('a link that is no web address is not passed on', async () => {
    server.tamper = (body) => ({ ...body, link: { url: 'javascript:alert(1)' } });
    await expect(adapterOf(server).startVerification(APPLICANT)).rejects.toThrow('not as expected at link.url');
  });

  test('an organisation is refused before anything is sent', async () => {
    const started = adapterOf(server).startVerification({ ...APPLICANT, type: 'organization' });
    await expect(started).rejects.toMatchObject({ code: 'unsupported' });
    expect(server.received).toEqual([]);
  });
});

test.each([
  [SumsubServer, 'x-payload-digest'],
  [OnfidoServer, 'x-sha2-signature'],
])('a webhook of %p holds only with its very bytes and its whole signature', async (Server, header) => {
  const server: IdentityServer = await (Server as Json).start();
  const adapter = adapterOf(server);
  const { id } = await adapter.startVerification(APPLICANT);
  const { bytes, headers } = server.webhook(id);
  const good = headers[header];
  expect(adapter.readWebhook({ bytes, headers }).verificationId).toBe(id);

  const sameJson = Buffer.from(JSON.stringify(JSON.parse(bytes.toString())));
  expect(() => adapter.readWebhook({ bytes: sameJson, headers })).toThrow(refusal('bad-signature'));
  for (const bad of [undefined, '', good.slice(0, -2), `${good}zz`, `${good.slice(0, -1)}é`, '0'.repeat(64), [good]]) {
    expect(() => adapter.readWebhook({ bytes, headers: { [header]: bad } })).toThrow(refusal('bad-signature'));
  }
  for (const body of ['', '{', '{}'])
    expect(() => adapter.readWebhook(server.sign(body))).toThrow(refusal('malformed'));
});
