import type { EntityManager } from 'typeorm';
import type { Change } from '../changes';
import { sql } from '../database';
import { type ChainWork, type FeatureWork, Priority } from '../operations';
import type { TokenRef, WriteOutcome } from '../tokens';

export interface HolderTerms {
  canSendAfter: number | null;
  canReceiveAfter: number | null;
  /** No rule reads it. What does, follows it by `followCanBuy`. */
  canBuyFromOffering: boolean;
}

export const NO_TERMS: HolderTerms = { canSendAfter: null, canReceiveAfter: null, canBuyFromOffering: true };

/** Has only the investors whose terms were ever set. */
export async function readHolderTerms(
  manager: EntityManager,
  token: TokenRef,
  investorIds: string[],
): Promise<Map<string, HolderTerms>> {
  const rows = await sql<HolderTerms & { investorId: string }>(
    manager,
    `select investor_id as "investorId", extract(epoch from can_send_after)::float8 as "canSendAfter",
       extract(epoch from can_receive_after)::float8 as "canReceiveAfter", can_buy_from_offering as "canBuyFromOffering"
     from holder_terms where token_id = $1 and investor_id = any($2)`,
    [token.id, investorIds],
  );
  return new Map(rows.map(({ investorId, ...terms }) => [investorId, terms]));
}

/** From now on, a change of a holder's `canBuyFromOffering` queues this work, with the investor as its subject. */
export async function followCanBuy(
  manager: EntityManager,
  tokenId: string,
  follower: string,
  work: FeatureWork,
): Promise<void> {
  await sql(manager, 'insert into holder_terms_follower values ($1, $2, $3)', [
    tokenId,
    follower,
    JSON.stringify(work),
  ]);
}

export async function unfollowCanBuy(manager: EntityManager, tokenId: string, follower: string): Promise<void> {
  await sql(manager, 'delete from holder_terms_follower where token_id = $1 and follower = $2', [tokenId, follower]);
}

async function followersWork(
  manager: EntityManager,
  token: TokenRef,
  changed: { investorId: string; canBuyFromOffering: boolean }[],
): Promise<ChainWork[]> {
  if (changed.length === 0) return [];
  const statement = 'select work from holder_terms_follower where token_id = $1 order by follower';
  const followers = await sql<{ work: FeatureWork }>(manager, statement, [token.id]);
  return followers.flatMap(({ work }) =>
    changed.map(({ investorId, canBuyFromOffering }) => ({
      ...work,
      subject: investorId,
      priority: canBuyFromOffering ? Priority.ordinary : Priority.revocation,
    })),
  );
}

/** Stores the terms, one entry an investor, and queues what has changed. */
export async function writeHolderTerms(
  change: Change,
  token: TokenRef,
  entries: { investorId: string; terms: HolderTerms }[],
): Promise<WriteOutcome[]> {
  const investorIds = entries.map(({ investorId }) => investorId);
  const existing = await readHolderTerms(change.manager, token, investorIds);
  const compared = entries.map(({ investorId, terms }) => {
    const before = existing.get(investorId) ?? NO_TERMS;
    const newDates = before.canSendAfter !== terms.canSendAfter || before.canReceiveAfter !== terms.canReceiveAfter;
    const newCanBuy = before.canBuyFromOffering !== terms.canBuyFromOffering;
    return { investorId, ...terms, newDates, newCanBuy, changed: newDates || newCanBuy };
  });
  await sql(
    change.manager,
    `insert into holder_terms (token_id, investor_id, can_send_after, can_receive_after, can_buy_from_offering)
     select $1, "investorId", to_timestamp("canSendAfter"), to_timestamp("canReceiveAfter"), "canBuyFromOffering"
     from json_to_recordset($2)
       as terms("investorId" bigint, "canSendAfter" bigint, "canReceiveAfter" bigint, "canBuyFromOffering" boolean)
     on conflict (token_id, investor_id) do update set can_send_after = excluded.can_send_after,
       can_receive_after = excluded.can_receive_after, can_buy_from_offering = excluded.can_buy_from_offering`,
    [token.id, JSON.stringify(compared.filter(({ changed }) => changed))],
  );
  await change.enqueue(
    compared
      .filter(({ newDates }) => newDates)
      .map(({ investorId }) => ({ kind: 'holder-dates', tokenId: token.id, investorId })),
  );
  const turned = compared.filter(({ newCanBuy }) => newCanBuy);
  await change.enqueue(await followersWork(change.manager, token, turned));
  return compared.map(({ investorId, changed }) => {
    if (!changed) return 'unchanged';
    return existing.has(investorId) ? 'updated' : 'created';
  });
}
