import { type Entry, ENTRY_COLUMNS, hashOf } from '../../libs/domain/src/audit';
import type { Issuer } from '../support/issuer';
import { sqlClient } from '../support/postgres';

export const WAIT = { headers: { prefer: 'wait=60' } };

export const verify = (issuer: Issuer, query = '') => issuer.api('GET', `/v1/audit/verification${query}`);

/** Runs a statement as a superuser can who has switched the triggers off. `$1` is the issuer. */
export async function tamper(issuer: Issuer, statement: string, values: unknown[] = []) {
  const database = sqlClient(issuer.sandbox.info.databaseUrl);
  try {
    await database.sql('set session_replication_role = replica');
    return await database.sql(statement, [issuer.id, ...values]);
  } finally {
    await database.end();
  }
}

export async function entriesOf(issuer: Issuer): Promise<Entry[]> {
  const statement = `select ${ENTRY_COLUMNS} from audit_entry where issuer_id = $1 order by sequence`;
  return (await issuer.sandbox.sql(statement, [issuer.id])) as Entry[];
}

/** Gives every entry, and the recorded head, the hashes that fit the log as it stands now. */
export async function rehash(issuer: Issuer) {
  const entries = await entriesOf(issuer);
  entries.forEach((entry, index) => {
    entry.previousHash = entries[index - 1]?.hash ?? entry.previousHash;
    entry.hash = hashOf(entry);
  });
  const last = entries.at(-1)!;
  await tamper(
    issuer,
    `with head as (update audit_head set sequence = $3, hash = decode($4, 'hex') where log = $1)
     update audit_entry set hash = decode(given.hash, 'hex'), previous_hash = decode("previousHash", 'hex')
     from json_to_recordset($2) as given(id bigint, hash text, "previousHash" text) where audit_entry.id = given.id`,
    [JSON.stringify(entries), last.sequence, last.hash],
  );
}
