import { adapterOf } from './adapters';
import { ComplyAdvantageServer, VendorServer, YenteServer } from './servers';

afterEach(() => VendorServer.stopAll());

const IVAN = { id: 'Q1', name: 'Ivan Petrov', aliases: ['Vanya Petrov'], topics: ['sanction'] };

describe('OpenSanctions', () => {
  let server: YenteServer;
  const screen = (query: object = {}, account?: object) =>
    adapterOf(server, {}, account).screenName({ name: 'vanya petrov', ...query });
  beforeEach(async () => {
    server = await YenteServer.start();
  });

  test('a hit shows the alias that matched and the entries merged into it; a result that is no match is dropped', async () => {
    server.entities.push(
      { ...IVAN, fields: { referents: ['ofac-1'] } },
      { ...IVAN, id: 'Q2', fields: { match: false } },
    );
    expect(await screen({ birthDate: '1970', country: 'RU' })).toMatchObject([
      { id: 'Q1', name: 'Ivan Petrov', matchedName: 'Vanya Petrov', topics: ['sanction'], formerIds: ['ofac-1'] },
    ]);
    expect(await screen({ name: 'Jane Doe', type: 'organization', birthDate: '1999' })).toEqual([]);
    expect(server.received[0].query.get('algorithm')).toBe('logic-v2');
  });

  test.each([
    [['sanction.linked', 'sanction.counter', 'sanction.control'], ['other']],
    [['role.pep.frmr', 'role.rca'], ['pep']],
    [
      ['role.pep', 'sanction'],
      ['pep', 'sanction'],
    ],
    [[], ['other']],
  ])('a target with the topics %j has %j', async (native, topics) => {
    server.entities.push({ ...IVAN, topics: native });
    expect(await screen()).toMatchObject([{ topics }]);
  });

  test('the fingerprint changes with the entry, and not with the query', async () => {
    server.entities.push({ ...IVAN });
    const [{ fingerprint }] = await screen();
    expect((await screen({ name: 'Ivan Petrov' }))[0].fingerprint).toBe(fingerprint);
    server.entities[0].fields = { last_change: '2026-02-01T00:00:00' };
    expect((await screen())[0].fingerprint).not.toBe(fingerprint);
  });

  test('an answer that has ignored the name is an error', async () => {
    server.tamper = (body) => {
      delete body.responses.q.query.properties.name;
      return body;
    };
    await expect(screen()).rejects.toThrow('not as expected at responses.q.query.properties.name');
  });

  test('a server of your own may take no key, or a bearer token', async () => {
    server.scheme = null;
    expect(await screen({}, { credentials: {} })).toEqual([]);
    server.scheme = 'Bearer';
    expect(await screen({}, { options: { authScheme: 'Bearer' } })).toEqual([]);
    expect(server.received[0].headers.authorization).toBeUndefined();
  });

  test('an unknown dataset is an error, and a spent quota is not tried again', async () => {
    await expect(screen({}, { options: { dataset: 'sanctons' } })).rejects.toMatchObject({ code: 'rejected' });
    server.fail([429, { detail: 'Monthly quota exceeded' }]);
    await expect(screen()).rejects.toMatchObject({ code: 'rate-limited' });
    expect(server.received).toHaveLength(2);
  });
});

test('ComplyAdvantage: every hit that is not whitelisted counts, whatever the fields of its case say', async () => {
  const server = await ComplyAdvantageServer.start();
  server.entities.push(
    { ...IVAN, topics: ['pep-class-2', 'adverse-media-v2-fraud', 'warning'] },
    { ...IVAN, id: 'Q2', name: 'Vanya Petrov' },
    { ...IVAN, id: 'Q3', fields: { is_whitelisted: true } },
  );
  expect(await adapterOf(server).screenName({ name: 'Vanya Petrov', type: 'person', country: 'DE' })).toMatchObject([
    { id: 'Q1', score: 0.8, topics: ['adverse-media', 'other', 'pep'] },
    { id: 'Q2', score: 1, topics: ['sanction'] },
  ]);
});

test('ComplyAdvantage: a birth year or a type drops hits only where the issuer has asked for that', async () => {
  const server = await ComplyAdvantageServer.start();
  const query = { name: 'Vanya Petrov', type: 'person', birthDate: '1970-01-02', country: 'DE' };
  await adapterOf(server).screenName(query);
  await adapterOf(server, {}, { options: { narrowSearch: true } }).screenName(query);
  expect(server.received.map(({ body }) => body.filters)).toEqual([
    undefined,
    { entity_type: 'person', birth_year: 1970 },
  ]);
});

test('ComplyAdvantage: a failure in the envelope of a 200 is an error', async () => {
  const server = await ComplyAdvantageServer.start();
  server.tamper = (body) => ({ ...body, status: 'failure' });
  await expect(adapterOf(server).screenName({ name: 'Jane Doe' })).rejects.toMatchObject({ code: 'malformed' });
});

test.each([YenteServer, ComplyAdvantageServer])(
  '%p: 100 hits are an answer, and a cut list is none',
  async (Server) => {
    const server = await (Server as typeof YenteServer).start();
    server.entities.push(...Array.from({ length: 100 }, (_, id) => ({ ...IVAN, id: `pep-${id}`, topics: [] })));
    expect(await adapterOf(server).screenName(IVAN)).toHaveLength(100);
    server.entities.push(IVAN);
    await expect(adapterOf(server).screenName(IVAN)).rejects.toThrow('has more hits than it returned');
  },
);
