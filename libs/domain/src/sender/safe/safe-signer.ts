import { randomBytes } from 'node:crypto';
import { type Block, type ContractCall, type Log, probeCalls, type Stretch } from '@gatehouse/chain';
import { ZeroHash } from 'ethers';
import type { EntityManager } from 'typeorm';
import { sql } from '../../database';
import { MustWait, type NetworkSession } from '../../networks';
import { OWNER_KINDS, Priority } from '../../operations';
import { describeCall } from '../../signatures';
import type { Task } from '../../tasks';
import { storeHandedOver } from '../handed-over';
import type { Delivery, Proposals, Signer } from '../signer';
import { simulate } from '../simulate';
import { reopenTransactions } from '../transaction-store';
import { close, liveProposals, type Proposal, reopenProposals, withdraw } from './proposal-store';
import { bracketed, closingId, EXECUTED_TOPIC, guarded, hasRunCall, openingId, voiding } from './steps';

/** These only ever take rights away, so they undo nothing, however late they run. */
const HARMLESS_WHEN_LATE = ['block', 'pause'];

type Draft = Pick<Proposal, 'kind' | 'calls' | 'marker' | 'marked' | 'creates' | 'voidable'> & { changes: string[] };

/** The operator is a Safe. The worker holds no key: it offers files, and watches the chain for their effect. */
export class SafeSigner implements Signer, Proposals {
  readonly via = 'safe';
  readonly creation: { deployer: string };
  readonly proposals = this;
  private examinedAt?: string;
  private reorganised = true;
  private readonly newestTask = new Map<string, string>();

  constructor(
    private readonly session: NetworkSession,
    deployer: string,
  ) {
    this.creation = { deployer };
  }

  async makeWayFor(registryId: string, tasks: Task[]): Promise<boolean> {
    const { manager } = this.session;
    // Read before the plan is made, so that whatever the plan cannot have seen is newer.
    const [newest] = await sql<{ id: string }>(
      manager,
      `select coalesce(max(id), 0) as id from chain_task
       where registry_id = $1 and status = 'pending' and priority < ${Priority.ordinary}`,
      [registryId],
    );
    this.newestTask.set(registryId, newest?.id ?? '0');

    const urgent = tasks.filter(
      ({ priority, work }) => priority < Priority.ordinary && !OWNER_KINDS.includes(work.kind),
    );
    if (urgent.length === 0) return false;
    const outdated = await sql<{ id: string }>(
      manager,
      `select transaction_id as id from safe_proposal
       where registry_id = $1 and closed_block is null and voidable and kind <> all($3) and newest_task < $2`,
      [registryId, urgent.at(-1)?.id, [...HARMLESS_WHEN_LATE, 'deploy']],
    );
    const inTheWay = (await this.live()).filter(
      ({ id, withdrawn }) => !withdrawn && outdated.some((row) => row.id === id),
    );
    for (const proposal of inTheWay)
      await withdraw(manager, proposal, 'A block, pause, freeze or revocation came after it.');
    return inTheWay.length > 0;
  }

  async submit(delivery: Delivery, head: Block): Promise<void> {
    const { client, manager, operator } = this.session;
    if (!(await client.hasCode(operator, head))) throw new MustWait(`There is no Safe at ${operator}`);
    const { registryId, kind, to, data, creates = null } = delivery;
    const marker = randomBytes(16).toString('hex');
    const changes = await describeCall(manager, registryId, delivery);
    const draft = { kind, marker, creates, changes, calls: [{ to, data }], marked: null, voidable: false };
    if (creates !== null) return this.offer(delivery, draft);

    const [probed] = await probeCalls(client, [hasRunCall(to, marker)], head);
    // The indexer does not follow the anchor registry, and would not see its steps run.
    if (kind !== 'anchor' && probed?.success === true && probed.data === ZeroHash)
      return this.offer(delivery, { ...draft, calls: guarded(delivery, marker), marked: to, voidable: true });
    const registry = await this.registryAddress(registryId);
    return this.offer(delivery, { ...draft, calls: bracketed(delivery, marker, registry), marked: registry });
  }

  async offerVoiding(registryId: string, taskIds: string[]): Promise<void> {
    const draft = { kind: 'void', marker: '', marked: null, creates: null, voidable: false, calls: [], changes: [] };
    await this.offer({ registryId, taskIds, completes: false }, draft);
  }

  async onBlocks(manager: EntityManager, { logs }: Stretch): Promise<void> {
    const steps = logs.filter(({ topics }) => topics[0] === EXECUTED_TOPIC);
    if (steps.length === 0) return;
    const live = await this.live(manager);
    for (const last of steps) {
      const proposal = live.find(
        ({ marked, marker }) => last.address === marked && last.topics[1] === closingId(marker),
      );
      if (!proposal) continue;
      const first = steps.find(
        ({ address, topics, transactionHash, logIndex }) =>
          address === last.address &&
          topics[1] === openingId(proposal.marker) &&
          transactionHash === last.transactionHash &&
          logIndex < last.logIndex,
      );
      const own = first && (await this.ranAsOffered(proposal, last));
      await close(manager, proposal, {
        block: last.blockNumber,
        hash: last.transactionHash,
        logs: own ? { first: first.logIndex, last: last.logIndex } : undefined,
      });
    }
  }

