import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Contract, id, toBeHex, zeroPadValue } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { AnchorRegistry__factory } from '../../libs/chain/src/generated';
import { cleanEnvironment, GATEHOUSE } from '../support/gatehouse';
import { type Issuer, KYC_ONLY, newIssuer, type TestToken } from '../support/issuer';
import { Sandbox } from '../support/sandbox';
import { removeDirectory, scratchDirectory } from '../support/scratch';
import { rehash, tamper, verify, WAIT } from './trail';

const anchorNow = (issuer: Issuer) => issuer.api('POST', '/v1/audit/anchors', {}, WAIT);

async function registryOf(issuer: Issuer): Promise<Contract> {
  const [{ anchorRegistry }] = (await verify(issuer)).anchors;
  return new Contract(anchorRegistry, AnchorRegistry__factory.abi, issuer.sandbox.provider);
}

let scratch: string;
beforeAll(() => {
  scratch = scratchDirectory();
});
afterAll(() => removeDirectory(scratch));

async function exported(issuer: Issuer, query = ''): Promise<string> {
  const headers = { authorization: `Bearer ${issuer.apiKey}` };
  return (await fetch(`${issuer.sandbox.info.apiUrl}/v1/exports/audit${query}`, { headers })).text();
}

/** The command gets a file and the chain's URL, and nothing that leads to the API or the database. */
function verifyFile(issuer: Issuer, content: string, ...flags: string[]) {
  const file = join(scratch, `${id(content + flags)}.csv`);
  writeFileSync(file, content);
  const args = [GATEHOUSE, 'audit', 'verify', file, '--rpc-url', issuer.sandbox.info.rpcUrl, ...flags];
  return new Promise<Record<string, unknown>>((resolve) => {
    const child = execFile(
      process.execPath,
      args,
      { env: cleanEnvironment({ XDG_STATE_HOME: scratch }) },
      (_, out, error) => resolve({ exit: child.exitCode, error, ...(out && JSON.parse(out)) }),
    );
  });
}

test('an issuer without a token has nowhere to anchor', async () => {
  const issuer = await newIssuer();
  for (const [path, body] of [
    ['/v1/audit/anchors', {}],
    ['/v1/anchors', { hash: id('a') }],
  ] as const) {
    expect(await issuer.request('POST', path, body)).toMatchObject({ status: 409, body: { code: 'no-registry' } });
  }
});

