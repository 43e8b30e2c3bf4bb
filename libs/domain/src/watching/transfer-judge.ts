import { type Block, RpcUnavailable } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { messageOf } from '../common';
import { sql } from '../database';
import { applyFacts, type LedgerChanges } from '../indexer';
import type { NetworkSession } from '../networks';
import type { Activations } from '../policies';
import { rebuildingSql } from '../sync';
import { SUPPLY_SQL, tokenById, type TokenRef } from '../tokens';
import { announceRefusals, retractRefusals, storeRefusals } from '../violations';
import { Arrivals } from './arrivals';
import { judgeBlock, type LoggedMove, type PastBlock } from './judge-block';
import type { LaterGains } from './past-state';

declare module '../ledger' {
  interface FactValues {
    /** Subject: "". The last block of a watched token that has been judged. */
    'watching.judged': number;
  }
}

/** The network's loop waits for this. */
const TURN_MS = 300;

interface Due {
  id: string;
  supply: string;
  /** Null while no activation judges. */
  after: number | null;
}

const DUE = `
  select id, ${SUPPLY_SQL} as supply,
    (select greatest(min(from_block) - 1, (select value::bigint from chain_fact where scope = token.id and kind = 'watching.judged'))::float8
     from policy_activation where token_id = token.id having min(from_block) is not null) as after
  from token where network = $1 and unjudged and not ${rebuildingSql('token')}`;

const NEXT_BLOCK = `
  select kind, sender, receiver, amount, block_number::float8 as block, log_index as "logIndex", time::float8,
    transaction_hash as "transactionHash"
  from transfer where token_id = $1
    and block_number = (select min(block_number) from transfer where token_id = $1 and block_number > $2)
  order by log_index`;

/** Mints and burns count under the empty address. */
const LATER_GAINS = `
  select coalesce(leg.wallet, '') as wallet, sum(leg.gain)::text as gain
  from transfer, lateral (values (receiver::text, amount::numeric), (sender, -amount)) as leg (wallet, gain)
  where token_id = $1 and block_number > $2 group by 1`;

/** Judges the transfers of a network's watched tokens, block by block, once they are in the ledger. */
export class TransferJudge {
  private mayBeUnannounced = true;
  private readonly arrivals = new Arrivals();
  private readonly troubles = new Map<string, string>();

  constructor(
    private readonly session: NetworkSession,
    private readonly activations: Activations,
  ) {}

  onHead(head: Block, askedAt: number): void {
    this.arrivals.note(head.number, askedAt, Date.now());
  }

  /** In the ledger's own transaction, so that a token is never in sync with a transfer unjudged. */
  async onBlocks(manager: EntityManager, { transfers }: LedgerChanges): Promise<void> {
    if (transfers.length === 0) return;
    await sql(manager, `update token set unjudged = true where id = any($1) and standard = 'erc20' and not unjudged`, [
      [...new Set(transfers.map(({ tokenId }) => tokenId))],
    ]);
  }

  async onReorg(manager: EntityManager, ancestor: number): Promise<void> {
    const { name } = this.session.network;
    this.arrivals.forgetAfter(ancestor);
    await retractRefusals(manager, name, ancestor);
    await sql(
      manager,
      `update policy_activation set from_block = $2 + 1 from token
       where token.id = token_id and network = $1 and standard = 'erc20' and policy_activation.from_block > $2 + 1`,
      [name, ancestor],
    );
  }

  /** Tells whether there is more to judge. */
  async tend(head: Block): Promise<boolean> {
    const { manager, network } = this.session;
    let more = false;
    for (const due of await sql<Due>(manager, DUE, [network.name])) more = (await this.takeTurn(due)) || more;
    if (this.mayBeUnannounced) {
      this.mayBeUnannounced = await announceRefusals(manager, network.name, head.number - network.confirmations + 1);
    }
    return more;
  }

  /** A token that cannot be judged now, as when a module has gone, stays out of sync and holds up no other. */
  private async takeTurn(due: Due): Promise<boolean> {
    const { manager, logger } = this.session;
    try {
      const more =
        due.after !== null && (await this.judgeAfter(await tokenById(manager, due.id), due.after, BigInt(due.supply)));
      if (!more) await sql(manager, 'update token set unjudged = false where id = $1', [due.id]);
      this.troubles.delete(due.id);
      return more;
    } catch (error) {
      if (error instanceof RpcUnavailable) throw error;
      if (this.troubles.get(due.id) !== messageOf(error))
        logger.error({ err: error, tokenId: due.id }, 'Transfers were not judged');
      this.troubles.set(due.id, messageOf(error));
      return false;
    }
  }

  private async judgeAfter(token: TokenRef, start: number, supplyNow: bigint): Promise<boolean> {
    const { manager } = this.session;
    const gains = await sql<{ wallet: string; gain: string }>(manager, LATER_GAINS, [token.id, start]);
    const later: LaterGains = new Map(gains.map(({ wallet, gain }) => [wallet, BigInt(gain)]));
    const until = Date.now() + TURN_MS;
    for (let after = start; Date.now() < until;) {
      const [first, ...others] = await sql<LoggedMove>(manager, NEXT_BLOCK, [token.id, after]);
      if (!first) return false;
      const supply = supplyNow + (later.get('') ?? 0n);
      const factsAt = this.arrivals.momentOf(first.block, first.time);
      await this.judge({ token, moves: [first, ...others], factsAt, supply, later });
      for (const { sender, receiver, amount } of [first, ...others]) {
        later.set(sender ?? '', (later.get(sender ?? '') ?? 0n) + BigInt(amount));
        later.set(receiver ?? '', (later.get(receiver ?? '') ?? 0n) - BigInt(amount));
      }
      after = first.block;
    }
    return true;
  }

  private async judge(past: Omit<PastBlock, 'activation'>): Promise<void> {
    const { manager, network } = this.session;
    const [{ block }, scope] = [past.moves[0], past.token.id];
    const [inForce] = await sql<{ id: string }>(
      manager,
      'select id from policy_activation where token_id = $1 and from_block <= $2 order by id desc limit 1',
      [scope, block],
    );
    if (!inForce) throw new Error('No policy was in force for a block that is due.');
    const activation = await this.activations.load(manager, inForce.id);
    const { refused, cells } = await judgeBlock(this.session, { ...past, activation });
    const log = { blockNumber: block, transactionHash: '' };
    await manager.transaction(async (transaction) => {
      await storeRefusals(transaction, scope, activation.version, refused);
      await applyFacts(transaction, network.name, [
        ...cells,
        { scope, kind: 'watching.judged', subject: '', key: '0', value: block, log },
      ]);
    });
    this.mayBeUnannounced ||= refused.length > 0;
  }
}
