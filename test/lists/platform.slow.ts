import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { until } from '../../apps/cli/src/sandbox/wait';
import { administratorOf, outcome } from '../access/people';
import { Receiver } from '../operations/receiver';
import { randomAddress } from '../support/chain';
import { type Issuer, newIssuer } from '../support/issuer';
import { Sandbox } from '../support/sandbox';
import { csvOf, firms, LISTS, load, openCases, rescreened, screen } from './steps';

let sandbox: Sandbox;
let answer: (response: ServerResponse) => void;
const publisher = createServer((request, response) =>
  request.url!.startsWith('/own.csv') ? response.writeHead(302, { location: '/store' }).end() : answer(response),
);
/** On a loopback address that the sandbox is not allowed to reach. */
const inner = createServer((_, response) => response.end(csvOf(firms(21))));
const port = (server = publisher) => (server.address() as AddressInfo).port;

beforeAll(async () => {
  await new Promise<void>((resolve) => publisher.listen(0, '127.0.0.1', resolve));
  await new Promise<void>((resolve) => inner.listen(0, '127.0.0.2', resolve));
  const env = {
    GATEHOUSE_WEBHOOK_ALLOWED_RANGES: '127.0.0.1/32',
    GATEHOUSE_WATCH_EVERY_MS: '300',
    GATEHOUSE_LIST_BLOCK_AHEAD: '2',
    GATEHOUSE_LIST_DOWNLOAD_TIMEOUT_MS: '2000',
  };
  sandbox = await Sandbox.start({ env });
});
afterAll(async () => {
  await Receiver.stopAll();
  await sandbox?.stop();
  for (const server of [publisher, inner]) server.close().closeAllConnections();
});

const isBlocked = async (issuer: Issuer, wallet: string) => (await issuer.api('GET', `/v1/wallets/${wallet}`)).blocked;

test('a list is refreshed from its URL, and each failure is shown while the old version stays', async () => {
  const issuer = await newIssuer(sandbox);
  const receiver = await Receiver.of(issuer, ['list.*']);
  const path = `${LISTS}/own`;
  const refreshed = async (serve: typeof answer, write = () => issuer.api('POST', `${path}/refresh`)) => {
    answer = serve;
    const stateOf = ({ checkedAt, refreshFailure }) => `${checkedAt} ${refreshFailure?.at}`;
    const before = stateOf(await write());
    return until('a refresh', async () => {
      const list = await issuer.api('GET', path);
      return stateOf(list) !== before && list;
    });
  };
  const serving = (count: number) => (response: ServerResponse) => response.end(csvOf(firms(count)));
  const source = { format: 'simple-csv', urls: [`http://127.0.0.1:${port()}/own.csv?key=licence-key`] };
  const first = await refreshed(serving(20), () => issuer.api('PUT', `${path}/source`, source));
  expect(first).toMatchObject({ version: 1, entries: 20, stale: false, source: { files: [{ file: 'own.csv' }] } });
  expect(JSON.stringify([first, await issuer.api('GET', '/v1/audit')])).not.toContain('licence-key');

  const forbidden = `http://127.0.0.2:${port(inner)}/own.csv`;
  expect(await outcome(issuer.request('PUT', `${path}/source`, { ...source, urls: [forbidden] }))).toBe(
    '400 invalid-input',
  );
  const failures: [typeof answer, RegExp][] = [
    [(response) => response.writeHead(503).end(), /answered 503/],
    [(response) => response.writeHead(302, { location: forbidden }).end(), /not public/],
    [(response) => response.writeHead(302, { location: '/store' }).end(), /more than 5 redirects/],
    [(response) => response.writeHead(200, { 'content-length': 2 ** 30 }).write('id'), /limit of 200 MB/],
    [
      (response) => response.writeHead(200, { 'content-length': 999 }).write('id', () => response.destroy()),
      /broke off/,
    ],
    [(response) => response.write(csvOf(firms(19))), /more than 2000 ms/],
    [(response) => response.end(), /the file is empty/],
    [serving(5), /would shrink/],
  ];
  for (const [serve, message] of failures) {
    const list = await refreshed(serve);
    expect(list).toMatchObject({
      version: 1,
      checkedAt: first.checkedAt,
      refreshFailure: { message: expect.stringMatching(message) },
    });
  }
  expect((await receiver.event('list.refresh-failed')).data.details).toMatchObject({
    list: 'own',
    code: 'download-failed',
  });

  await sandbox.sql(`update screening_list set checked_at = now() - interval '168 hours'`);
  await receiver.event('list.stale');
  await until('the metrics', async () => {
    const text = await (
      await fetch(`${sandbox.info.apiUrl}/metrics`, { headers: { authorization: `Bearer ${sandbox.info.adminKey}` } })
    ).text();
    return /^gatehouse_lists_stale 1$/m.test(text) && /^gatehouse_lists_refresh_failing 1$/m.test(text);
  });
  const { digest } = (await issuer.api('GET', path)).refreshFailure;
  await issuer.api('POST', `${path}/overrides`, { digest, reason: 'Programme ended' });
  await Promise.all([receiver.event('list.refresh-recovered'), receiver.event('list.fresh')]);
  expect(await issuer.api('DELETE', `${path}/source`)).toMatchObject({ version: 2, entries: 5, source: null });
  expect(await outcome(issuer.request('POST', `${path}/refresh`))).toBe('409 no-source');
});

