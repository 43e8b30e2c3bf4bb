import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { keyFrom, outcome } from '../access/people';
import { GATEHOUSE } from '../support/gatehouse';
import { newIssuer } from '../support/issuer';
import { removeDirectory, scratchDirectory } from '../support/scratch';
import { ADD, ALT, COMMENTS, file, ofacFile, SDN, SDN_ROWS, WALLET } from './samples';
import { csvOf, firms, LISTS, load, screen, upload } from './steps';

const OWN = `${LISTS}/own`;

test('a weak alias from the remarks is a hit that records its version (user reports 1 and 13)', async () => {
  const issuer = await newIssuer();
  const loaded = await upload(issuer, 'sdn', 'ofac-csv', [SDN, ALT, ADD, COMMENTS]);
  expect(loaded.body).toMatchObject({ version: 1, entries: 4, wallets: 1, added: 4, warnings: [] });
  expect(await screen(issuer, 'Daniel Mohammad', { type: 'person' })).toMatchObject({
    outcome: 'hit',
    hits: [{ list: 'sdn', version: 1, id: '10', matchedName: 'DANIEL, Mohammad', name: 'QUILL, Marten John' }],
    problems: [],
  });
  expect(await screen(issuer, 'Ada Thorn')).toMatchObject({
    outcome: 'clear',
    lists: [{ list: 'sdn', owner: 'issuer', version: 1, stale: false }],
  });
  const { items } = await issuer.api('GET', `${LISTS}/sdn/entries?id=20`);
  expect(items).toMatchObject([{ id: '20', wallets: [WALLET] }]);
});

test('each version has its diff, answers at once, and stays readable after a removal', async () => {
  const issuer = await newIssuer();
  await load(issuer, 'own', ['a,Ada Thorn,person', 'b,Boris Fenwick,person', 'c,Cora Vane,person']);
  expect((await screen(issuer, 'Boris Fenwick')).outcome).toBe('hit');
  const second = await load(issuer, 'own', [
    'a,Ada Thorn,person',
    'c,Cora Vane,person,,Cora Lindqvist',
    'd,Dirk Holloway,person',
  ]);
  expect(second.body).toMatchObject({ version: 2, added: 1, changed: 1, removed: 1 });

  const hitsOf = async (name: string) => (await screen(issuer, name)).hits.map(({ id, version }) => `${id}@${version}`);
  const names = ['Ada Thorn', 'Boris Fenwick', 'Cora Vane', 'Cora Lindqvist', 'Dirk Holloway'];
  expect(await Promise.all(names.map(hitsOf))).toEqual([['a@2'], [], ['c@2'], ['c@2'], ['d@2']]);

  const first = await issuer.api('GET', `${OWN}/versions/2/diff?limit=2`);
  const rest = await issuer.api('GET', `${OWN}/versions/2/diff?cursor=${first.nextCursor}`);
  expect([...first.items, ...rest.items].map(({ id, change }) => `${id} ${change}`)).toEqual([
    'b removed',
    'c changed',
    'd added',
  ]);
  expect(await outcome(issuer.request('GET', `${OWN}/versions/3/diff`))).toBe('404 version-not-found');

  expect(await issuer.api('DELETE', OWN)).toEqual({ name: 'own', version: 3 });
  expect(await outcome(issuer.request('GET', OWN))).toBe('404 list-not-found');
  expect((await screen(issuer, 'Ada Thorn')).outcome).toBe('unknown');
  expect((await issuer.api('GET', `${OWN}/entries?version=1`)).items.map(({ id }) => id)).toEqual(['a', 'b', 'c']);
  expect((await load(issuer, 'own', ['e,Edda Marsh,person'])).body.version).toBe(4);
  expect([await hitsOf('Ada Thorn'), await hitsOf('Edda Marsh')]).toEqual([[], ['e@4']]);
  expect((await issuer.api('GET', `${OWN}/versions`)).items.map(({ entries }) => entries)).toEqual([1, 0, 3, 3]);
});

