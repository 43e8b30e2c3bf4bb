import { setTimeout as sleep } from 'node:timers/promises';
import { MAX_ANSWER_BYTES } from '@gatehouse/providers';
import { Pace } from '../../libs/providers/src/http/pace';
import type { Json } from '../support/client';
import { adapterOf, APPLICANT, WALLET } from './adapters';
import {
  ChainalysisServer,
  ComplyAdvantageServer,
  EllipticServer,
  type Fault,
  HANG,
  OnfidoServer,
  SumsubServer,
  TrmServer,
  VendorServer,
  YenteServer,
} from './servers';

afterEach(() => VendorServer.stopAll());

const screenName = (adapter: Json) => adapter.screenName({ name: 'Jane Doe' });
const screenWallet = (adapter: Json) => adapter.screenWallet(WALLET);
const verify = (adapter: Json) => adapter.startVerification(APPLICANT);

describe.each([
  { Server: YenteServer, ask: screenName, repeatable: true },
  { Server: ComplyAdvantageServer, ask: screenName, repeatable: false },
  { Server: SumsubServer, ask: verify, repeatable: true },
  { Server: OnfidoServer, ask: verify, repeatable: false },
  { Server: ChainalysisServer, ask: screenWallet, repeatable: true },
  { Server: TrmServer, ask: screenWallet, repeatable: true },
  { Server: EllipticServer, ask: screenWallet, repeatable: true },
])('the adapter for $Server.name', ({ Server, ask, repeatable }) => {
  let server: VendorServer;
  beforeEach(async () => {
    server = await (Server as Json).start();
  });

  test('is refused with any wrong credential, and does not try again', async () => {
    const names = Object.keys(server.credentials).filter((name) => !name.startsWith('webhook'));
    for (const name of names) {
      const adapter = adapterOf(server, {}, { credentials: { ...server.credentials, [name]: 'd3Jvbmc=' } });
      await expect(ask(adapter)).rejects.toMatchObject({ code: 'unauthorized', transient: false });
    }
    expect(server.received).toHaveLength(names.length);
  });

  test('gives up on a vendor that does not answer', async () => {
    server.fail(HANG);
    await expect(ask(adapterOf(server, { timeoutMs: 30 }))).rejects.toMatchObject({ code: 'timeout', transient: true });
  });

  test(`${repeatable ? 'repeats' : 'does not repeat'} a request after a 500`, async () => {
    server.fail([500, { detail: 'Jane Doe broke it' }]);
    await expect(ask(adapterOf(server))).rejects.toMatchObject({
      code: 'server-error',
      message: expect.stringMatching(/^\w+ answered 500\.$/),
    });
    expect(server.received).toHaveLength(repeatable ? 3 : 1);
  });

  test('repeats a request after a 429', async () => {
    server.fail([429, {}, { 'retry-after': '0' }], 2);
    await expect(ask(adapterOf(server))).resolves.toBeDefined();
    expect(new Set(server.received.slice(0, 3).map(({ raw }) => raw)).size).toBe(1);
  });

  test.each(['', '<html>OK</html>', '{"results":', 'null', '{}', '[]', `${'['.repeat(9000)}${']'.repeat(9000)}`])(
    'takes malformed answer %# for an error',
    async (body) => {
      server.fail([200, body]);
      await expect(ask(adapterOf(server))).rejects.toMatchObject({ code: 'malformed' });
    },
  );

  test('stops calling after failures in a row, tries one call later, and resumes if it succeeds', async () => {
    // Only the date is played, so that a slow machine cannot close the breaker early.
    const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now());
    const pass = (ms: number) => clock.mockReturnValue(Date.now() + ms);
    const adapter = adapterOf(server, { attempts: 1, breakerFailures: 2, breakerOpenMs: 1000 });
    const outcome = () =>
      ask(adapter).then(
        () => 'ok',
        ({ code }) => code,
      );
    try {
      server.fail([503, {}]);
      expect([await outcome(), await outcome(), await outcome()]).toEqual([
        'server-error',
        'server-error',
        'circuit-open',
      ]);
      pass(1000);
      expect([await outcome(), await outcome()]).toEqual(['server-error', 'circuit-open']);
      server.recover();
      pass(999);
      expect(await outcome()).toBe('circuit-open');
      expect(server.received).toHaveLength(3);
      pass(1);
      expect([await outcome(), await outcome()]).toEqual(['ok', 'ok']);
    } finally {
      clock.mockRestore();
    }
  });
});

