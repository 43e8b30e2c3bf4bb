import { type Block, broadcast, type BroadcastOutcome, type Fees, marketFees } from '@gatehouse/chain';
import { formatEther, type Signer } from 'ethers';
import type { EntityManager } from 'typeorm';
import { MustWait, type NetworkSession } from '../networks';
import { submitTasks } from '../tasks';
import { insertAttempt, insertTransaction, nextStoredNonce } from './transaction-store';

export interface Call {
  /** Left out to create a contract. */
  to?: string;
  data: string;
  gas: bigint;
}

export interface Submission extends Call {
  registryId: string | null;
  taskIds: string[];
  completes: boolean;
  /** Runs in the database transaction that stores the signed bytes. */
  onSigned?: (manager: EntityManager, sent: { id: string; nonce: number }) => Promise<void>;
}

/** Signs, stores, and only then broadcasts: whatever reaches the network is already in the database. */
export class Sender {
  /** When each transaction in flight was last offered to a node, by this worker. */
  readonly lastOffered = new Map<string, number>();

  constructor(
    private readonly session: NetworkSession,
    private readonly signer: Pick<Signer, 'signTransaction'>,
  ) {}

  /** `atNonce` fills a gap; otherwise the transaction takes the next nonce. */
  async submit(submission: Submission, head: Block, atNonce?: number): Promise<void> {
    const { client, manager, network, operator, logger } = this.session;
    const [fees, balance, nodeNonce, storedNonce] = await Promise.all([
      marketFees(client, head, network.maxFeePerGas),
      client.balance(operator),
      client.nonce(operator, 'pending'),
      nextStoredNonce(manager, network.name, operator),
    ]);
    // Unsigned work can still be overtaken by a block, or refused; signed work cannot. So it waits here.
    const cost = submission.gas * fees.maxFeePerGas;
    if (balance < cost)
      throw new MustWait(this.outOfFunds(`has ${formatEther(balance)}, and needs ${formatEther(cost)}`));

    const nonce = atNonce ?? Math.max(nodeNonce, storedNonce);
    const signed = await this.sign(submission, nonce, fees);
    const id = await manager.transaction(async (transaction) => {
      const { registryId, completes, taskIds, onSigned } = submission;
      const row = { network: network.name, sender: operator, nonce, registryId, completes };
      const transactionId = await insertTransaction(transaction, row);
      await insertAttempt(transaction, transactionId, signed, false);
      await submitTasks(transaction, taskIds, transactionId);
      await onSigned?.(transaction, { id: transactionId, nonce });
      return transactionId;
    });
    const outcome = await this.offer(id, signed);
    logger.debug({ nonce, outcome, tasks: submission.taskIds.length }, 'Sent a transaction');
  }

  /** Signs another transaction for the same nonce. With `cancels`, it does nothing but use that nonce up. */
  async replace(id: string, call: Call, nonce: number, fees: Fees, cancels: boolean): Promise<BroadcastOutcome> {
    const signed = await this.sign(call, nonce, fees);
    await insertAttempt(this.session.manager, id, signed, cancels);
    return this.offer(id, signed);
  }

  async offer(id: string, signed: string): Promise<BroadcastOutcome> {
    const { outcome, message } = await broadcast(this.session.client, signed);
    this.lastOffered.set(id, Date.now());
    if (outcome !== 'accepted') this.session.logger.info({ transaction: id, outcome, answer: message }, 'Not accepted');
    return outcome;
  }

  outOfFunds(detail: string): string {
    return `The operator ${this.session.operator} is out of gas money: it ${detail}`;
  }

  private sign({ to, data, gas }: Call, nonce: number, fees: Fees): Promise<string> {
    const chainId = this.session.network.chainId;
    return this.signer.signTransaction({ type: 2, chainId, nonce, to, data, gasLimit: gas, ...fees });
  }
}
