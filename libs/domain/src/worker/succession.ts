import type { Block } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { writeAudit } from '../audit';
import { Change } from '../changes';
import { workerActor } from '../common';
import { sql } from '../database';
import type { ChainObserver } from '../indexer';
import type { NetworkSession } from '../networks';
import type { ChainWork } from '../operations';
import { isReadyFor, readControl, supersedeRoleWork, trust } from '../registries';
import { giveUpInherited, type Signer } from '../sender';

const LOOK_EVERY_MS = 500;

interface Registry {
  id: string;
  issuerId: string;
  successor: string | null;
  /** Work on who controls it is under way, or failed too recently to try again. */
  busy: boolean;
}

/** Sees a network from one operator to the next: prepares each registry ahead, and retires the old one afterwards. */
export class Succession implements ChainObserver {
  private nextLookAt = 0;
  private mayHaveInherited = true;

  constructor(
    private readonly session: NetworkSession,
    private readonly via: Signer['via'],
  ) {}

  onBlocks(): Promise<void> {
    return Promise.resolve();
  }

  /** A reorg can reopen an earlier signer's transactions. */
  onReorg(): Promise<void> {
    this.mayHaveInherited = true;
    return Promise.resolve();
  }

  /** `head` is indexed. */
  async tend(head: Block): Promise<void> {
    const { manager, network, operator } = this.session;
    if (this.mayHaveInherited) await giveUpInherited(this.session, this.via);
    this.mayHaveInherited = false;
    if (Date.now() < this.nextLookAt) return;

    const [state] = await sql<{ known: string | null; next: string | null }>(
      manager,
      'select known_operator as known, next_operator as next from network where name = $1',
      [network.name],
    );
    if (!state) return;
    if (state.known === operator) await this.prepare(state.next);
    else
      await manager.transaction((transaction) => this.arrive(transaction, state.known, state.next === operator, head));
    this.nextLookAt = Date.now() + LOOK_EVERY_MS;
  }

  /** Without an announcement nothing is taken from the old operator here: the wrong key may have been configured. */
  private async arrive(
    manager: EntityManager,
    previous: string | null,
    announced: boolean,
    head: Block,
  ): Promise<void> {
    const { network, operator } = this.session;
    await sql(
      manager,
      'update network set known_operator = $2, next_operator = nullif(next_operator, $2::address) where name = $1',
      [network.name, operator],
    );
    if (previous === null) return;
    const details = { network: network.name, previous, operator, announced };
    await writeAudit(manager, { issuerId: null, actor: { id: 'worker', name: 'worker' } }, [
      { action: 'operator.changed', subject: `network:${network.name}`, details },
    ]);
    await this.forgetUnfinishedContracts(manager, head);
    await sql(
      manager,
      `with operating as (delete from trusted_role using registry
         where registry.id = registry_id and network = $1 and account = $2 and role <> '0x' || repeat('0', 64))
       update registry set compared_at = null, successor = nullif(successor, $2::address) where network = $1`,
      [network.name, operator],
    );
    if (!announced) return;

    for (const registry of await this.registries(manager)) {
      const { roles } = await readControl(manager, registry.id);
      // An issuer that handed ownership to the operator's own Safe keeps it there.
      const handedTo = await sql(
        manager,
        `select from chain_task where registry_id = $1 and kind = 'owner' and subject = $2 and status <> 'failed' limit 1`,
        [registry.id, previous],
      );
      await trust(manager, registry.id, previous, roles.get(previous) ?? []);
      const work = { kind: 'retire' as const, wallet: previous, ownsAsOperator: handedTo.length === 0 };
      await queue(manager, registry, 'operator.retired', work);
    }
  }

  /**
   * The new operator deploys through its own factory, and so at other addresses. What the old one had only begun must
   * not feed the ledger beside that. A rule's state that exists stays where it is.
   */
  private async forgetUnfinishedContracts(manager: EntityManager, head: Block): Promise<void> {
    const { client, network } = this.session;
    await sql(
      manager,
      `with unfinished as (
         delete from watched_contract where network = $1 and role in ('registry', 'token', 'terms', 'manager') and scope in (
           select id from registry where address is null union all select id from token where address is null)
         returning scope),
       -- What an attached token's own logs said stays true.
       own as (table unfinished except select id from token where network = $1 and standard is not null),
       undo as (delete from chain_fact_undo where scope in (table own))
       delete from chain_fact where scope in (table own)`,
      [network.name],
    );
    const rules = await sql<{ address: string }>(
      manager,
      `select address from watched_contract where network = $1 and role = 'rule'
         and scope in (select token_id from chain_task where kind = 'policy' and status in ('pending', 'submitted'))`,
      [network.name],
    );
    for (const { address } of rules) {
      if (await client.hasCode(address, head)) continue;
      await sql(manager, 'delete from watched_contract where network = $1 and address = $2', [network.name, address]);
    }
  }

  private async prepare(next: string | null): Promise<void> {
    const { manager, operator } = this.session;
    for (const registry of await this.registries(manager, next === null)) {
      const { id, successor, busy } = registry;
      const calledOff = successor !== null && successor !== next;
      if (!calledOff && (next === null || busy || isReadyFor(await readControl(manager, id), operator, next))) continue;
      await manager.transaction(async (transaction) => {
        await sql(transaction, 'update registry set successor = $2 where id = $1', [id, calledOff ? null : next]);
        if (calledOff) {
          await supersedeRoleWork(transaction, id, successor, null);
          await queue(transaction, registry, 'operator.retired', {
            kind: 'retire',
            wallet: successor,
            ownsAsOperator: false,
          });
        } else if (next !== null)
          await queue(transaction, registry, 'operator.announced', { kind: 'successor', wallet: next });
      });
    }
  }

  private registries(manager: EntityManager, preparedOnly = false): Promise<Registry[]> {
    return sql<Registry>(
      manager,
      `select id, issuer_id as "issuerId", successor,
         exists (select from chain_task where registry_id = registry.id and status in ('pending', 'submitted')
           and (kind in ('successor', 'retire') or kind = 'owner' and successor is not null))
         or successor is not null and exists (select from operation
           where issuer_id = registry.issuer_id and action = 'operator.announced' and status = 'failed'
             and updated_at > now() - interval '10 minutes') as busy
       from registry where network = $1 and address is not null and (successor is not null or not $2)`,
      [this.session.network.name, preparedOnly],
    );
  }
}

async function queue(
  manager: EntityManager,
  { id, issuerId }: Registry,
  action: string,
  work: ChainWork & { wallet: string },
): Promise<void> {
  const change = new Change(manager, workerActor(issuerId));
  change.audit(action, `account:${work.wallet}`);
  await change.enqueue([work], id);
  await change.finish();
}