describe('on request', () => {
  let issuer: Issuer;
  let token: TestToken;
  let head: { sequence: number; hash: string };
  let unanchored: string;

  beforeAll(async () => {
    issuer = await newIssuer();
    token = await issuer.createToken();
    await issuer.addInvestor('=a');
    await issuer.api('POST', '/v1/investors/=a/block', { reason: 'Court order' });
    await issuer.activate(token);
    unanchored = await exported(issuer);
    expect(await verifyFile(issuer, unanchored)).toMatchObject({ exit: 6, intact: true, anchoredThrough: 0 });
    ({ head } = await anchorNow(issuer));
  });

  test("the chain gets the policy's hash and the head, and asking again adds nothing", async () => {
    expect(await anchorNow(issuer)).toEqual({ head });
    const registry = await registryOf(issuer);
    const [{ hash }] = await issuer.sandbox.sql(
      `select value ->> 'hash' as hash from chain_fact join token on token.id = scope where kind = 'policy' and address = $1`,
      [token.contracts.token],
    );
    const owner = zeroPadValue(token.contracts.identityRegistry, 32);
    const [none, kind] = [toBeHex(0, 32), id('gatehouse.audit-head.1')];
    expect(await registry.anchorCount()).toBe(2n);
    expect([...(await registry.getAnchor(1))].slice(0, 7)).toEqual([
      ...[toBeHex(1, 32), hash, owner, none],
      ...[zeroPadValue(token.contracts.token, 32), id('gatehouse.policy.1'), none],
    ]);
    expect([...(await registry.getAnchor(2))].slice(0, 7)).toEqual([
      toBeHex(head.sequence, 32),
      `0x${head.hash}`,
      owner,
      none,
      kind,
      kind,
      none,
    ]);
    expect(await verify(issuer)).toMatchObject({ intact: true, head, anchors: [{ heads: 1, through: head.sequence }] });
    expect((await issuer.api('GET', '/v1/anchors')).items).toMatchObject([
      { kind: 'audit-head', sequence: head.sequence, status: 'confirmed', transactionHash: expect.any(String) },
      { kind: 'policy', token: token.symbol, version: 1, hash },
    ]);
  });

  test("a document's hash is anchored once, and only its issuer finds it", async () => {
    const hash = id('prospectus');
    expect((await issuer.request('GET', `/v1/anchors/${hash}`)).body.code).toBe('anchor-not-found');
    const document = { hash: hash.slice(2).toUpperCase(), description: 'Prospectus' };
    expect(await issuer.api('POST', '/v1/anchors', document, WAIT)).toMatchObject({
      hash,
      operation: { status: 'confirmed' },
    });
    expect(await issuer.api('POST', '/v1/anchors', document)).toEqual({ hash, networks: ['local'] });
    expect(await issuer.api('GET', `/v1/anchors/${hash}`)).toMatchObject({
      anchors: [{ network: 'local', anchorId: 3 }],
    });
    expect((await issuer.api('GET', '/v1/anchors?kind=document')).items).toMatchObject([
      { hash, description: 'Prospectus' },
    ]);
    expect((await (await newIssuer()).request('GET', `/v1/anchors/${hash}`)).status).toBe(404);
    expect((await issuer.request('POST', '/v1/anchors', { hash: `${hash}0` })).body.errors).toEqual([
      { path: 'hash', message: 'must be 64 hexadecimal digits, with or without 0x' },
    ]);
  });

  test('the command checks an export against the chain, and says what it trusts', async () => {
    const whole = await exported(issuer);
    const [header, , ...later] = whole.split('\r\n');
    const late = [header, ...later].join('\r\n');
    const { identityRegistry } = token.contracts;
    expect(
      await Promise.all([
        verifyFile(issuer, whole),
        verifyFile(issuer, whole.replace('Court order', 'No reason')),
        verifyFile(issuer, unanchored),
        verifyFile(issuer, unanchored, '--as-of', '2020-01-01'),
        verifyFile(issuer, late),
        verifyFile(issuer, late, '--partial', '--registry', identityRegistry),
        verifyFile(issuer, 'ref,name\r\na,b'),
      ]),
    ).toMatchObject([
      {
        exit: 0,
        anchoredThrough: head.sequence,
        identityRegistry,
        trusts: [/node/, /^The file/, /platform/].map(expect.stringMatching),
      },
      { exit: 3, firstBroken: { code: 'edited', sequence: 5 } },
      { exit: 3, firstBroken: { code: 'shortened' } },
      { exit: 6, intact: true },
      { exit: 3, firstBroken: { code: 'missing', sequence: 1 } },
      { exit: 0, first: 2, trusts: expect.arrayContaining([expect.stringMatching(/^You, that 0x/)]) },
      { exit: 2, error: expect.stringContaining('its columns are not') },
    ]);
  });

  test('a rewritten log is found, though its hashes fit, the record of anchors is gone, and it was anchored anew', async () => {
    await issuer.addInvestor('b');
    const second = (await anchorNow(issuer)).head;
    await tamper(issuer, `update audit_entry set actor_name = 'x' where issuer_id = $1 and sequence = $2`, [
      second.sequence - 1,
    ]);
    await rehash(issuer);
    await tamper(issuer, 'delete from anchor using registry where registry.id = registry_id and issuer_id = $1');
    await anchorNow(issuer);
    const firstBroken = { code: 'rewritten', sequence: head.sequence + 1 };
    expect((await verify(issuer, '?anchors=false')).intact).toBe(true);
    expect(await verify(issuer)).toMatchObject({ intact: false, firstBroken });
    expect(await verifyFile(issuer, await exported(issuer))).toMatchObject({ exit: 3, firstBroken });
  });

  test('a shortened log is found, though its recorded head fits', async () => {
    await tamper(issuer, 'delete from audit_entry where issuer_id = $1 and sequence > $2', [head.sequence]);
    await rehash(issuer);
    expect((await verify(issuer, '?anchors=false')).intact).toBe(true);
    expect((await verify(issuer)).firstBroken).toMatchObject({ code: 'shortened', sequence: head.sequence + 1 });
  });
});

