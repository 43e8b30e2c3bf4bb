import type { DataSource } from 'typeorm';
import { type Change, Changes } from '@gatehouse/domain/changes';
import { connectMigrated, dataSourceOptions } from '@gatehouse/domain/database';
import { type InvestorWrite, saveInvestors, type SaveOptions } from '@gatehouse/domain/investors';
import { Priority } from '@gatehouse/domain/operations';
import { randomAddress } from '../support/chain';
import { startDatabase } from '../support/database';

// No worker runs here, so accepted work stays under way for as long as a test needs.
let database: Awaited<ReturnType<typeof startDatabase>>;
let dataSource: DataSource;
let issuerId: string;
let registryId: string;

beforeAll(async () => {
  database = await startDatabase();
  dataSource = await connectMigrated(dataSourceOptions(database.url));
});
afterAll(async () => {
  await dataSource?.destroy();
  await database?.stop();
});
beforeEach(async () => {
  [{ id: issuerId }] = await database.sql(`insert into issuer (name) values ('Issuer') returning id`);
  [{ id: registryId }] = await database.sql(`insert into registry (issuer_id, network) values ($1, 'n') returning id`, [
    issuerId,
  ]);
});

const inChange = <T extends object>(write: (change: Change) => Promise<T>) =>
  new Changes(dataSource).run({ issuerId, id: 'test', name: 'test' }, write);
const save = (writes: Partial<InvestorWrite>[], options?: SaveOptions) =>
  inChange((change) =>
    saveInvestors(
      change,
      writes.map((write) => ({ ref: 'a', facts: {}, ...write })),
      options,
    ),
  );
const codes = async (...writes: Partial<InvestorWrite>[]) => (await save(writes)).faults.map(({ code }) => code);
const storedRefs = async () =>
  (await database.sql('select ref from investor where issuer_id = $1', [issuerId])).map(({ ref }) => ref);

test('every fault comes with its index, and then nothing is written', async () => {
  const [taken, shared] = [randomAddress(), randomAddress()];
  await save([{ ref: 'old', wallets: [taken] }]);
  const { faults } = await save([
    { ref: 'good', addWallets: [shared] },
    { ref: 'second', addWallets: [shared, taken], facts: { kycLevel: 1 } },
    { ref: 'good' },
  ]);
  expect(faults).toEqual([
    { index: 1, field: 'kycExpiresAt', code: 'invalid-input', message: 'is required with a kycLevel above 0' },
    { index: 1, field: 'wallets', wallet: shared, code: 'wallet-taken', message: 'belongs to the investor "good"' },
    { index: 1, field: 'wallets', wallet: taken, code: 'wallet-taken', message: 'belongs to the investor "old"' },
    { index: 2, field: 'ref', code: 'invalid-input', message: 'is given twice' },
  ]);
  expect(await storedRefs()).toEqual(['old']);
});

test('a dry run gives the outcomes of the real one', async () => {
  await save([{ ref: 'a' }, { ref: 'b' }]);
  const writes = [{ ref: 'a' }, { ref: 'b', facts: { accredited: true } }, { ref: 'c' }];
  for (const dryRun of [true, false]) {
    expect((await save(writes, { dryRun })).results.map(({ outcome }) => outcome)).toEqual([
      'unchanged',
      'updated',
      'created',
    ]);
    expect(await storedRefs()).toHaveLength(dryRun ? 2 : 3);
  }
});

test.each([
  [{ kycLevel: 1 }, true, Priority.revocation],
  [{ kycExpiresAt: 999 }, true, Priority.revocation],
  [{ country: 'FR' }, false, Priority.revocation],
  [{ country: 'FR' }, true, Priority.ordinary],
  [{ kycLevel: 3, kycExpiresAt: 1001 }, false, Priority.ordinary],
])('a change to %j, with bulk %s, has priority %d', async (facts, bulk, priority) => {
  await save([{ wallets: [randomAddress()], facts: { kycLevel: 2, kycExpiresAt: 1000 } }]);
  const { operation } = await save([{ facts }], { bulk });
  expect(await database.sql('select priority from chain_task where operation_id = $1', [operation.id])).toEqual([
    { priority },
  ]);
});

test('a wallet that is being unlinked counts among the 10, and goes to nobody yet', async () => {
  const [leaving, ...staying] = Array.from({ length: 10 }, randomAddress);
  await save([{ wallets: [leaving, ...staying] }]);
  expect(await codes({ wallets: [...staying, randomAddress()] })).toEqual(['too-many-wallets']);
  expect(await codes({ wallets: staying })).toEqual([]);
  expect(await codes({ addWallets: [randomAddress()] })).toEqual(['too-many-wallets']);
  expect(await codes({ addWallets: [leaving] })).toEqual(['wallet-unlinking']);
  expect(await codes({ ref: 'b', wallets: [leaving] })).toEqual(['wallet-taken']);
});

test.each(['mint', 'forced'] as const)('a wallet with a %s under way to it is not unlinked', async (kind) => {
  const [from, to] = [randomAddress(), randomAddress()];
  await save([{ wallets: [to] }]);
  const [{ id: tokenId }] = await database.sql(
    `insert into token (issuer_id, registry_id, network, symbol, name, decimals) values ($1, $2, 'n', 'T', 'T', 0) returning id`,
    [issuerId, registryId],
  );
  await inChange(async (change) => {
    change.audit('test', 'token:T');
    await change.enqueue([{ kind, tokenId, from, to, amount: '1' }]);
    return {};
  });
  expect(await codes({ wallets: [] })).toEqual(['wallet-holds-tokens']);
});
