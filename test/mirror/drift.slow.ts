import { AbiCoder, Contract, ZeroHash, keccak256, toBeHex } from 'ethers';
import { ROLE_IDS, WalletStatus, abis } from '@gatehouse/chain';
import { TransferManager__factory } from '../../libs/chain/src/generated';
import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import { KYC_ONLY } from '../support/issuer';
import { sqlClient } from '../support/postgres';
import { Rig, Scene } from './rig';

const reason = 'test';
const FAR_FUTURE = 4_000_000_000;
const CAPPED = { ...KYC_ONLY, rules: [{ module: 'max-holders', params: { max: 1 } }] };
let rig: Rig;

beforeAll(async () => {
  rig = await Rig.create();
});
afterAll(() => rig.stop());

const termsOf = async ({ contracts }: Scene) => new Contract(await contracts.token.terms(), abis.terms, rig.operator);
const forge = (number: string | bigint, wallet: string) => [[number, 3, FAR_FUTURE, 276, true, 0, [[wallet, 0]]]];

/** Waits until drift has been found and all is well again, and gives its kinds. */
async function repaired(scene: Scene) {
  await until('drift to be found', async () => (await scene.audited('drift.detected')).length > 0);
  await scene.settle();
  return (await scene.audited('drift.detected')).map(({ kind }) => kind).sort();
}

describe('tampering is found from logs, audited and put right', () => {
  it("an investor's facts, a forged investor, and a lifted block", async () => {
    const scene = await Scene.create(rig);
    const [stranger, { registry }] = [randomAddress(), scene.contracts];
    await scene.ended(await scene.issuer.api('POST', '/v1/investors/alice/block', { reason }));
    const before = await scene.record(scene.bob);
    await rig.whileWorkerIsCutOff(async () => {
      await registry.setInvestors([...forge(before.investor, scene.bob), ...forge(2n ** 64n - 1n, stranger)]);
      await registry.unblockWallets([scene.alice]);
    });
    expect(await repaired(scene)).toEqual(['block', 'record', 'record']);
    expect(await scene.record(scene.bob)).toEqual(before);
    expect(await scene.record(scene.alice)).toMatchObject({ blocked: true });
    expect(await registry.recordOf(stranger)).toBe(0n);
  });

  it('options, and rules that claim the right version and hash', async () => {
    const scene = await Scene.create(rig, CAPPED);
    const { manager, token } = scene.contracts;
    const options = (await manager.getComplianceOptions()).toArray(true);
    await manager.setComplianceOptions([[[randomAddress()]]]);
    expect(await repaired(scene)).toEqual(['policy']);
    expect((await manager.getComplianceOptions()).toArray(true)).toEqual(options);

    await manager.setPolicy([1, await manager.policyHash(), false, options, []]);
    await until('the second drift', async () => (await scene.audited('drift.resolved')).length === 2);
    expect(await token.detectTransferRestriction(scene.alice, scene.bob, 1)).toBe(32n);
  });

  it('roles that were granted or revoked', async () => {
    const scene = await Scene.create(rig);
    const [intruder, { registry }] = [randomAddress(), scene.contracts];
    await rig.whileWorkerIsCutOff(async () => {
      await registry.grantRole(ROLE_IDS.OPERATOR_ROLE, intruder);
      await registry.revokeRole(ROLE_IDS.OPERATOR_ROLE, rig.operator.address);
    });
    expect(await repaired(scene)).toEqual(['role', 'role']);
    expect(await registry.hasRole(ROLE_IDS.OPERATOR_ROLE, intruder)).toBe(false);
    expect(await registry.hasRole(ROLE_IDS.OPERATOR_ROLE, rig.operator.address)).toBe(true);
  });

  it('a pause, freeze, lockup or date that was lifted, and a forged approval or claim', async () => {
    const scene = await Scene.create(rig);
    const [terms, { token, registry }] = [await termsOf(scene), scene.contracts];
    const { investor } = await scene.record(scene.alice);
    const lockup = await scene.api('POST', 'holders/alice/lockups', { amount: '9', start: '2090-01-01', duration: 60 });
    await scene.api('PUT', 'holders/alice', { canSendAfter: '2090-01-01' });
    await scene.api('PUT', `freezes/${scene.alice}`, { amount: '50', reason });
    await scene.api('POST', 'pause', { reason });
    await scene.settle();
    await rig.whileWorkerIsCutOff(async () => {
      await token.unpause();
      await token.setFrozenTokens(scene.alice, 0);
      await terms.removeLockup(investor, toBeHex(lockup.id, 32));
      await terms.setHolderDates([[investor, 0, 0]]);
      await terms.setApproval(scene.alice, scene.bob, 5, FAR_FUTURE);
      await registry.setClaims([[investor, 1, 2, 0, FAR_FUTURE]]);
    });
    expect(await repaired(scene)).toEqual(['approval', 'claims', 'freeze', 'holder-dates', 'lockup', 'pause']);
    expect([await token.paused(), await token.getFrozenTokens(scene.alice), await terms.lockedOf(investor)]).toEqual([
      true,
      50n,
      9n,
    ]);
    expect((await terms.holderDatesOf(investor))[0]).toBe(BigInt(Date.parse('2090-01-01') / 1000));
    expect((await terms.approvalOf(scene.alice, scene.bob))[0]).toBe(0n);
    expect(await registry.claimExpiry(investor, 1, 2, 0)).toBe(0n);
  });
});