test('no list, an unknown one, a stale one and a name of nothing are never clear', async () => {
  const issuer = await newIssuer();
  const verdict = async (name: string, more = {}) => {
    const { outcome, problems } = await screen(issuer, name, more);
    return [outcome, ...problems].join(': ');
  };
  expect(await verdict('Boris Fenwick')).toBe('unknown: No list is loaded.');
  await load(issuer, 'own', ['a,Ada Thorn,person']);
  await load(issuer, 'other', firms(1));
  expect(await verdict('Boris Fenwick', { lists: ['own', 'onw'] })).toBe('unknown: There is no list onw.');
  expect(await verdict('Ada Thorn', { lists: ['other'] })).toBe('clear');
  expect(await verdict('-- LLC')).toMatch(/^unknown: .*nothing to compare/);

  await issuer.api('PATCH', OWN, { maxAgeHours: 2 });
  await issuer.sandbox.sql(`update screening_list set checked_at = now() - interval '2 hours' where issuer_id = $1`, [
    issuer.id,
  ]);
  expect(await verdict('Boris Fenwick')).toBe('unknown: The list own is stale.');
  expect(await verdict('Ada Thorn')).toBe('hit: The list own is stale.');
  expect((await load(issuer, 'own', ['a,Ada Thorn,person'])).body).toMatchObject({ version: 1, added: 0 });
  expect(await verdict('Boris Fenwick')).toBe('clear');
});

test('a list that cannot be searched is never clear', async () => {
  const issuer = await newIssuer();
  await load(issuer, 'own', ['a,Ada Thorn,person']);
  await issuer.sandbox.sql(
    `update screening_list_entry set entry = '{}' where list_id in (select id from screening_list where issuer_id = $1)`,
    [issuer.id],
  );
  expect(await screen(issuer, 'Ada Thorn')).toMatchObject({
    outcome: 'unknown',
    problems: ['The list own could not be searched.'],
  });
  await issuer.api('DELETE', OWN);
});

test('a sharply shrunken list is refused until its very content is allowed', async () => {
  const issuer = await newIssuer();
  await load(issuer, 'own', firms(50));
  expect((await load(issuer, 'own', firms(40))).body.version).toBe(2);
  const refused = await load(issuer, 'own', firms(31));
  expect(refused).toMatchObject({ status: 422, body: { code: 'list-shrunk' } });
  expect(await issuer.api('GET', OWN)).toMatchObject({ version: 2, entries: 40 });

  await issuer.api('POST', `${OWN}/overrides`, { digest: refused.body.digest, reason: 'Programme ended' });
  expect(await outcome(load(issuer, 'own', firms(30)))).toBe('422 list-shrunk');
  expect((await load(issuer, 'own', firms(31))).body).toMatchObject({ version: 3, removed: 9 });
  const { items } = await issuer.api('GET', '/v1/audit?subject=list:own');
  expect(items.find(({ action }) => action === 'list.override-allowed').details.reason).toBe('Programme ended');
  expect(items.filter(({ details }) => details.overridden).map(({ details }) => details.version)).toEqual([3]);
});

test('so is a short list that loses most entries, and one whose entries lose their wallets', async () => {
  const issuer = await newIssuer();
  await load(issuer, 'short', firms(3));
  const outcomes: string[] = [];
  for (const count of [1, 2, 1]) outcomes.push(await outcome(load(issuer, 'short', firms(count))));
  expect(outcomes).toEqual(['422 list-shrunk', '200', '200']);

  const wallets = ['a', 'b', 'c', 'd'].map((digit) => `0x${digit.repeat(40)}`);
  const mixer = 'm,Nightjar Mixer,organization';
  const loaded = await load(issuer, 'own', [...firms(2), `${mixer},${[...wallets, `0x${'0'.repeat(40)}`].join(';')}`]);
  expect(loaded.body.wallets).toBe(4);
  const { body } = await load(issuer, 'own', [...firms(2), mixer]);
  expect(body).toMatchObject({
    code: 'list-shrunk',
    detail: expect.stringContaining("lose 4 of the list's 4 wallets"),
  });
  expect((await load(issuer, 'own', firms(2))).body).toMatchObject({ version: 2, removed: 1, wallets: 0 });
});

