import { isUUID } from 'class-validator';
import { writeAudit } from '../audit';
import { notFound } from '../common';
import { connectMigrated, dataSourceOptions, sql } from '../database';
import { grantOf, insertKey, type KeyOrder } from './keys';
import { PLATFORM } from './roles';

/**
 * Whoever can reach the database may make a key of the platform's administrator or, for an issuer that has locked
 * itself out, an `admin` key. No route does either, so a stolen administrator's key opens no existing issuer.
 */
export async function createAdminKey(
  databaseUrl: string,
  name: string,
  { issuerId = null, ...limits }: Partial<Pick<KeyOrder, 'issuerId' | 'cidrs' | 'expiresAt'>> = {},
): Promise<string> {
  const dataSource = await connectMigrated(dataSourceOptions(databaseUrl));
  try {
    return await dataSource.transaction(async (manager) => {
      if (issuerId !== null) {
        const id = isUUID(issuerId) ? issuerId : null;
        const found = await sql(manager, 'select from issuer where id = $1 for no key update', [id]);
        if (found.length === 0) throw notFound('issuer', issuerId);
      }
      const key = await insertKey(manager, { ...limits, issuerId, name, roles: [issuerId ? 'admin' : PLATFORM] });
      await writeAudit(manager, { issuerId, actor: { id: 'cli', name: 'command line' } }, [
        { action: 'key.created', subject: `key:${key.id}`, details: grantOf(key) },
      ]);
      return key.apiKey;
    });
  } finally {
    await dataSource.destroy();
  }
}
