import { createHash, randomUUID } from 'node:crypto';
import { parse } from 'csv-parse/sync';
import { toBeHex } from 'ethers';
import { DataSource } from 'typeorm';
import { until } from '../../apps/cli/src/sandbox/wait';
import { hashOf, withoutParts, writeAudit } from '../../libs/domain/src/audit';
import { workerActor } from '../../libs/domain/src/common';
import { dataSourceOptions } from '../../libs/domain/src/database';
import { type Issuer, newIssuer } from '../support/issuer';
import { entriesOf, tamper, verify } from './trail';

/** Five entries, of which the fourth is a block with a reason. */
async function issuerWithLog(): Promise<Issuer> {
  const issuer = await newIssuer();
  await issuer.addInvestor('a');
  await issuer.api('POST', '/v1/investors/a/block', { reason: '=Case "7",\n\u2028 für 😀' });
  await issuer.addInvestor('b');
  return issuer;
}

const FOURTH = 'where issuer_id = $1 and sequence = 4';

test('a log is intact up to the entry of the last request that was answered', async () => {
  const issuer = await issuerWithLog();
  const [last] = (await issuer.api('GET', '/v1/audit?limit=1')).items;
  expect(await verify(issuer)).toEqual({
    intact: true,
    firstBroken: null,
    head: { sequence: 5, hash: last.hash },
    erasedEntries: 0,
    anchors: [],
  });
});

test("the platform's own log is chained too", async () => {
  const { sandbox } = await newIssuer();
  const answer = await sandbox.api('GET', '/v1/admin/audit/verification', undefined, { key: sandbox.info.adminKey });
  expect(answer.intact).toBe(true);
  expect(answer.head.sequence).toBeGreaterThan(0);
});

test('an outsider can hash an export by the manual alone', async () => {
  const issuer = await issuerWithLog();
  const file = await fetch(`${issuer.sandbox.info.apiUrl}/v1/exports/audit`, {
    headers: { authorization: `Bearer ${issuer.apiKey}` },
  });
  const rows: Record<string, string>[] = parse(await file.text(), { bom: true, columns: true });
  const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');
  const sorted = (_, value) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  let previous = '0'.repeat(64);
  for (const row of rows) {
    const { reason, ...facts } = JSON.parse(row.details);
    const digests = [row.subject, facts, { reason }].map((part, index) =>
      sha256(row.salts.slice(index * 32, index * 32 + 32) + JSON.stringify(part, sorted)),
    );
    const fixed = [row.issuer, Number(row.sequence), row.id, row.at, row.actorId, row.actor, row.action];
    previous = sha256(JSON.stringify(['gatehouse-audit-1', ...fixed, row.operation || null, ...digests, previous]));
  }
  expect((await verify(issuer)).head).toEqual({ sequence: 5, hash: previous });
});

test('the database refuses to change, delete or empty entries', async () => {
  const { sandbox, id } = await issuerWithLog();
  for (const statement of [
    `update audit_entry set action = 'x' ${FOURTH}`,
    `update audit_entry set details = '{}' ${FOURTH}`,
    `update audit_entry set details = '{}', erased = '{}' ${FOURTH}`,
    `delete from audit_entry ${FOURTH}`,
  ]) {
    await expect(sandbox.sql(statement, [id])).rejects.toThrow(/^audit_entry is append-only/);
  }
  await expect(sandbox.sql('truncate audit_entry')).rejects.toThrow('audit_entry is append-only: TRUNCATE is refused');
});

