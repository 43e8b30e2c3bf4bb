import type { Change } from '../changes';
import { sql } from '../database';
import { type Outcome, readInvestors, timeOrNull, type SaveOptions } from '../investors';
import { claimDetails, CLAIMS, type ClaimWrite, type StoredClaim } from './claim';
import { ensureClaimLabels } from './ensure-labels';

export interface ClaimFault {
  index: number;
  field: 'ref' | 'token';
  message: string;
}

export interface SavedClaims {
  outcomes: Outcome[];
  faults: ClaimFault[];
}

interface DueClaim extends ClaimWrite {
  investorId: string;
  tokenId: string | null;
  before: StoredClaim | undefined;
}

/** Only the reference can hold a space, and it comes last. */
function keyOf({ ref, topic, attester, token }: ClaimWrite): string {
  return `${topic} ${attester} ${token ?? ''} ${ref}`;
}

async function store(change: Change, claims: DueClaim[], bulk: boolean): Promise<void> {
  await ensureClaimLabels(
    change,
    'topic',
    claims.map(({ topic }) => topic),
  );
  await ensureClaimLabels(
    change,
    'attester',
    claims.map(({ attester }) => attester),
  );
  const label = (kind: string): string =>
    `(select number from claim_label where issuer_id = $1 and kind = '${kind}' and name = given.${kind})`;
  await sql(
    change.manager,
    `insert into claim (investor_id, topic, attester, token_id, expires_at)
     select "investorId", ${label('topic')}, ${label('attester')}, "tokenId", to_timestamp("expiresAt")
     from json_to_recordset($2) as given("investorId" bigint, topic text, attester text, "tokenId" uuid, "expiresAt" float8)
     on conflict (investor_id, topic, attester, token_id) do update set expires_at = excluded.expires_at`,
    [change.issuerId, JSON.stringify(claims.map(({ before, ...claim }) => claim))],
  );

  const revokes = new Map<string, boolean>();
  for (const claim of claims) {
    const { before, investorId } = claim;
    const details = { ...claimDetails(claim), ...(before && { previousExpiresAt: timeOrNull(before.expiresAt) }) };
    change.audit(before ? 'claim.updated' : 'claim.added', `investor:${claim.ref}`, details);
    const endsSooner = before !== undefined && (claim.expiresAt ?? Infinity) < (before.expiresAt ?? Infinity);
    // A new claim can take a right away too, where a policy asks for `absent`.
    revokes.set(investorId, !bulk || endsSooner || revokes.get(investorId) === true);
  }
  await change.enqueue([...revokes].map(([investorId, urgent]) => ({ kind: 'claims', investorId, revokes: urgent })));
}

/** Adds claims, or sets their expiry, in bulk. Missing topics and attesters are created. With any fault nothing is written. */
export async function saveClaims(
  change: Change,
  writes: ClaimWrite[],
  options: SaveOptions = {},
): Promise<SavedClaims> {
  const { manager, issuerId } = change;
  const investors = await readInvestors(
    manager,
    issuerId,
    writes.map(({ ref }) => ref),
  );
  const tokens = await sql<{ id: string; symbol: string }>(
    manager,
    'select id, symbol from token where issuer_id = $1',
    [issuerId],
  );
  const stored = await sql<StoredClaim>(manager, `${CLAIMS} and investor_id = any($2)`, [
    issuerId,
    [...investors.values()].map(({ id }) => id),
  ]);
  const known = new Map(stored.map((claim) => [keyOf(claim), claim]));

  const seen = new Set<string>();
  const faults: ClaimFault[] = [];
  const due: DueClaim[] = [];
  const outcomes = writes.map((write, index): Outcome => {
    const key = keyOf(write);
    const investor = investors.get(write.ref);
    const tokenId = tokens.find(({ symbol }) => symbol === write.token)?.id ?? null;
    if (!investor) faults.push({ index, field: 'ref', message: 'is no investor' });
    else if (seen.has(key)) faults.push({ index, field: 'ref', message: 'is given the same claim twice' });
    if (write.token !== null && tokenId === null) faults.push({ index, field: 'token', message: 'is no token' });
    seen.add(key);
    const before = known.get(key);
    if (!investor || before?.expiresAt === write.expiresAt) return 'unchanged';
    due.push({ ...write, investorId: investor.id, tokenId, before });
    return before ? 'updated' : 'created';
  });
  if (!options.dryRun && faults.length === 0 && due.length > 0) await store(change, due, options.bulk ?? false);
  return { outcomes, faults };
}