test("the administrator's list serves all, is hidden by none, and is caught up with when switched on again", async () => {
  const [served, off] = [await newIssuer(sandbox), await newIssuer(sandbox)];
  const administrator = administratorOf(served);
  const wallet = randomAddress();
  await off.api('PATCH', '/v1/screening/settings', { enabled: false });
  await load(served, 'shared', firms(1));
  for (const issuer of [served, off]) await issuer.addInvestor('mallory', { wallets: [wallet] });
  const loaded = await load(administrator, 'shared', [`a,Ada Thorn,person,${wallet}`]);
  expect(loaded.body).toMatchObject({ owner: 'platform', version: 1 });

  await rescreened(served, 'shared?owner=platform');
  expect([await isBlocked(served, wallet), await isBlocked(off, wallet)]).toEqual([true, false]);
  for (const caller of [served, off, administrator]) {
    expect((await screen(caller, 'Ada Thorn', { lists: ['shared'] })).hits).toMatchObject([{ owner: 'platform' }]);
  }
  expect(await outcome(off.request('DELETE', `${LISTS}/shared`))).toBe('404 list-not-found');
  expect((await administrator.api('GET', LISTS)).items).toMatchObject([{ name: 'shared', rescreening: null }]);

  answer = (response) => response.end(csvOf([`a,Ada Thorn,person,${wallet}`, ...firms(1)]));
  const source = { format: 'simple-csv', urls: [`http://127.0.0.1:${port()}/own.csv`] };
  await administrator.api('PUT', `${LISTS}/shared/source`, source);
  await until('the refresh', async () => (await administrator.api('GET', `${LISTS}/shared`)).version === 2);
  expect(await off.api('GET', `${LISTS}/shared`)).toMatchObject({ version: 2, source: null });

  const latecomer = await newIssuer(sandbox);
  await rescreened(latecomer, 'shared');
  expect(await isBlocked(latecomer, wallet)).toBe(true);
  await latecomer.api('PATCH', '/v1/screening/settings', { enabled: false });
  await latecomer.addInvestor('ada', { name: 'Ada Thorn' });
  await until('an empty queue', async () => (await sandbox.sql('select from name_to_screen')).length === 0);
  expect(await openCases(latecomer)).toEqual([]);
  for (const issuer of [off, latecomer]) {
    await issuer.api('PATCH', '/v1/screening/settings', { enabled: true });
    await rescreened(issuer, 'shared');
  }
  expect([await openCases(off), await openCases(latecomer)]).toEqual([['listed-wallet mallory'], ['name-hit ada']]);

  await administrator.api('DELETE', `${LISTS}/shared`);
  await until('the delisting', async () => (await openCases(off)).includes('delisting mallory'));
  expect(await isBlocked(off, wallet)).toBe(true);
});

test('of more wallets than are blocked ahead, each is blocked when the issuer meets it', async () => {
  const issuer = await newIssuer(sandbox);
  const wallets = [await issuer.addInvestor('early'), randomAddress(), randomAddress()];
  await load(issuer, 'own', [`w,Nightjar Mixer,organization,${wallets.join(';')}`]);
  const blocks = () => Promise.all(wallets.map((wallet) => isBlocked(issuer, wallet)));
  expect(await blocks()).toEqual([true, false, false]);
  await rescreened(issuer, 'own');
  await issuer.addInvestor('late', { wallets: [wallets[1]] });
  await rescreened(issuer, 'own');
  expect(await blocks()).toEqual([true, true, false]);
});

test('a worker that is killed in the middle of a pass goes on where it was', async () => {
  const issuer = await newIssuer(sandbox);
  const rows = Array.from({ length: 3000 }, (_, index) => {
    const ref = String(index).padStart(4, '0');
    return `${ref},${index % 1000 === 500 ? 'Ada Thorn' : 'Cora Vane'},0x${ref.padStart(40, '1')}`;
  });
  await issuer.api('POST', '/v1/imports/investors', Buffer.from(['ref,name,wallet', ...rows].join('\n')));
  // Holds the pass on its second page, with that page's case stored and its progress not.
  await sandbox.sql(`
    create function hold() returns trigger language plpgsql as $$ begin raise exception 'held'; end $$;
    create trigger hold before update on rescreening for each row when (new.names_after = '1999') execute function hold()`);
  await load(issuer, 'own', ['a,Ada Thorn,person']);
  await until('the second page', async () => (await openCases(issuer)).length === 2);
  process.kill(sandbox.info.pids.worker, 'SIGKILL');
  await sandbox.sql('drop trigger hold on rescreening');

  expect(await rescreened(issuer, 'own')).toMatchObject({ screened: 3000, unscreened: 0 });
  expect(await openCases(issuer)).toEqual(['name-hit 0500', 'name-hit 1500', 'name-hit 2500']);
});
