import { signEllipticRequest } from '../../libs/providers/src/elliptic/signing';
import type { Json } from '../support/client';
import { adapterOf, TRANSFER, WALLET } from './adapters';
import { ChainalysisServer, EllipticServer, TrmServer, VendorServer } from './servers';

afterEach(() => VendorServer.stopAll());

describe.each([
  {
    Server: ChainalysisServer,
    clean: 10,
    scale: [
      ['Medium', 50],
      ['High', 75],
      ['Severe', 100],
    ],
    unheardOf: 'Extreme',
  },
  {
    Server: TrmServer,
    clean: 0,
    scale: [
      [1, 10],
      [5, 50],
      [10, 75],
      [15, 100],
    ],
    unheardOf: 20,
  },
  {
    Server: EllipticServer,
    clean: 0,
    scale: [
      [0.07, 0.7],
      [5.1, 51],
      [10, 100],
    ],
    unheardOf: 10.1,
  },
])('$Server.name', ({ Server, clean, scale, unheardOf }) => {
  const [worst] = scale.at(-1)!;
  let server: Json;
  const screen = () => adapterOf(server).screenWallet(WALLET);
  beforeEach(async () => {
    server = await (Server as Json).start();
  });

  test("the vendor's scale becomes 0 to 100, and a value that is not on it is an error", async () => {
    expect(await screen()).toMatchObject({ score: clean, sanctioned: false });
    for (const [level, score] of scale) {
      server.risks.set(WALLET, { level });
      expect(await screen()).toMatchObject({ score, sanctioned: false });
    }
    server.risks.set(WALLET, { level: unheardOf });
    await expect(screen()).rejects.toMatchObject({ code: 'malformed' });
  });

  test("a sanctioned party's own wallet is sanctioned, and one that has dealt with it is not", async () => {
    const categories = [expect.stringMatching(/sanction/i)];
    server.risks.set(WALLET, { level: worst, sanctions: 'own' });
    expect(await screen()).toMatchObject({ score: 100, sanctioned: true, categories });
    server.risks.set(WALLET, { level: worst, sanctions: 'exposure' });
    expect(await screen()).toMatchObject({
      score: 100,
      sanctioned: false,
      categories: expect.arrayContaining(categories),
    });
  });

  test('a transfer is scored once the vendor has finished with it', async () => {
    server.unfinishedReads = 3;
    server.risks.set(TRANSFER.hash, { level: worst });
    expect(await adapterOf(server).screenTransfer(TRANSFER)).toMatchObject({ score: 100 });
    const other = { ...TRANSFER, hash: `0x${'cd'.repeat(32)}`, direction: 'sent' };
    expect(await adapterOf(server).screenTransfer(other)).toMatchObject({ score: 0 });
  });

  test('a transfer that the vendor does not finish with has no score', async () => {
    server.unfinishedReads = Infinity;
    server.risks.set(TRANSFER.hash, { level: 'unseen' });
    const screened = adapterOf(server, { longestWaitMs: 20 }).screenTransfer(TRANSFER);
    await expect(screened).rejects.toMatchObject({ code: 'pending', transient: true });
  });
});

test('an answer about another address is an error', async () => {
  for (const server of [await ChainalysisServer.start(), await TrmServer.start()]) {
    server.tamper = (body) => JSON.stringify(body).replaceAll(WALLET, TRANSFER.to);
    await expect(adapterOf(server).screenWallet(WALLET)).rejects.toMatchObject({ code: 'malformed' });
  }
});

test('TRM: a transfer that it could not screen is an error', async () => {
  const server = await TrmServer.start();
  server.tamper = (body) => ({ ...body, screenStatus: 'FAILED' });
  await expect(adapterOf(server).screenTransfer(TRANSFER)).rejects.toThrow('TRM could not screen the transfer.');
});

describe('Elliptic', () => {
  test('the published signature comes out', () => {
    const request = { method: 'GET', url: new URL('https://elliptic.invalid/v2/Customers'), body: '' } as const;
    expect(signEllipticRequest('894f142d667e8cdaca6822ac173937af', 1478692862000, request)).toBe(
      'cN9fRUqeT7UnwwpkBZaNmnwxKAPHkhytdXelfUVvxMI=',
    );
  });

  test.each([
    [{ process_status: 'running' }, 'pending'],
    [{ process_status: 'error' }, 'malformed'],
    [{ risk_score: undefined }, 'malformed'],
  ])('no score with %j is not clean', async (fields, code) => {
    const server = await EllipticServer.start();
    server.tamper = (body) => ({ ...body, ...fields });
    await expect(adapterOf(server).screenWallet(WALLET)).rejects.toMatchObject({ code });
  });

  test('a wallet that it has never seen has no score, and any other 404 is an error', async () => {
    const server = await EllipticServer.start();
    server.risks.set(WALLET, { level: 'unseen' });
    expect(await adapterOf(server).screenWallet(WALLET)).toMatchObject({ score: null, native: 'NotInBlockchain' });
    server.fail([404, { name: 'NotFound' }]);
    await expect(adapterOf(server).screenWallet(WALLET)).rejects.toMatchObject({ code: 'rejected' });
  });
});
