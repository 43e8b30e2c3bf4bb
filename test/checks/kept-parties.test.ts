import fc from 'fast-check';
import pg from 'pg';
import { check } from '@gatehouse/modules';
import { keepCensuses, requestCensus } from '@gatehouse/domain/census';
import { CheckQueries } from '@gatehouse/domain/checks';
import { Snapshots } from '@gatehouse/domain/checks/snapshots';
import { WITH_PARTIES } from '@gatehouse/domain/checks/state-statement';
import { type Reading, TokenReader } from '@gatehouse/domain/checks/token-reader';
import { trimJournal } from '@gatehouse/domain/journal';
import type { Networks } from '@gatehouse/domain/networks';
import { ACTIVATE, NEW_TOKEN, type Register, startRegister, WALLETS } from './register';
import { randomWrite } from './writes';

const LOCK_NOT_AVAILABLE = '55P03';
const [FIRST, SECOND] = WALLETS as [string, string];

/** Counts the holders without the journal or the stored census. */
const HEAD_COUNT = `
  select concat_ws(' ', linked, country, accredited, lists, count(*), sum(held)) as line from (
    select investor.id is not null as linked, country, accredited, lists, sum(amount) as held
    from balance left join wallet on address = balance.wallet left join investor on investor.id = investor_id
    group by investor.id, case when investor.id is null then balance.wallet end) holder
  group by linked, country, accredited, lists`;

function linesOf({ state }: Reading) {
  const lines = state.census?.map(({ facts, holders, total }) => {
    const group = facts ? ['t', facts.country, facts.accredited ? 't' : 'f', `{${facts.lists}}`] : ['f'];
    return [...group, holders, total].filter((part) => part !== null).join(' ');
  });
  return lines?.sort();
}

let register: Register;
beforeAll(async () => void (register = await startRegister()));
afterAll(() => register.stop());

test('a party is looked up, not searched for, by the statistics of a register that was small', async () => {
  const { sql, hot, token } = register;
  const addRecords = (from: number, to: number) =>
    sql(`insert into chain_fact select id, 'record', n, 0, jsonb_build_object('investor', n::text)
      from registry, generate_series(${from}, ${to}) n`);
  await addRecords(1, 4);
  await sql(`insert into chain_fact select id, 'role', n, 0, 'true' from registry, generate_series(1, 9) n; analyze`);
  await addRecords(5, 3000);
  const parties = JSON.stringify([{ address: FIRST, subject: '1' }]);
  const plan = await hot.run<Record<string, string>>({ name: 'plan', text: `explain analyze ${WITH_PARTIES.text}` }, [
    token.id,
    null,
    null,
    parties,
    '[]',
    '[]',
  ]);
  expect(plan.flatMap(Object.values).filter((line) => /Rows Removed by .*: \d{3}/.test(line))).toEqual([]);
  await sql('delete from chain_fact');
});

test('after any writes, however they overlap, kept parties and the corrected census equal a fresh reading', async () => {
  const { dataSource, token, activations, hot, sql, url } = register;
  const { manager } = dataSource;
  await requestCensus(manager, token.id);
  const writers = [new pg.Client(url), new pg.Client(url)];
  for (const writer of writers) await writer.connect().then(() => writer.query(`set lock_timeout = 1; begin`));
  const newReader = () => new TokenReader(token, activations, null, hot);
  // One reads often, and the other has much to catch up with each time.
  const [eager, seldom] = [newReader(), newReader()];
  const fresh = newReader();

  async function compare(reader: TokenReader, senders: string[]) {
    const moves = senders.map((from) => ({ operation: 'transfer' as const, from, to: FIRST, amount: 1n }));
    const kept = await reader.read(manager, [{ moves, counts: true }]);
    // Judging must leave what is kept as it was.
    for (const move of moves)
      check(kept.active!.policy, { ...kept.state, answers: new Map() }, { ...move, at: kept.now });
    fresh.parties.clear();
    const { state } = await fresh.read(manager, [{ moves, counts: false }]);
    expect({ ...kept.state, census: null }).toEqual(state);
    expect(linesOf(kept)).toEqual((await sql(HEAD_COUNT)).map(({ line }) => line).sort());
  }

  /** A write that would wait for the other writer is left out. */
  const attempt = (writer: pg.Client, statement: string) =>
    writer.query(`savepoint one; ${statement}`).catch((error) => {
      if (error.code !== LOCK_NOT_AVAILABLE) throw error;
      return writer.query('rollback to one');
    });

  const writer = fc.nat(1).map((index) => writers[index]!);
  const senders = fc.subarray(WALLETS, { minLength: 1 });
  const weighted: [number, fc.Arbitrary<() => Promise<unknown>>][] = [
    [60, fc.tuple(writer, randomWrite).map((chosen) => () => attempt(...chosen))],
    [30, writer.map((client) => () => client.query('commit; begin'))],
    [2, writer.map((client) => () => client.query('rollback; begin'))],
    [20, senders.map((chosen) => () => compare(eager, chosen))],
    [3, senders.map((chosen) => () => compare(seldom, chosen))],
    [5, fc.constant(() => keepCensuses(manager))],
    [3, fc.constant(() => sql(`update journal_state set marked_at = '2000-01-01'`).then(() => trimJournal(manager)))],
  ];
  const step = fc.oneof(...weighted.map(([weight, arbitrary]) => ({ weight, arbitrary })));
  try {
    for (const take of fc.sample(fc.noBias(step), { seed: 1, numRuns: 700 })) await take();
  } finally {
    await Promise.all(writers.map((client) => client.end()));
  }
  await compare(eager, WALLETS);
  expect(await sql('select from census where era is not null')).toHaveLength(1);
});

describe('a process that outlives the last writes of its database', () => {
  let mint: () => Promise<string[]>;
  const requiring = (module: string) => ({ eligibility: [{ require: [{ module, params: {} }] }] });
  const DROP_POLICIES = 'update token set activation_id = null; delete from policy_activation; delete from policy';

  beforeAll(async () => {
    const { dataSource, activations, hot, token, sql } = register;
    const checks = new CheckQueries(dataSource, new Snapshots(dataSource, hot, activations, {} as Networks));
    const input = { operation: 'mint', to: SECOND, amount: '1' } as const;
    mint = async () => (await checks.check(token.issuerId, 'ONE', input)).reasons.map(({ code }) => code);
    await sql(`delete from chain_fact; delete from chain_task; delete from wallet; delete from balance;
      update investor set blocked = false, accredited = false, kyc_level = 1, kyc_expires_at = '2100-01-01';
      insert into wallet (issuer_id, address, investor_id) select id, '${SECOND}', 1 from issuer`);
  });

  test('does not take a new activation for the lost one that had its id', async () => {
    expect(await mint()).toEqual([]);
    await register.sql(DROP_POLICIES);
    await register.sql(ACTIVATE, [1, requiring('accredited'), 1]);
    expect(await mint()).toEqual(['not-eligible']);
  });

  test('finds the token that has taken the symbol of a lost one', async () => {
    await register.sql(`${DROP_POLICIES}; delete from census; delete from holder_terms; delete from token`);
    await register.sql(NEW_TOKEN);
    await expect(mint()).rejects.toMatchObject({ kind: 'unavailable', code: 'busy' });
    expect(await mint()).toEqual(['no-policy']);
  });
});