it('finds by the full comparison a change that left no log', async () => {
  const scene = await Scene.create(rig);
  const { registry } = scene.contracts;
  const word = await registry.recordOf(scene.bob);
  for (let slot = 0; slot < 20; slot++) {
    const key = keccak256(AbiCoder.defaultAbiCoder().encode(['address', 'uint256'], [scene.bob, slot]));
    if (BigInt(await rig.provider.getStorage(registry, key)) !== word) continue;
    await rig.chain.rpc('anvil_setStorageAt', registry.target, key, toBeHex(word | (1n << 116n), 32));
  }
  expect(await scene.record(scene.bob)).toMatchObject({ accredited: true });
  await rig.sql(`update registry set compared_at = now() - interval '1 hour' where issuer_id = $1`, [scene.issuer.id]);
  expect(await repaired(scene)).toEqual(['record']);
  expect(await scene.record(scene.bob)).toMatchObject({ accredited: false });
});

it('sees no drift in a reorg that comes in the middle of a full comparison', async () => {
  const scene = await Scene.create(rig);
  await scene.issuer.addInvestor('carol');
  await scene.ended(await scene.mint(scene.alice, 5));
  const isCompared = async () =>
    (await rig.sql('select from registry where issuer_id = $1 and compared_at is not null', [scene.issuer.id])).length;
  await until('the first comparison', isCompared);

  let reorg: Promise<void> | undefined;
  const endFault = rig.proxy.add(async ({ method }) => {
    if (method === 'eth_call') await (reorg ??= rig.reorg(2));
    return undefined;
  });
  await rig.sql('update registry set compared_at = null where issuer_id = $1', [scene.issuer.id]);
  await until('a comparison after the reorg', async () => reorg !== undefined && (await isCompared()));
  endFault();

  expect(await scene.audited('drift.detected')).toEqual([]);
  await scene.settle();
  expect(await scene.minted()).toEqual([1000, 5]);
});

it('only reports for a token that is set to, until a repair is asked for', async () => {
  const scene = await Scene.create(rig);
  await scene.api('PATCH', 'sync', { onDrift: 'report' });
  const { hash } = await scene.contracts.registry.setInvestors(
    forge((await scene.record(scene.bob)).investor, scene.bob),
  );
  await scene.ended(await scene.mint(scene.alice, 1));
  expect(await scene.sync()).toMatchObject({
    inSync: false,
    drift: [
      {
        kind: 'record',
        subject: scene.bob,
        handling: 'reported',
        transactionHash: hash,
        wanted: { kycLevel: 1 },
        actual: { kycLevel: 3 },
      },
    ],
  });
  expect(await scene.api('POST', 'sync/decisions', { decision: 'repair', reason })).toEqual({ decided: 1 });
  await scene.settle();
  expect(await scene.record(scene.bob)).toMatchObject({ kycLevel: 1 });
});