test('an empty or truncated list is refused, and the old one answers (user report 12)', async () => {
  const issuer = await newIssuer();
  await upload(issuer, 'sdn', 'ofac-csv', [SDN]);
  const attempts = [
    file('sdn.csv', ''),
    file('sdn.csv', SDN.bytes.subarray(0, 500)),
    ofacFile('sdn.csv', SDN_ROWS.slice(0, 3), ''),
  ];
  const outcomes = await Promise.all(attempts.map((each) => outcome(upload(issuer, 'sdn', 'ofac-csv', [each]))));
  expect(outcomes).toEqual(['400 invalid-file', '400 invalid-file', '422 list-truncated']);
  expect((await screen(issuer, 'Hollow Oak Trading')).hits).toMatchObject([{ id: '40', version: 1 }]);
});

test('a name that cannot be held against a list is not cleared by it', async () => {
  const issuer = await newIssuer();
  const wallet = `0x${'ab'.repeat(20)}`;
  await load(issuer, 'own', [`a,Pavel Orlov,person,${wallet}`, 'b,伊万·彼得罗夫,person']);
  const names = [wallet, '帕维尔·奥尔洛夫', '伊万·彼得罗夫', '帕维尔·奥尔洛夫 Pavel Orlov', '王小明'];
  const answers = await Promise.all(names.map((name) => screen(issuer, name)));
  expect(answers.map((answer) => answer.outcome)).toEqual(['unknown', 'unknown', 'hit', 'hit', 'clear']);
});

test("an issuer's list is its own", async () => {
  const [owner, other] = [await newIssuer(), await newIssuer()];
  await load(owner, 'own', ['a,Ada Thorn,person']);
  expect(await screen(other, 'Ada Thorn', { lists: ['own'] })).toMatchObject({ outcome: 'unknown', hits: [] });
  for (const [method, path] of [
    ['GET', ''],
    ['GET', '/entries'],
    ['GET', '/versions'],
    ['DELETE', ''],
    ['POST', '/refresh'],
  ]) {
    expect(await outcome(other.request(method, OWN + path))).toBe('404 list-not-found');
  }
});

test.each([{ birthDate: '1970-02-30' }, { birthDate: '99999' }, { lists: [] }, { limit: 101 }, { name: 'a\0' }])(
  'the question %j is refused',
  async (fault) => {
    const issuer = await newIssuer();
    const { body } = await issuer.request('POST', '/v1/screening/names', { name: 'Ada Thorn', ...fault });
    expect(body.errors.map(({ path }) => path)).toEqual(Object.keys(fault));
  },
);

test('the command line loads a list, and overrides only when it is told to', async () => {
  const issuer = await newIssuer();
  await load(issuer, 'own', firms(20));
  const directory = scratchDirectory();
  const path = join(directory, 'own.csv');
  writeFileSync(path, csvOf(firms(2)));
  const server = ['--url', issuer.client.apiUrl, '--key', issuer.apiKey];
  const run = (...args: string[]) => promisify(execFile)(process.execPath, [GATEHOUSE, 'lists', ...args, ...server]);
  try {
    await expect(run('load', 'own', path, '--format=simple-csv')).rejects.toMatchObject({ code: 3 });
    await run('load', 'own', path, '--format=simple-csv', '--override', 'Clean-up');
    expect(JSON.parse((await run('show')).stdout).items).toMatchObject([{ name: 'own', version: 2, entries: 2 }]);
  } finally {
    removeDirectory(directory);
  }
});

test('under four eyes, what weakens a list waits for a second person, and a load does not', async () => {
  const issuer = await newIssuer();
  for (const role of ['admin', 'compliance']) await keyFrom(issuer, [role]);
  await issuer.api('PATCH', '/v1/four-eyes', { enabled: true });
  const outcomes = [
    await outcome(load(issuer, 'own', firms(1))),
    await outcome(issuer.request('PATCH', OWN, { maxAgeHours: 24 })),
    await outcome(issuer.request('PATCH', OWN, { maxAgeHours: null })),
    await outcome(issuer.request('POST', `${OWN}/overrides`, { digest: '0'.repeat(64), reason: 'Clean-up' })),
    await outcome(issuer.request('DELETE', OWN)),
  ];
  expect(outcomes).toEqual(['200', '200', '202', '202', '202']);
  expect(await issuer.api('GET', OWN)).toMatchObject({ version: 1, maxAgeHours: 24 });
});