test('an edit of any column is found', async () => {
  const issuer = await issuerWithLog();
  const edits = {
    id: ['-id'],
    issuer_id: ['gen_random_uuid()'],
    sequence: ['99'],
    at: [`at + interval '1 millisecond'`, `'infinity'`],
    actor_id: [`'worker'`],
    actor_name: [`actor_name || ' '`],
    action: [`'investor.unblocked'`],
    subject: [`'investor:b'`],
    details: [`'{"reason": "None"}'`, `details || '{"more": null}'`, `'null'`, `'[]'`],
    operation_id: ['gen_random_uuid()'],
    salts: [`set_byte(salts, 47, get_byte(salts, 47) # 1)`, `salts || '\\x00'`],
    erased: [`'{}'`, `'null'`, `'{"notes": 1}'`],
    previous_hash: ['hash'],
    hash: ['previous_hash'],
  };
  const [{ row }] = await issuer.sandbox.sql(`select to_jsonb(audit_entry) as row from audit_entry ${FOURTH}`, [
    issuer.id,
  ]);
  expect(Object.keys(edits).sort()).toEqual(Object.keys(row).sort());

  // An id cannot be updated, so each edit replaces the row.
  const columns = Object.keys(edits);
  const replace = (values: string[]) =>
    tamper(
      issuer,
      `with gone as (delete from audit_entry where abs(id) = ${row.id} and $1::uuid is not null returning 1)
       insert into audit_entry (${columns}) overriding system value
       select ${values} from jsonb_populate_record(null::audit_entry, $2), gone`,
      [row],
    );
  for (const [column, values] of Object.entries(edits)) {
    for (const value of values) {
      await replace(columns.map((name) => (name === column ? value : name)));
      const code = column === 'issuer_id' || column === 'sequence' ? 'missing' : 'edited';
      expect([value, await verify(issuer)]).toMatchObject([
        value,
        { intact: false, firstBroken: { sequence: 4, code } },
      ]);
    }
  }
  await replace(columns);
  expect((await verify(issuer)).intact).toBe(true);
});

test.each([1, 3, 5])('the deletion of entry %i of 5 is found, also after more was written', async (sequence) => {
  const issuer = await issuerWithLog();
  await tamper(issuer, 'delete from audit_entry where issuer_id = $1 and sequence = $2', [sequence]);
  const firstBroken = { sequence, id: null, code: 'missing', message: `Entry ${sequence} is missing.` };
  expect(await verify(issuer)).toMatchObject({ intact: false, firstBroken });
  await issuer.addInvestor('d');
  expect(await verify(issuer)).toMatchObject({ intact: false, firstBroken });
});

test.each([3, 5])('entry %i of 5 is found when it is edited and given a fitting hash', async (sequence) => {
  const issuer = await issuerWithLog();
  const entry = { ...(await entriesOf(issuer))[sequence - 1], actorName: 'somebody else' };
  await tamper(
    issuer,
    `update audit_entry set actor_name = $3, hash = decode($4, 'hex') where issuer_id = $1 and id = $2`,
    [entry.id, entry.actorName, hashOf(entry)],
  );
  expect(await verify(issuer)).toMatchObject({
    intact: false,
    firstBroken: { sequence, id: entry.id, code: 'unlinked' },
  });
});

test('a part that is blanked as an erasure would do it, but without one, is found', async () => {
  const issuer = await issuerWithLog();
  const { details, salts, erased } = withoutParts((await entriesOf(issuer))[3], ['notes'], randomUUID());
  await tamper(issuer, `update audit_entry set details = $2, salts = decode($3, 'hex'), erased = $4 ${FOURTH}`, [
    details,
    salts,
    erased,
  ]);
  expect((await verify(issuer)).firstBroken).toMatchObject({ sequence: 4, code: 'unrecorded-erasure' });
});

test('writes at once, and a file of several statements and pages, make one chain', async () => {
  const issuer = await newIssuer();
  const file = Buffer.from(
    ['ref,wallet', ...Array.from({ length: 5001 }, (_, index) => `r${index},${toBeHex(index + 1, 20)}`)].join('\n'),
  );
  await Promise.all([
    issuer.api('POST', '/v1/imports/investors', file),
    ...'abcd'.split('').map((ref) => issuer.addInvestor(ref)),
  ]);
  expect(await verify(issuer)).toMatchObject({ intact: true, head: { sequence: 2 + 5002 + 4 } });
});

test("the worker does not wait for an issuer's open write, and its entry joins the log afterwards", async () => {
  const issuer = await issuerWithLog();
  const database = await new DataSource(dataSourceOptions(issuer.sandbox.info.databaseUrl)).initialize();
  const record = { action: 'drift.detected', subject: 'drift:1', details: { foundAt: new Date(0) } };
  try {
    await database.transaction(async (importing) => {
      await importing.query('select from issuer where id = $1 for no key update', [issuer.id]);
      await database.transaction((worker) =>
        writeAudit(worker, { issuerId: issuer.id, actor: workerActor(issuer.id) }, [record]),
      );
      expect((await verify(issuer)).head.sequence).toBe(5);
    });
  } finally {
    await database.destroy();
  }
  await until('the entry is in the log', async () => (await verify(issuer)).head.sequence === 6);
  expect((await issuer.api('GET', '/v1/audit?action=drift.*')).items).toMatchObject([
    { sequence: 6, actor: { id: 'worker' } },
  ]);
});