describe('the client', () => {
  let server: TrmServer;
  beforeEach(async () => {
    server = await TrmServer.start();
  });

  test('waits as long as Retry-After says', async () => {
    let refusedAt = 0;
    server.fail((response) => {
      refusedAt = Date.now();
      response.writeHead(429, { 'retry-after': '1' }).end();
    }, 1);
    await screenWallet(adapterOf(server));
    expect(Date.now() - refusedAt).toBeGreaterThanOrEqual(990);
  });

  test.each([
    [429, { 'retry-after': '600' }],
    [503, { 'retry-after': new Date(Date.now() + 3_000_000).toUTCString() }],
    [429, { 'x-ratelimit-reset': String(Math.round(Date.now() / 1000) + 3000) }],
    [429, { 'retry-after': '9'.repeat(400) }],
  ])('fails at once on a %i that asks for long wait %#, and sends nothing during it', async (status, headers) => {
    const adapter = adapterOf(server);
    server.fail([status, {}, headers], 1);
    await expect(screenWallet(adapter)).rejects.toMatchObject({ answer: { status } });
    await expect(screenWallet(adapter)).rejects.toMatchObject({ code: 'rate-limited' });
    expect(server.received).toHaveLength(1);
  });

  test('does not open the breaker for refused requests or 429s', async () => {
    const adapter = adapterOf(server, { attempts: 1, breakerFailures: 1 });
    for (const [status, code] of [
      [400, 'rejected'],
      [429, 'rate-limited'],
    ] as const) {
      server.fail([status, {}], 1);
      await expect(screenWallet(adapter)).rejects.toMatchObject({ code });
    }
    await expect(screenWallet(adapter)).resolves.toMatchObject({ score: 0 });
  });

  test('follows no redirect', async () => {
    const elsewhere = await TrmServer.start();
    server.fail([307, {}, { location: `${elsewhere.baseUrl}/public/v2/screening/addresses` }]);
    await expect(screenWallet(adapterOf(server))).rejects.toThrow('TRM answered 307, and redirects are not followed.');
    expect(elsewhere.received).toEqual([]);
  });

  test.each(['127.0.0.1', 'localhost'])('does not connect to %s unless its range is allowed', async (host) => {
    const adapter = adapterOf(server, { allowedRanges: [] }, { baseUrl: server.baseUrl.replace('127.0.0.1', host) });
    await expect(screenWallet(adapter)).rejects.toMatchObject({ code: 'address-refused' });
    expect(server.received).toEqual([]);
  });

  const trickle: Fault = async (response) => {
    while (!response.destroyed) await sleep(5, response.write(' '));
  };
  const cutOff: Fault = (response) =>
    response.writeHead(200, { 'content-length': 99 }).write('[', () => response.destroy());
  const upgrade: Fault = (response) =>
    response.socket?.write('HTTP/1.1 101 OK\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n');

  test.each<[string, Fault, number, string]>([
    ['trickles', trickle, 100, 'timeout'],
    ['is cut off', cutOff, 30_000, 'unreachable'],
    ['switches protocols', upgrade, 30_000, 'unreachable'],
    ['is too large', (response) => response.end(Buffer.alloc(MAX_ANSWER_BYTES + 1)), 30_000, 'malformed'],
  ])('drops an answer that %s', async (_, fault, timeoutMs, code) => {
    server.fail(fault);
    await expect(screenWallet(adapterOf(server, { timeoutMs, attempts: 1 }))).rejects.toMatchObject({ code });
  });

  test("keeps to the vendor's rate, and books no turn that is too far off", () => {
    const clock = jest.spyOn(Date, 'now').mockReturnValue(5000);
    const pace = new Pace(2);
    const waits = [1000, 1000, 1000, 1000, 1000, 2000].map((longest) => pace.book(longest));
    clock.mockRestore();
    expect(waits).toEqual([0, 0, 1000, 1000, undefined, 2000]);
  });
});