  async onReorg(manager: EntityManager, ancestor: number): Promise<void> {
    await reopenProposals(manager, this.session.network.name, ancestor);
    await reopenTransactions(manager, this.session.network.name, ancestor);
    this.reorganised = true;
  }

  async tend(head: Block): Promise<boolean> {
    const { manager } = this.session;
    if (this.examinedAt !== head.hash) {
      for (const proposal of await this.live()) await this.examine(proposal, head);
      this.examinedAt = head.hash;
    }
    const live = await this.live();
    for (const proposal of live.filter(({ withdrawn }) => !withdrawn)) {
      const others = live.filter((other) => other !== proposal && other.registryId === proposal.registryId);
      if (proposal.kind === 'void' && !others.some(({ withdrawn }) => withdrawn)) {
        await manager.transaction((transaction) => close(transaction, proposal, { block: head.number }));
      } else if (proposal.unwanted) {
        await withdraw(manager, proposal, 'Its work was cancelled, or is planned anew.');
      } else if (this.reorganised && (await this.precedesLaterWork(proposal))) {
        await withdraw(manager, proposal, 'A reorg took it off the chain, and it could now run after later work.');
      }
    }
    this.reorganised = false;
    return false;
  }

  /** Finds the effects that no log told of, and the files that the chain would no longer take. */
  private async examine(proposal: Proposal, head: Block): Promise<void> {
    const { client, manager } = this.session;
    const { creates, marked, marker, calls, voidable, withdrawn } = proposal;
    const hasRun = marked
      ? /1$/.test(await client.call(hasRunCall(marked, marker), head))
      : creates !== null && (await client.hasCode(creates, head));
    if (hasRun) return manager.transaction((transaction) => close(transaction, proposal, { block: head.number }));

    const call = calls.at(-1);
    const { revert } = call && voidable && !withdrawn ? await simulate(this.session, call, head) : {};
    if (revert) await withdraw(manager, proposal, `The chain would now refuse it: ${revert.name}.`);
  }

  /** True only of a proposal that a reorg has reopened: otherwise later work waits for it, or has withdrawn it. */
  private async precedesLaterWork({ id, registryId, kind, voidable }: Proposal): Promise<boolean> {
    if (!voidable || HARMLESS_WHEN_LATE.includes(kind)) return false;
    const later = await sql(
      this.session.manager,
      `select from safe_proposal own, safe_proposal later
       where own.transaction_id = $2 and later.registry_id = $1 and later.transaction_id > $2 and not later.withdrawn
         and later.newest_task > own.newest_task limit 1`,
      [registryId, id],
    );
    return later.length > 0;
  }

  /** Signers can edit a batch. Whatever wraps it, the calldata of an untouched one is in the transaction, and once. */
  private async ranAsOffered({ calls, marker }: Proposal, { transactionHash }: Log): Promise<boolean> {
    const input = await this.session.client.calldataOf(transactionHash);
    const own = calls.slice(calls.findIndex(({ data }) => data.includes(marker)));
    return (
      own.every(({ data }) => input.includes(data.slice(2))) && input.split(openingId(marker).slice(2)).length === 2
    );
  }

  /** Every file first voids those at large. One of them may still run before it, so its tasks are then planned again. */
  private async offer(
    delivery: Pick<Delivery, 'registryId' | 'taskIds' | 'completes'> & Partial<Delivery>,
    draft: Draft,
  ): Promise<void> {
    const { registryId } = delivery;
    const atLarge = (await this.live()).filter((proposal) => proposal.withdrawn && proposal.registryId === registryId);
    const calls: ContractCall[] = [
      ...atLarge.flatMap(({ marked, marker }) => (marked ? [voiding({ marked, marker })] : [])),
      ...draft.calls,
    ];
    const changes = [...atLarge.map(({ id }) => `Void the withdrawn proposal ${id}`), ...draft.changes];
    const completes = delivery.completes && atLarge.length === 0;
    await storeHandedOver(this.session, this.via, { ...delivery, completes }, async (manager, id) => {
      const { kind, marker, marked, creates, voidable } = draft;
      const newestTask = this.newestTask.get(registryId) ?? '0';
      await sql(
        manager,
        `insert into safe_proposal (transaction_id, registry_id, kind, calls, changes, marker, marked, creates, voidable, newest_task)
         values ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)`,
        [
          id,
          registryId,
          kind,
          JSON.stringify(calls),
          JSON.stringify(changes),
          marker,
          marked,
          creates,
          voidable,
          newestTask,
        ],
      );
      await delivery.onSigned?.(manager);
    });
  }

  private async registryAddress(registryId: string): Promise<string> {
    const [registry] = await sql<{ address: string }>(
      this.session.manager,
      'select address from registry where id = $1 and address is not null',
      [registryId],
    );
    if (!registry) throw new MustWait("A Safe's call to an outside contract needs the issuer's registry");
    return registry.address;
  }

  private live(manager: EntityManager = this.session.manager): Promise<Proposal[]> {
    return liveProposals(manager, this.session.network.name, this.session.operator);
  }
}
