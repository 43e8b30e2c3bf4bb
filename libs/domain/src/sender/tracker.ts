import { type Block, bumpedFees, marketFees, RpcUnavailable, type Stretch } from '@gatehouse/chain';
import { formatUnits, Transaction } from 'ethers';
import type { EntityManager } from 'typeorm';
import type { NetworkSession } from '../networks';
import type { Call, Sender } from './sender';
import {
  newestAttempt,
  type OpenTransaction,
  openTransactions,
  recordDisplaced,
  recordReceipt,
  reopenTransactions,
} from './transaction-store';

const SHORTEST_RESEND_MS = 500;
const POLLS_BETWEEN_RESENDS = 5;
/** A node can count a nonce as used a moment before it serves the receipt. */
const LOOKUPS_BEFORE_DISPLACED = 3;
/** Enough for an empty transaction also on rollups, which charge gas for posting it. */
const EMPTY_TRANSACTION_GAS = 100_000n;

/** Sees every signed transaction to its end: a missing receipt is never a failure. */
export class Tracker {
  private readonly failedLookups = new Map<string, number>();
  private readonly troubles = new Map<string, string>();

  constructor(
    private readonly session: NetworkSession,
    private readonly sender: Sender,
  ) {}

  /** Why the oldest stuck transaction is stuck. */
  get trouble(): string | undefined {
    return [...this.troubles.values()][0];
  }

  /** Marks transactions as mined together with the logs that they made. */
  async onBlocks(manager: EntityManager, stretch: Stretch): Promise<void> {
    const blocks = [...stretch.blocks.values()];
    for (const sent of await openTransactions(manager, this.session.network.name)) {
      for (const { hash } of sent.attempts) {
        const block = blocks.find(({ transactions }) => transactions.includes(hash));
        if (!block) continue;
        const receipt = await this.session.client.receipt(hash);
        if (receipt?.blockHash !== block.hash) throw new RpcUnavailable(`The node has no receipt yet for ${hash}`);
        await recordReceipt(manager, sent, receipt);
      }
    }
  }

  async onReorg(manager: EntityManager, ancestor: number): Promise<void> {
    await reopenTransactions(manager, this.session.network.name, ancestor);
    this.sender.lastOffered.clear();
  }

  /** Looks after what has been in flight for a while, and tells whether anything is. `head` is indexed. */
  async tend(head: Block): Promise<boolean> {
    const { client, manager, network } = this.session;
    const open = await openTransactions(manager, network.name);
    this.forgetAllBut(open);
    const resendMs = Math.min(
      network.bumpAfterMs,
      Math.max(SHORTEST_RESEND_MS, POLLS_BETWEEN_RESENDS * network.pollMs),
    );
    const due = open.filter(({ id }) => Date.now() - (this.sender.lastOffered.get(id) ?? 0) >= resendMs);

    for (const account of new Set(due.map(({ sender }) => sender))) {
      const usedNonces = await client.nonce(account, head);
      const own = open.filter(({ sender }) => sender === account);
      for (const sent of own.filter((candidate) => due.includes(candidate))) {
        if (sent.nonce < usedNonces) await this.findOutcome(sent, head);
        else await this.push(sent, head);
      }
      if (account === this.session.operator) await this.fillGap(own, usedNonces, head);
    }
    return open.length > 0;
  }

  /** The nonce is used: by an attempt in a block whose header the indexer skipped, or by someone else. */
  private async findOutcome(sent: OpenTransaction, head: Block): Promise<void> {
    const { client, manager, logger } = this.session;
    this.sender.lastOffered.set(sent.id, Date.now());
    for (const { hash } of sent.attempts) {
      const receipt = await client.receipt(hash);
      if (!receipt || receipt.blockNumber > head.number) continue;
      if ((await client.block(receipt.blockNumber))?.hash !== receipt.blockHash) continue;
      return manager.transaction((transaction) => recordReceipt(transaction, sent, receipt));
    }
    const lookups = (this.failedLookups.get(sent.id) ?? 0) + 1;
    this.failedLookups.set(sent.id, lookups);
    if (lookups < LOOKUPS_BEFORE_DISPLACED) return;
    logger.warn({ nonce: sent.nonce }, "Someone else used a nonce of the operator's; its work is sent again");
    await manager.transaction((transaction) => recordDisplaced(transaction, sent, head.number));
  }

  private async push(sent: OpenTransaction, head: Block): Promise<void> {
    const { client, manager, network, operator } = this.session;
    const { signed, ageMs } = await newestAttempt(manager, sent.id);
    const offeredBefore = this.sender.lastOffered.has(sent.id);
    const outcome = await this.sender.offer(sent.id, signed);
    const overdue = offeredBefore && ageMs >= network.bumpAfterMs;
    this.troubles.delete(sent.id);

    if (sent.sender !== operator) {
      // The key has been rotated, so nothing can replace this one. Its work is sent again with the new key.
      if (overdue) await manager.transaction((transaction) => recordDisplaced(transaction, sent, head.number));
    } else if (outcome === 'no-funds') {
      this.troubles.set(sent.id, this.sender.outOfFunds(`cannot pay for nonce ${sent.nonce}`));
    } else if (outcome === 'unacceptable' || outcome === 'underpriced' || (overdue && outcome === 'accepted')) {
      const { to, data, gasLimit, maxFeePerGas, maxPriorityFeePerGas } = Transaction.from(signed);
      const previous = { maxFeePerGas: maxFeePerGas ?? 0n, maxPriorityFeePerGas: maxPriorityFeePerGas ?? 0n };
      const market = await marketFees(client, head, network.maxFeePerGas);
      // No pool holds an unacceptable transaction, so its stand-in need not outbid it.
      const fees = outcome === 'unacceptable' ? market : bumpedFees(previous, market, network.maxFeePerGas);
      if (!fees) {
        const ceiling = formatUnits(network.maxFeePerGas, 'gwei');
        this.troubles.set(
          sent.id,
          `Nonce ${sent.nonce} is not mined, and its fee is at the ceiling of ${ceiling} gwei`,
        );
        return;
      }
      const cancels = outcome === 'unacceptable' || sent.attempts[0]?.cancels === true;
      const call = cancels ? this.emptyCall() : { to: to ?? undefined, data, gas: gasLimit };
      await this.sender.replace(sent.id, call, sent.nonce, fees, cancels);
    }
  }

  /** Someone else's transaction held a nonce below ours and is gone, so nothing above it can be mined. */
  private async fillGap(own: OpenTransaction[], usedNonces: number, head: Block): Promise<void> {
    const { client, manager, network, operator } = this.session;
    let gap = usedNonces;
    while (own.some(({ nonce }) => nonce === gap)) gap++;
    const above = own.find(({ nonce }) => nonce > gap);
    if (!above) return;
    const stillHeld = (await client.nonce(operator, 'pending')) > gap;
    const outbidOnce =
      above.attempts.length > 1 || (await newestAttempt(manager, above.id)).ageMs >= network.bumpAfterMs;
    if (stillHeld && !outbidOnce) return;
    await this.sender.submit({ ...this.emptyCall(), registryId: null, taskIds: [], completes: true }, head, gap);
  }

  private emptyCall(): Call {
    return { to: this.session.operator, data: '0x', gas: EMPTY_TRANSACTION_GAS };
  }

  private forgetAllBut(open: OpenTransaction[]): void {
    for (const notes of [this.sender.lastOffered, this.failedLookups, this.troubles]) {
      for (const id of notes.keys()) if (!open.some((sent) => sent.id === id)) notes.delete(id);
    }
  }
}