describe('a pause, block or freeze made by hand', () => {
  it('is reported and honoured by checks, and stays until its own route decides', async () => {
    const scene = await Scene.create(rig);
    const { token, registry } = scene.contracts;
    await token.pause();
    await registry.blockWallets([scene.bob]);
    await token.setFrozenTokens(scene.alice, 1000);
    const { drift } = await scene.sync((sync) => sync.drift.length === 3);
    expect(drift).toMatchObject(['pause', 'block', 'freeze'].map((kind) => ({ kind, handling: 'awaiting-decision' })));

    expect(await scene.api('POST', 'sync/decisions', { decision: 'repair', reason })).toEqual({ decided: 0 });
    await scene.ended(await scene.issuer.api('PATCH', '/v1/investors/bob', { kycLevel: 2 }));
    const { reasons } = await scene.api('POST', 'checks', { from: scene.alice, to: scene.bob, amount: '1' });
    expect(reasons.map(({ code }: { code: string }) => code).sort()).toEqual(['blocked', 'frozen', 'paused']);
    expect([await token.paused(), (await scene.record(scene.bob)).blocked]).toEqual([true, true]);

    const refused = await scene.issuer.request('POST', `${scene.token.path}/sync/decisions`, {
      decision: 'accept',
      ids: [drift[0].id],
      reason,
    });
    expect([refused.status, refused.body.code]).toEqual([409, 'drift-not-decidable']);
    await scene.api('POST', 'unpause', { reason });
    await scene.issuer.api('POST', `/v1/wallets/${scene.bob}/block`, { reason });
    await scene.api('POST', 'sync/decisions', { decision: 'accept', ids: [drift[2].id], reason });
    await scene.settle();
    expect([
      await token.paused(),
      (await scene.record(scene.bob)).blocked,
      await token.getFrozenTokens(scene.alice),
    ]).toEqual([false, true, 1000n]);
  });

  it('is not lifted by an unblock that was accepted before it', async () => {
    const scene = await Scene.create(rig);
    const { registry } = scene.contracts;
    await scene.ended(await scene.issuer.api('POST', '/v1/investors/bob/block', { reason }));
    const unblock = await rig.whileWorkerIsCutOff(async () => {
      const answer = await scene.issuer.api('POST', '/v1/investors/bob/unblock', { reason });
      await registry.unblockWallets([scene.bob]);
      await registry.blockWallets([scene.bob]);
      return answer;
    });
    expect(await scene.ended(unblock)).toMatchObject({ status: 'failed', failure: { code: 'overtaken' } });
    expect(await scene.record(scene.bob)).toMatchObject({ blocked: true });
  });
});

it('waits for a decision when the owner replaces the manager, and then writes to the new one', async () => {
  const scene = await Scene.create(rig, { ...KYC_ONLY, rules: [{ module: 'volume-limit', params: { max: '10' } }] });
  await scene.transfer(scene.alice, scene.bob, 6);
  const { token, manager } = scene.contracts;
  const successor = await new TransferManager__factory(rig.operator).deploy(token.target);
  const options = (await manager.getComplianceOptions()).toArray(true);
  await (successor as unknown as Contract).setPolicy([9, ZeroHash, false, options, []]);
  await token.setManager(successor.target);

  const { drift } = await scene.sync((sync) => sync.drift.length > 0);
  expect(drift).toMatchObject([{ kind: 'manager', handling: 'awaiting-decision', actual: successor.target }]);
  await scene.ended(await scene.api('POST', 'sync/decisions', { decision: 'accept', ids: [drift[0].id], reason }));
  await scene.settle();
  expect((await scene.issuer.api('GET', scene.token.path)).contracts.complianceChecker).toBe(successor.target);
  const codes = [4, 5].map((amount) => token.detectTransferRestriction(scene.alice, scene.bob, amount));
  expect(await Promise.all(codes)).toEqual([0n, 32n]);
});

