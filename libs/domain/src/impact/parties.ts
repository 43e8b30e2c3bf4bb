import type { Approval, Facts, InvestorState, WalletState } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { readApprovals, type WalletPair } from '../approvals';
import { sql } from '../database';
import { readHolderTerms } from '../holders';
import { readLockups } from '../lockups';
import { type KeyedHolder, readHolderPages } from '../standing';
import { factsSql, openTasksSql, type TokenRef } from '../tokens';

const ROWS_PER_READ = 2000;

/** The wallets that were party to a move, and hold nothing today. */
const FORMER_WALLETS = `
  select wallet, 0 as amount from (
    select party as wallet from transfer, lateral (values (sender), (receiver)) as parties (party)
    where token_id = $1 and party is not null
    except select wallet from balance where token_id = $1) former`;

function* chunksOf<Item>(items: Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += ROWS_PER_READ) yield items.slice(start, start + ROWS_PER_READ);
}

/** Everyone in a token's history, with the facts and terms of today, as they were before its first move: empty. */
export class Parties {
  private readonly investors = new Map<string, InvestorState>();
  private readonly facts = new Map<string, Facts>();

  constructor(private readonly wallets: Map<string, WalletState>) {}

  /** Takes over the holder's objects. A block is the same under every version, so it is left out. */
  add({ investorId, investor: own, wallets }: KeyedHolder): void {
    const investor = (investorId !== null && this.investors.get(investorId)) || own;
    if (investorId !== null) this.investors.set(investorId, investor);
    investor.holding = 0n;
    investor.facts &&= this.shared(investor.facts);
    for (const wallet of wallets) {
      wallet.investor = investor;
      wallet.balance = 0n;
      wallet.blocked = false;
      this.wallets.set(wallet.address, wallet);
    }
  }

  /** Call it once today's holders are added. */
  async complete(manager: EntityManager, token: TokenRef): Promise<void> {
    for await (const page of readHolderPages(manager, token, FORMER_WALLETS)) for (const it of page) this.add(it);

    const dated = 'select investor_id::text as id from holder_terms where token_id = $1';
    for (const ids of await this.among(manager, token, dated)) {
      for (const [id, { canSendAfter, canReceiveAfter }] of await readHolderTerms(manager, token, ids)) {
        Object.assign(this.investors.get(id) ?? {}, { canSendAfter, canReceiveAfter });
      }
    }
    const locked = `select subject as id from token, ${factsSql('lockup')} and token.id = $1
      union select subject from token, ${openTasksSql('lockup')} and token.id = $1`;
    for (const ids of await this.among(manager, token, locked)) {
      for (const [id, lockups] of await readLockups(manager, token, ids)) {
        // The replay strikes them again, at each burn and forced transfer.
        Object.assign(this.investors.get(id) ?? {}, { lockups: lockups.map((it) => ({ ...it, struck: 0n })) });
      }
    }
  }

  /** Many investors have the same facts, and one object for all of them spares the garbage collector. */
  private shared(facts: Facts): Facts {
    if (facts.claims.length > 0) return facts;
    const key = `${facts.country} ${facts.accredited} ${facts.kycLevel} ${facts.kycExpiresAt} ${facts.lists.join(' ')}`;
    const known = this.facts.get(key);
    if (!known) this.facts.set(key, facts);
    return known ?? facts;
  }

  private async among(manager: EntityManager, token: TokenRef, statement: string): Promise<Iterable<string[]>> {
    const rows = await sql<{ id: string }>(manager, statement, [token.id]);
    return chunksOf(rows.map(({ id }) => id).filter((id) => this.investors.has(id)));
  }
}

export async function readAllApprovals(manager: EntityManager, token: TokenRef): Promise<Approval[]> {
  const pairs = await sql<WalletPair>(
    manager,
    `select subject as "from", value ->> 'to' as "to" from token, ${factsSql('approval')} and token.id = $1
     union select subject, payload ->> 'to' from token, ${openTasksSql('approval')} and token.id = $1`,
    [token.id],
  );
  const approvals: Approval[] = [];
  for (const chunk of chunksOf(pairs)) {
    approvals.push(...(await readApprovals(manager, token, chunk)).flatMap((approval) => approval ?? []));
  }
  return approvals;
}
