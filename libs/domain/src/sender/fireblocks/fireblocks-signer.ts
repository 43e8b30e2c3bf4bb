import {
  type Block,
  describeEnding,
  type FireblocksClient,
  FireblocksFault,
  type FireblocksTransaction,
  type Receipt,
  RpcUnavailable,
  type Stretch,
} from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../../database';
import { MustWait, type NetworkSession } from '../../networks';
import { giveUp, storeHandedOver } from '../handed-over';
import type { Delivery, Signer } from '../signer';
import { recordReceipt, reopenTransactions } from '../transaction-store';
import { noteHash, type OpenRequest, openRequests } from './request-store';

const REFUSED = ['REJECTED', 'BLOCKED', 'CANCELLED'];
const ENDED = [...REFUSED, 'FAILED', 'COMPLETED'];
/** People or outside services decide these, so they can last, and can still be cancelled. */
const HELD = /^PENDING_(AUTHORIZATION|SIGNATURE|AML_SCREENING|3RD_PARTY_MANUAL_APPROVAL)$/;
const POLLS_OF_REST_AFTER_FAULT = 5;

/** Fireblocks signs, prices and broadcasts. What counts as mined is still decided by the network's own receipts. */
export class FireblocksSigner implements Signer {
  readonly via = 'fireblocks';
  readonly creation: { deployer: string };
  trouble?: string;
  private addressChecked = false;
  private nextPollAt = 0;
  /** Since when each request has been at its end in Fireblocks without a receipt. */
  private readonly endedAt = new Map<string, number>();
  /** Work that must not fail is tried again after a rest. By lane and kind. */
  private readonly rests = new Map<string, { until: number; cause: string }>();

  constructor(
    private readonly session: NetworkSession,
    private readonly fireblocks: FireblocksClient,
    deployer: string,
  ) {
    this.creation = { deployer };
  }

  /** Only stores the request: `tend` makes it, in the same way the first time and after any fault or restart. */
  async submit(delivery: Delivery): Promise<void> {
    const { registryId, kind, to, data, gas } = delivery;
    const rest = this.rests.get(`${registryId} ${kind}`);
    if (rest && Date.now() < rest.until) throw new MustWait(rest.cause);
    if (!this.addressChecked) throw new MustWait(this.trouble ?? 'Fireblocks has not answered yet');
    await storeHandedOver(this.session, this.via, delivery, async (manager, id) => {
      await sql(
        manager,
        'insert into fireblocks_request (transaction_id, kind, target, data, gas) values ($1, $2, $3, $4, $5)',
        [id, kind, to, data, gas.toString()],
      );
      await delivery.onSigned(manager);
    });
    if (this.trouble === undefined) this.nextPollAt = 0;
  }

  async tend(head: Block): Promise<boolean> {
    const { manager, network } = this.session;
    if (Date.now() < this.nextPollAt) return false;
    let fault = await faultOf(() => this.checkAddress());
    for (const request of fault ? [] : await openRequests(manager, network.name)) {
      fault = (await faultOf(() => this.follow(request, head))) ?? fault;
      // Each further request would wait for its own timeout.
      if (fault && fault.status === undefined) break;
    }
    this.trouble = fault?.message;
    this.nextPollAt = Date.now() + network.pollMs * (fault ? POLLS_OF_REST_AFTER_FAULT : 1);
    return false;
  }

  /** A transaction can be mined before Fireblocks tells its hash, and its logs must not pass for drift meanwhile. */
  async onBlocks(manager: EntityManager, { logs }: Stretch): Promise<void> {
    if (logs.length === 0) return;
    for (const request of await openRequests(manager, this.session.network.name)) {
      const candidates = logs.filter(({ address }) => address === request.to);
      for (const [hash, blockHash] of new Map(candidates.map((log) => [log.transactionHash, log.blockHash]))) {
        if (!(await this.carries(hash, request))) continue;
        const receipt = await this.session.client.receipt(hash);
        if (receipt?.blockHash !== blockHash) throw new RpcUnavailable(`The node has no receipt yet for ${hash}`);
        await this.record(manager, request, receipt);
        break;
      }
    }
  }

  onReorg(manager: EntityManager, ancestor: number): Promise<void> {
    return reopenTransactions(manager, this.session.network.name, ancestor);
  }

