import { type Generations, type Lot, lotsOf } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { cellKind, readFacts } from '../ledger';
import { networkNow } from '../networks';

/** Where a token's lots are kept in the ledger. */
interface LotBook {
  tokenId: string;
  symbol: string;
  /** False for a policy that the chain still enforces while its successor is under way. */
  wanted: boolean;
  kind: `cell:${string}`;
  now: number;
}

interface ActivationRow extends Pick<LotBook, 'tokenId' | 'symbol' | 'wanted'> {
  body: { rules?: { id?: string; module: string }[] };
  generations: Generations;
  indexedTime: string | null;
}

/** The key under which rules keep the state of a wallet that is linked to nobody. No investor's number is as large. */
export function subjectOfWallet(address: string): string {
  return ((1n << 160n) + BigInt(address)).toString();
}

async function lotBooks(manager: EntityManager, issuerId: string, tokenId: string | null): Promise<LotBook[]> {
  const rows = await sql<ActivationRow>(
    manager,
    `select token.id as "tokenId", token.symbol, activation.id = token.activation_id as wanted, policy.body,
       activation.generations, (select indexed_time from network where name = token.network) as "indexedTime"
     from token
     join policy_activation activation on activation.token_id = token.id and (
       activation.id = token.activation_id or activation.compiled_hash =
         (select value->>'hash' from chain_fact where scope = token.id and kind = 'policy'))
     join policy on policy.token_id = token.id and policy.version = activation.version
     where token.issuer_id = $1 and ($2::uuid is null or token.id = $2) and activation.generations <> '{}'
     order by token.symbol`,
    [issuerId, tokenId],
  );
  return rows.flatMap(({ body, generations, indexedTime, ...token }) => {
    const rule = body.rules?.find(({ module }) => module === 'holding-period');
    const id = rule?.id ?? rule?.module;
    const state = id === undefined ? undefined : generations[id];
    return id && state ? [{ ...token, kind: cellKind(id, state.generation), now: networkNow(indexedTime) }] : [];
  });
}

async function readLots(manager: EntityManager, book: LotBook, subjects: string[]): Promise<Map<string, Lot[]>> {
  const cells = new Map<string, Map<bigint, bigint>>();
  for (const { subject, key, value } of await readFacts(manager, book.tokenId, book.kind, subjects)) {
    cells.set(subject, (cells.get(subject) ?? new Map<bigint, bigint>()).set(BigInt(key), BigInt(value)));
  }
  return new Map([...cells].map(([subject, own]) => [subject, lotsOf(own, book.now)]));
}

/** An investor's unreleased lots under the token's active policy. */
export async function lotsOfInvestor(
  manager: EntityManager,
  token: { id: string; issuerId: string },
  investorId: string,
): Promise<Lot[]> {
  const book = (await lotBooks(manager, token.issuerId, token.id)).find(({ wanted }) => wanted);
  return (book && (await readLots(manager, book, [investorId])).get(investorId)) ?? [];
}

/** Which of these wallets have, as wallets of nobody, unreleased lots in a token of the issuer: once for each wallet. */
export async function walletsWithLots(
  manager: EntityManager,
  issuerId: string,
  addresses: string[],
): Promise<{ wallet: string; symbol: string }[]> {
  const found = new Map<string, string>();
  for (const book of addresses.length > 0 ? await lotBooks(manager, issuerId, null) : []) {
    const lots = await readLots(manager, book, addresses.map(subjectOfWallet));
    for (const wallet of addresses) if (lots.get(subjectOfWallet(wallet))?.length) found.set(wallet, book.symbol);
  }
  return [...found].map(([wallet, symbol]) => ({ wallet, symbol }));
}