describe('on an interval', () => {
  let sandbox: Sandbox;
  let issuer: Issuer;
  let token: TestToken;

  beforeAll(async () => {
    sandbox = await Sandbox.start({ env: { GATEHOUSE_ANCHOR_EVERY_MS: '1' } });
    issuer = await newIssuer(sandbox);
    token = await issuer.createToken();
  });
  afterAll(() => sandbox?.stop());

  const anchors = async (query = '') => (await issuer.api('GET', `/v1/anchors${query}`)).items;
  const reviewedAt = async () => (await sandbox.sql('select anchors_reviewed_at::text as at from registry'))[0].at;
  const allAnchored = () =>
    until('the head is anchored', async () => {
      const verification = await verify(issuer);
      return verification.anchors[0].through === verification.head.sequence;
    });

  test('every activation and the head are anchored unasked, and then nothing more', async () => {
    for (const rules of [[], [{ id: 'cap', module: 'max-holders', params: { max: 5 } }]]) {
      await issuer.api('POST', `${token.path}/policies`, { ...KYC_ONLY, rules });
    }
    for (const version of [2, 1, 2]) await issuer.api('POST', `${token.path}/policies/${version}/activate`, {});
    await allAnchored();
    expect((await anchors('?kind=policy')).map(({ version }) => version)).toEqual([2, 1, 2]);

    const before = (await anchors()).length;
    for (let turn = 0; turn < 2; turn++) {
      const last = await reviewedAt();
      await until('the next turn', async () => (await reviewedAt()) !== last);
    }
    expect(await anchors()).toHaveLength(before);
    expect((await issuer.api('GET', '/v1/operations')).items.map(({ action }) => action)).not.toContain(
      'audit.anchored',
    );
  });

  test('an anchor that waits for a block leaves the token in sync, and holds nothing up', async () => {
    await issuer.settle();
    await sandbox.rpc('evm_setAutomine', false);
    await issuer.addInvestor('no-wallet', { wallets: [] });
    await until('the anchor is sent', async () => (await anchors())[0].status === 'submitted');
    expect(await issuer.api('GET', `${token.path}/sync`)).toMatchObject({ inSync: true, pending: 0 });

    await issuer.addInvestor('next');
    await until(
      'the next write is sent',
      async () => (await issuer.api('GET', '/v1/operations')).items[0].status === 'submitted',
    );
    await sandbox.rpc('evm_mine');
    await sandbox.rpc('evm_setAutomine', true);
    await allAnchored();
  });

  test('an erasure waits for work under way, and the export still verifies after it', async () => {
    await issuer.api('PUT', '/v1/retention', { days: 0 });
    await sandbox.rpc('evm_setAutomine', false);
    const { operation } = await issuer.api('POST', '/v1/investors/next/block', { reason: 'Left' });
    expect((await issuer.request('POST', '/v1/investors/next/erasure', {})).body.obstacles).toEqual([
      { code: 'work-under-way', message: `The operation ${operation.id} has not ended.` },
    ]);
    await sandbox.rpc('evm_setAutomine', true);
    await sandbox.rpc('evm_mine');
    await issuer.api('GET', `/v1/operations/${operation.id}`, undefined, WAIT);
    await issuer.api('POST', '/v1/investors/next/erasure', {}, WAIT);
    await allAnchored();
    expect(await verifyFile(issuer, await exported(issuer))).toMatchObject({ exit: 0, erasedEntries: 2 });
  });
});