  /** Contracts are deployed in the operator's name, so a wrong address would give them to a stranger. */
  private async checkAddress(): Promise<void> {
    if (this.addressChecked) return;
    const { operator } = this.session;
    const addresses = await this.fireblocks.addresses();
    this.addressChecked = addresses.some((address) => address.toLowerCase() === operator.toLowerCase());
    if (!this.addressChecked)
      throw new FireblocksFault(`${operator} is not the address of the Fireblocks vault account`);
  }

  private async follow(request: OpenRequest, head: Block): Promise<void> {
    const { manager } = this.session;
    const found = await this.fireblocks.find(request.externalId);
    if (!found) return this.fireblocks.create(request.externalId, request, `Gatehouse: ${request.kind}`);

    const hash = found.txHash?.toLowerCase() ?? '';
    if (/^0x[0-9a-f]{64}$/.test(hash)) await noteHash(manager, request, hash);
    const receipt = await this.receiptOf(request);
    if (receipt) {
      if (receipt.blockNumber > head.number) return;
      return manager.transaction((transaction) => this.record(transaction, request, receipt));
    }
    if (ENDED.includes(found.status)) return this.end(request, found);
    if (!request.inTheWay || !HELD.test(found.status)) return;
    await sql(manager, 'update fireblocks_request set recalled = true where transaction_id = $1', [request.id]);
    await this.fireblocks.cancel(found.id);
  }

  /** Of any hash that the request has had, if that transaction is on the chain and makes the very call. */
  private async receiptOf(request: OpenRequest): Promise<Receipt | undefined> {
    const { client } = this.session;
    for (const { hash } of request.attempts) {
      const receipt = await client.receipt(hash);
      if (!receipt || (await client.block(receipt.blockNumber))?.hash !== receipt.blockHash) continue;
      if (await this.carries(hash, request)) return receipt;
    }
    return undefined;
  }

  private async carries(hash: string, { to, data }: OpenRequest): Promise<boolean> {
    const sent = await this.session.client.transaction(hash);
    return sent.from === this.session.operator && sent.to === to && sent.input === data;
  }

  private async record(manager: EntityManager, request: OpenRequest, receipt: Receipt): Promise<void> {
    await noteHash(manager, request, receipt.transactionHash);
    await recordReceipt(manager, request, receipt);
    this.endedAt.delete(request.id);
    // It may have been mined after the work that it was in the way of.
    if (request.inTheWay || request.recalled)
      await sql(manager, 'update registry set compared_at = null where id = $1', [request.registryId]);
  }

  /** Fireblocks is done with it, and the chain does not have it. */
  private async end(request: OpenRequest, found: FireblocksTransaction): Promise<void> {
    const { manager, network } = this.session;
    // What was broadcast may be with a node that ours lags behind.
    if (request.attempts.length > 0 || found.status === 'COMPLETED') {
      const since = this.endedAt.get(request.id) ?? Date.now();
      this.endedAt.set(request.id, since);
      if (Date.now() - since < network.bumpAfterMs) return;
      this.endedAt.delete(request.id);
      return manager.transaction((transaction) => giveUp(transaction, request.id));
    }

    const message = `Fireblocks ended the transaction as ${describeEnding(found)}`;
    const failure = found.status === 'FAILED' ? (found.subStatus ?? '') : '';
    const reverted = failure === 'SMART_CONTRACT_EXECUTION_FAILED';
    const madeWay = request.recalled && found.status === 'CANCELLED';
    // Without its contracts, nothing that was accepted for a token could ever end.
    const mustWait = request.kind === 'deploy' || /INSUFFICIENT_FUNDS|DROPPED|TIMEOUT|INTERNAL_ERROR/.test(failure);
    if (mustWait) {
      const rest = { until: Date.now() + network.bumpAfterMs, cause: `${message}. It will be asked again` };
      this.rests.set(`${request.registryId} ${request.kind}`, rest);
    }
    await manager.transaction(async (transaction) => {
      if (!(reverted || madeWay || mustWait)) {
        await sql(
          transaction,
          `update chain_task set refusal = $2 where transaction_id = $1 and status = 'submitted'`,
          [request.id, JSON.stringify({ code: 'signer-refused', message: `${message}.` })],
        );
      }
      await giveUp(transaction, request.id, reverted);
    });
  }
}

/** Fireblocks being out of reach must not stop the indexer. */
async function faultOf(attempt: () => Promise<void>): Promise<FireblocksFault | undefined> {
  try {
    await attempt();
    return undefined;
  } catch (error) {
    if (error instanceof FireblocksFault) return error;
    throw error;
  }
}
