import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import {
  type Difference,
  examine,
  type Examiners,
  groupBy,
  openDrift,
  type Site,
  subjectsOf,
  type Suspect,
} from '../drift';
import type { AppliedFact } from '../indexer';
import { readFactMap } from '../ledger';
import { isLostWrite, setByOthers } from '../mirror';
import { networkNow, type NetworkSession } from '../networks';
import { Priority } from '../operations';
import { compareSbts } from './differences';
import { sbtsOfRegistry, updateOf } from './sbt';

export const SBT_EXAMINERS: Examiners = {
  'sbt.verification': async (site, suspects) => {
    const [clock] = await sql<{ time: string | null }>(
      site.manager,
      'select indexed_time as time from registry join network on name = network where id = $1',
      [site.registryId],
    );
    const { stale } = await compareSbts(site, subjectsOf(suspects), networkNow(clock?.time ?? null));
    const found = new Map<string, Difference>();
    for (const { sbt, differences } of stale) {
      for (const { wallet, wanted, actual } of differences) {
        const message = `The wallet's verification in the SBT ${sbt.symbol} is not what its investor's facts give.`;
        found.set(wallet, { message, wanted, actual, repair: [updateOf(wallet, Priority.revocation)] });
      }
    }
    return found;
  },

  'sbt.retired': async ({ manager, registryId }) => {
    const inUse = (await sbtsOfRegistry(manager, registryId)).filter(({ retired }) => !retired);
    const numbers = inUse.map(({ number }) => String(number));
    const ended = await readFactMap(manager, registryId, 'sbt.retired', numbers);
    const found = new Map<string, Difference>();
    for (const { symbol } of inUse.filter(({ number }) => ended.has(String(number)))) {
      const message = `The SBT ${symbol} was retired on chain, which cannot be undone. Retire it through the API too.`;
      found.set(symbol, { message, wanted: false, actual: true, repair: [] });
    }
    return found;
  },
};

/** Opens drift for what someone else has written to an SBT. */
export async function watchSbtLogs(
  { operator, client }: NetworkSession,
  manager: EntityManager,
  facts: AppliedFact[],
): Promise<void> {
  const foreign = await setByOthers(
    manager,
    facts.filter(({ kind }) => kind.startsWith('sbt.')),
  );
  for (const written of groupBy(foreign, ({ scope, log }) => `${scope} ${log.transactionHash}`).values()) {
    const [{ scope: registryId, log }] = written;
    const [registry] = await sql<{ issuerId: string }>(
      manager,
      'select issuer_id as "issuerId" from registry where id = $1',
      [registryId],
    );
    if (!registry) continue;
    const site: Site = { manager, issuerId: registry.issuerId, registryId, operator };
    const symbols = new Map((await sbtsOfRegistry(manager, registryId)).map((sbt) => [String(sbt.number), sbt.symbol]));
    const suspects = written.map(({ kind, subject }): Suspect => {
      const about = { tokenId: null, transactionHash: log.transactionHash };
      return kind === 'sbt.retired'
        ? { ...about, kind, subject: symbols.get(subject) ?? '' }
        : { ...about, kind: 'sbt.verification', subject };
    });
    const findings = await examine(site, suspects, SBT_EXAMINERS);
    if (findings.length === 0) continue;
    const lostWrite = await isLostWrite(manager, await client.calldataOf(log.transactionHash), registryId);
    await openDrift(
      site,
      findings.map((finding) => ({ ...finding, lostWrite })),
    );
  }
}
