import { readFileSync } from 'node:fs';
import { Webhook } from 'standardwebhooks';
import { until } from '../../apps/cli/src/sandbox/wait';
import type { Rig } from '../mirror/rig';
import { randomAddress } from '../support/chain';
import { type Issuer, newIssuer } from '../support/issuer';
import { type Received, Receiver } from './receiver';

function verifies(secret: string, { body, headers }: Received): boolean {
  try {
    return Boolean(new Webhook(secret).verify(body, headers));
  } catch {
    return false;
  }
}

export function deliveries(rig: () => Rig) {
  let issuer: Issuer;
  beforeEach(async () => (issuer = await newIssuer(rig())));

  test('a change is posted, signed, to the endpoints that want it, with nothing that names a person', async () => {
    const [blocks, family, stranger] = [
      await Receiver.of(issuer, ['investor.blocked']),
      await Receiver.of(issuer, ['investor.*'], 'localhost'),
      await Receiver.of(await newIssuer(rig()), ['investor.*']),
    ];
    const wallet = await issuer.addInvestor('a', { name: 'Erika Mustermann' });
    await issuer.api('POST', '/v1/investors/a/block', { reason: 'Erika Mustermann is on a list' });
    expect((await issuer.request('PUT', '/v1/investors/b', { wallets: [wallet] })).status).toBe(409);

    const [received] = await blocks.count(1);
    expect(verifies(blocks.endpoint.secret, received)).toBe(true);
    expect(verifies(family.endpoint.secret, received)).toBe(false);
    expect(received.event).toEqual({
      id: received.headers['webhook-id'],
      type: 'investor.blocked',
      timestamp: expect.any(String),
      data: { issuerId: issuer.id, subject: 'investor:a', operationId: null, details: {} },
    });
    expect(JSON.stringify(await family.count(2))).not.toContain('Mustermann');
    const stored = async (receiver) => (await receiver.api('GET', '/deliveries')).items.map(({ type }) => type);
    expect(await stored(blocks)).toEqual(['investor.blocked']);
    expect(await stored(family)).toEqual(['investor.blocked', 'investor.created']);
    expect(await stored(stranger)).toEqual([]);
  });

  test.each([
    [100, 'investor.created', 100],
    [5001, 'investor.created.bulk', 1],
  ])('an import of %i investors is told of as %s', async (rows, type, events) => {
    const receiver = await Receiver.of(issuer, ['investor.created']);
    const file = [
      'ref,wallet',
      ...Array.from({ length: rows }, (_, row) => `r${row},0x${String(row + 1).padStart(40, '0')}`),
    ];
    await issuer.api('POST', '/v1/imports/investors', Buffer.from(file.join('\n')));
    expect((await receiver.api('GET', '/deliveries?limit=1000')).items).toHaveLength(events);
    const [{ event }] = await receiver.count(events);
    expect(new Set(receiver.types)).toEqual(new Set([type]));
    expect(event.data.details.count).toBe(events === 1 ? rows : undefined);
  });

  test('a redirect is a failure, which is retried with the same id, listed, and replayed', async () => {
    const [receiver, elsewhere] = [await Receiver.of(issuer, ['none.*']), await Receiver.of(issuer, ['none.*'])];
    receiver.answer = (response) => response.writeHead(307, { location: elsewhere.endpoint.url }).end();
    const failed = await receiver.test();
    expect(failed).toMatchObject({ status: 'failed', nextAttemptAt: null, attempts: Array(3).fill({ status: 307 }) });
    expect((await receiver.api('GET', '/deliveries?status=failed')).items).toEqual([failed]);
    expect(elsewhere.received).toEqual([]);

    // An answer that never ends is not waited for.
    receiver.answer = (response) => response.writeHead(200).write('x'.repeat(100_000));
    expect(await receiver.api('POST', '/replay', { since: '2099-01-01' })).toEqual({ replayed: 0 });
    expect(await receiver.api('POST', '/replay', {})).toEqual({ replayed: 1 });
    expect((await receiver.delivery(failed.id)).status).toBe('delivered');
    expect(await receiver.api('POST', '/replay', {})).toEqual({ replayed: 0 });
    await receiver.api('POST', `/deliveries/${failed.id}/replay`);
    const sent = await receiver.count(5);
    expect(sent.map(({ headers, body }) => [headers['webhook-id'], body])).toEqual(
      Array(5).fill([failed.id, sent[0].body]),
    );
  });

  test('Retry-After puts the next attempt off', async () => {
    const receiver = await Receiver.of(issuer, ['none.*']);
    receiver.answer = (response) => response.writeHead(429, { 'retry-after': '3600' }).end();
    const { id } = await receiver.api('POST', '/test');
    const { attempts, nextAttemptAt } = await receiver.delivery(id, (delivery) => delivery.attempts.length > 0);
    expect(Math.round((Date.parse(nextAttemptAt) - Date.parse(attempts[0].at)) / 600_000)).toBe(6);
  });

  test('410 disables the endpoint until the issuer enables it', async () => {
    const receiver = await Receiver.of(issuer, ['investor.*']);
    receiver.answer = (response) => response.writeHead(410).end();
    expect(await receiver.test()).toMatchObject({ status: 'failed', attempts: [{ status: 410 }] });
    expect(await receiver.api('GET')).toMatchObject({ enabled: false, disabledReason: 'It answered 410 Gone.' });
    expect((await issuer.api('GET', '/v1/audit?action=webhook.disabled')).items).toHaveLength(1);
    await issuer.addInvestor('unheard');
    expect((await receiver.api('GET', '/deliveries')).items).toHaveLength(1);

    receiver.answer = (response) => response.end();
    expect(await receiver.api('PATCH', '', { enabled: true })).toMatchObject({ enabled: true, disabledReason: null });
    expect((await receiver.test()).status).toBe('delivered');
  });

  test('an old secret signs during the overlap, and not after it', async () => {
    const receiver = await Receiver.of(issuer, ['none.*']);
    const secrets = [receiver.endpoint.secret];
    const signers = async () => {
      await receiver.test();
      return secrets.map((secret) => verifies(secret, receiver.received.at(-1)));
    };
    secrets.push((await receiver.api('POST', '/rotate-secret', {})).secret);
    expect(await signers()).toEqual([true, true]);
    await rig().sql('update webhook_secret set expires_at = now() where expires_at is not null');
    expect(await signers()).toEqual([false, true]);
    secrets.push((await receiver.api('POST', '/rotate-secret', { overlapSeconds: 0 })).secret);
    expect(await signers()).toEqual([false, false, true]);
  });

  test('an endpoint that hangs holds up no other, and a dead worker hands it over without doubling anything', async () => {
    const [first] = rig().workers;
    const [slow, quick] = [await Receiver.of(issuer, ['none.*']), await Receiver.of(issuer, ['investor.created'])];
    slow.answer = () => undefined;
    const { id } = await slow.api('POST', '/test');
    await slow.count(1);
    const { logFile } = rig().startWorker();
    await until('a second worker', () => readFileSync(logFile, 'utf8').includes('"Started"'));

    for (let index = 0; index < 20; index += 1)
      await issuer.api('PUT', `/v1/investors/i${index}`, { wallets: [randomAddress()] });
    await until(
      'all to arrive',
      async () => (await quick.api('GET', '/deliveries?status=delivered')).items.length === 20,
    );
    expect([slow.received.length, quick.received.length]).toEqual([1, 20]);

    slow.answer = (response) => response.end();
    await rig().stopWorker(first, 'SIGKILL');
    expect(await slow.delivery(id)).toMatchObject({ status: 'delivered', attempts: [{ status: 200 }] });
    expect(slow.received).toHaveLength(2);
  });

  test('a worker that is asked to stop lets its post end; the next, with no range allowed, refuses a name once resolved', async () => {
    const [worker] = rig().workers;
    const [named, literal] = [
      await Receiver.of(issuer, ['none.*'], 'localhost'),
      await Receiver.of(issuer, ['none.*']),
    ];
    named.answer = (response) => {
      void rig().stopWorker(worker, 'SIGTERM');
      setTimeout(() => response.end(), 300);
    };
    expect((await named.test()).status).toBe('delivered');
    expect(await worker.exited).toBe('code 0');
    expect(readFileSync(worker.logFile, 'utf8')).toContain('"Stopped"');

    rig().env.GATEHOUSE_WEBHOOK_ALLOWED_RANGES = undefined;
    rig().startWorker();
    const error =
      'The URL leads to an address that is not public, and GATEHOUSE_WEBHOOK_ALLOWED_RANGES does not allow it';
    for (const receiver of [named, literal]) {
      expect(await receiver.test()).toMatchObject({
        status: 'failed',
        attempts: Array(3).fill({ status: null, error }),
      });
    }
    expect([named.received.length, literal.received.length]).toEqual([1, 0]);
  });

  test('without a secret key the API serves, and says what a webhook needs', async () => {
    rig().env.GATEHOUSE_SECRET_KEY = undefined;
    await rig().startApi();
    const { body } = await issuer.request('POST', '/v1/webhooks', { url: 'https://hooks.invalid/', enabled: false });
    expect(body).toMatchObject({
      status: 503,
      code: 'secret-key-missing',
      detail: expect.stringContaining('GATEHOUSE_SECRET_KEY'),
    });
    expect((await issuer.api('GET', '/v1/webhooks')).items).toEqual([]);
  });
}
