import type { Block } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { type AuditRecord, writeAudit } from '../audit';
import { workerActor } from '../common';
import { sql } from '../database';
import { MOST_EVENTS_OF_A_TYPE } from '../events';
import type { AppliedFact } from '../indexer';
import type { NetworkSession } from '../networks';
import { rebuildingSql } from '../sync';
import { entryOn, type Offering, offeringById, OFFERINGS, selectOfferings } from './offering';
import { lastKeyOf, TRADE_KINDS, type TradeKind, type TradeRow, tradeViews } from './trades';

const ACTIONS: Record<TradeKind, string> = {
  'offering.purchase': 'offering.purchased',
  'offering.redemption': 'offering.redeemed',
  'offering.deposit': 'offering.deposited',
  'offering.withdrawal': 'offering.withdrawn',
};

const OFFERINGS_PER_ROUND = 10;

const UNANNOUNCED = `chain_fact where scope = offering.token_id and chain_fact.kind = any($1)
  and subject = offering.address and key > announced_through`;

function audit(manager: EntityManager, offering: Offering, entries: [string, object][]): Promise<void> {
  const { issuerId } = offering.token;
  const records = entries.map(([name, more]): AuditRecord => {
    const [action, subject, details] = entryOn(offering, name, more);
    return { action, subject, details };
  });
  return writeAudit(manager, { issuerId, actor: workerActor(issuerId) }, records);
}

/** Audits each trade once its block is confirmed, which also tells webhooks. The cursor commits with the entries. */
export class Announcer {
  /** While it is false, the database is not asked. */
  private mayHaveNews = true;

  constructor(private readonly session: NetworkSession) {}

  notice(facts: AppliedFact[]): void {
    this.mayHaveNews ||= facts.some(({ kind }) => kind in ACTIONS);
  }

  /** Tells whether there may be more to do at once. */
  async announce(head: Block): Promise<boolean> {
    if (!this.mayHaveNews) return false;
    const { manager, network } = this.session;
    const finalKey = lastKeyOf(head.number - network.confirmations + 1);
    const waiting = await sql<{ id: string; isDue: boolean }>(
      manager,
      `select offering.id, exists (select from ${UNANNOUNCED} and key <= $3) and not ${rebuildingSql('token')} as "isDue"
       from ${OFFERINGS} where network = $2 and (exists (select from ${UNANNOUNCED}) or ${rebuildingSql('token')})`,
      [TRADE_KINDS, network.name, finalKey.toString()],
    );
    this.mayHaveNews = waiting.length > 0;
    const due = waiting.filter(({ isDue }) => isDue).slice(0, OFFERINGS_PER_ROUND);
    let announced = false;
    for (const { id } of due) {
      announced = (await manager.transaction((inner) => this.announceSome(inner, id, finalKey))) || announced;
    }
    return announced;
  }

  /** A reorg deeper than the confirmations has taken away trades that were told of. Those mined again are told again. */
  async retract(manager: EntityManager, ancestor: number): Promise<void> {
    const lastKey = lastKeyOf(ancestor).toString();
    const overtaken = await selectOfferings(manager, 'network = $1 and announced_through > $2', [
      this.session.network.name,
      lastKey,
    ]);
    for (const offering of overtaken) {
      await sql(manager, 'update offering set announced_through = $2 where id = $1', [offering.id, lastKey]);
      await audit(manager, offering, [['offering.reorganised', { fromBlock: ancestor + 1 }]]);
    }
  }

  private async announceSome(manager: EntityManager, id: string, finalKey: bigint): Promise<boolean> {
    // The network's loop must not wait for a request that is changing the offering.
    const locked = await sql(manager, 'select from offering where id = $1 for no key update skip locked', [id]);
    if (locked.length === 0) return false;
    const rows = await sql<TradeRow>(
      manager,
      `select chain_fact.kind, key, value from offering, ${UNANNOUNCED} and offering.id = $2 and key <= $3
       order by key limit ${MOST_EVENTS_OF_A_TYPE}`,
      [TRADE_KINDS, id, finalKey.toString()],
    );
    const offering = await offeringById(manager, id);
    const views = await tradeViews(manager, offering, rows);
    await audit(
      manager,
      offering,
      rows.map(({ kind }, index) => [ACTIONS[kind], views[index] ?? {}]),
    );
    await sql(manager, 'update offering set announced_through = coalesce($2, announced_through) where id = $1', [
      id,
      rows.at(-1)?.key ?? null,
    ]);
    return true;
  }
}
