import { orNull, reference, time } from '@gatehouse/files';
import type { Change } from '../../changes';
import { CLAIMS, type ClaimWrite, saveClaims } from '../../claims';
import { parseSymbol } from '../../common';
import { sql } from '../../database';
import { issuerOnChain, timeOrNull } from '../../investors';
import { checked, EXPIRY_SYNONYMS, label, REF, required, WALLET } from '../columns';
import { type Holder, withHolders } from '../holders';
import { batchesOf, differences, type Importer } from '../import-job';
import { mergeRows } from '../merge-rows';
import { refuseMisspeltNames } from '../misspelt-names';

const LAYOUT = {
  ref: REF,
  wallet: WALLET,
  topic: required({ type: label, synonyms: ['claim topic', 'claim', 'claim type'] }),
  attester: required({ type: label, synonyms: ['attestor', 'attested by', 'claim issuer', 'issued by'] }),
  token: { type: checked(reference, parseSymbol), synonyms: ['symbol', 'token symbol', 'ticker', 'scope'] },
  expiresAt: { type: orNull(/^(?:never|none)$/i, time), synonyms: EXPIRY_SYNONYMS },
};

function keyOf({ topic, attester, token, ref }: Omit<ClaimWrite, 'expiresAt'>): string {
  return [topic, attester, token, ref].join(' ');
}

async function storedExpiries({ manager, issuerId }: Change, holders: Holder[]): Promise<Map<string, number | null>> {
  const ids = holders.map(({ investorId }) => investorId);
  const claims = await sql<ClaimWrite>(manager, `${CLAIMS} and investor_id = any($2)`, [issuerId, ids]);
  return new Map(claims.map((claim) => [keyOf(claim), claim.expiresAt]));
}

export const importClaims: Importer = async (job) => {
  const entries = await job.read(LAYOUT);
  return async (change) => {
    const { now } = await issuerOnChain(change);
    const found = await withHolders(job, change, entries);
    await refuseMisspeltNames(job, change, 'topic', found);
    await refuseMisspeltNames(job, change, 'attester', found);
    const scoped = found.map((entry) => ({ ...entry, token: entry.token ?? job.namedToken?.symbol ?? null }));
    for (const batch of batchesOf(await mergeRows(job, scoped, { about: 'claim', keyOf, fields: ['expiresAt'] }))) {
      const stored = await storedExpiries(change, batch);
      const writes = batch.map(({ row, ref, topic, attester, token, ...entry }) => {
        const before = stored.get(keyOf({ ref, topic, attester, token })) ?? null;
        return {
          row,
          ref,
          topic,
          attester,
          token,
          old: before,
          expiresAt: entry.expiresAt === undefined ? before : entry.expiresAt,
        };
      });
      const { outcomes, faults } = await saveClaims(change, writes, { bulk: true });
      for (const { index, field, message } of faults) job.fault(batch[index]?.row ?? null, field, message);
      writes.forEach(({ row, ref, topic, attester, token, old, expiresAt }, index) => {
        if (expiresAt !== null && expiresAt <= now)
          job.warn(row, 'expiresAt', 'is in the past, so the claim has expired');
        job.record(row, outcomes[index] ?? 'unchanged', ref, () =>
          differences({ expiresAt: timeOrNull(old) }, { topic, attester, token, expiresAt: timeOrNull(expiresAt) }),
        );
      });
    }
  };
};