it('writes a revocation though a wallet of the investor was recorded by hand as lost by another', async () => {
  const scene = await Scene.create(rig);
  const wallet = randomAddress();
  const revoked = await rig.whileWorkerIsCutOff(async () => {
    await scene.contracts.registry.setInvestors([[2n ** 64n - 1n, 0, 0, 0, false, 0, [[wallet, WalletStatus.lost]]]]);
    return scene.issuer.api('PATCH', '/v1/investors/bob', { kycLevel: 0, wallets: [scene.bob, wallet] });
  });
  expect(await scene.ended(revoked)).toMatchObject({ status: 'confirmed' });
  expect(await scene.record(scene.bob)).toMatchObject({ kycLevel: 0 });
});

it('audits a mint made by hand, which the ledger follows', async () => {
  const scene = await Scene.create(rig);
  const { hash } = await scene.contracts.token.executeOnce([
    [ZeroHash, abis.token.encodeFunctionData('mint', [scene.bob, 5])],
  ]);
  await scene.settle();
  expect(await scene.audited('drift.move-detected')).toEqual([
    { kind: 'mint', sender: null, receiver: scene.bob, amount: '5', transactionHash: hash },
  ]);
  expect(await scene.holdings()).toEqual({ alice: '1000', bob: '5' });
});

// Last, because it takes the database back in time.
it('neither mints again nor undoes a newer block or revocation after a restore from an older backup', async () => {
  const scene = await Scene.create(rig);
  const carol = await scene.issuer.addInvestor('carol');
  await scene.ended(await scene.issuer.api('POST', '/v1/investors/bob/block', { reason }));
  const server = sqlClient(rig.info.databaseUrl.replace('/gatehouse?', '/postgres?'));
  const withDatabaseClosed = async (...statements: string[]) => {
    await rig.stopProcesses();
    await server.sql(`select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = 'gatehouse'`);
    for (const statement of statements) await server.sql(statement);
    rig.startWorker();
    await rig.startApi();
  };

  const mint = await rig.whileWorkerIsCutOff(async () => {
    await scene.issuer.api('POST', '/v1/investors/bob/unblock', { reason });
    await scene.issuer.api('PATCH', '/v1/investors/carol', { kycLevel: 2 });
    const queued = await scene.mint(scene.alice, 7);
    await withDatabaseClosed('create database backup template gatehouse');
    return queued;
  });
  await scene.settle();
  await scene.mint(scene.alice, 8);
  await scene.issuer.api('POST', '/v1/investors/bob/block', { reason });
  await scene.issuer.api('PATCH', '/v1/investors/carol', { kycLevel: 0 });
  await scene.settle();

  await withDatabaseClosed('drop database gatehouse', 'alter database backup rename to gatehouse');
  await server.end();
  expect(await scene.ended(mint)).toMatchObject({ status: 'confirmed' });
  expect(await scene.ended(await scene.mint(scene.alice, 9))).toMatchObject({ status: 'confirmed' });
  expect(await scene.minted()).toEqual([1000, 7, 8, 9]);
  expect(await scene.holdings()).toEqual({ alice: '1024' });
  expect(await scene.record(scene.bob)).toMatchObject({ blocked: true });
  expect(await scene.record(carol)).toMatchObject({ kycLevel: 0 });
  const { inSync, drift } = await scene.sync();
  expect(inSync).toBe(false);
  expect(drift.map(({ kind, subject, handling }: Record<string, string>) => [kind, subject, handling]).sort()).toEqual([
    ['block', scene.bob, 'awaiting-decision'],
    ['record', carol, 'awaiting-decision'],
  ]);
});
