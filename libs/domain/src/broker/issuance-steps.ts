import { Injectable } from '@nestjs/common';
import { parseAmount, type Reason } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { type Change, Changes } from '../changes';
import { type IssuerMove, MoveJudge } from '../checks';
import { workerActor } from '../common';
import { sql } from '../database';
import {
  acceptUnattendedMove,
  ifUnchanged,
  type MadeMove,
  madeMove,
  outcomeOf,
  refusalCause,
  stepIdFor,
  type Steps,
} from '../follow-ups';
import { tokenById, type TokenRef } from '../tokens';
import { brokerActor } from './broker';
import { BrokerCalls } from './broker-calls';
import { linkedClientId } from './clients';
import { findIssuance, type Issuance, moveIssuance } from './issuance';

export async function walletIsOf(manager: EntityManager, investorId: string | null, wallet: string): Promise<boolean> {
  const statement = 'select from wallet where investor_id = $1 and address = $2 and not unlinking';
  return (await sql(manager, statement, [investorId, wallet])).length > 0;
}

/** The mint of an issuance, as the policy has judged it. */
export interface JudgedIssuance {
  token: TokenRef;
  move: IssuerMove;
  /** For the mint's audit entry. */
  details: object;
  /** With the reasons that lie in the client, read anew. Call it under the issuer's lock. */
  refusals(manager: EntityManager): Promise<Reason[]>;
}

/** For an issuance whose mint this change has queued. */
export function markMinting(change: Change, issuance: Issuance): Promise<void> {
  return moveIssuance(change, issuance, { status: 'minting', due: true, set: { operation_id: change.operationId } });
}

function mintStepOf({ issuerId, request }: Issuance): string {
  return stepIdFor('issuance', issuerId, request.requestId);
}

function markMinted(change: Change, issuance: Issuance, { transaction }: MadeMove): Promise<void> {
  const next = { status: 'calling-back', due: true, set: { transaction_hash: transaction } } as const;
  return moveIssuance(change, issuance, next, { transaction });
}

/** Mints once the shares have arrived, and tells the broker once the mint is final. */
@Injectable()
export class IssuanceSteps implements Steps {
  readonly table = 'broker_issuance';

  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly moveJudge: MoveJudge,
    private readonly calls: BrokerCalls,
  ) {}

  async take(issuerId: string, id: string): Promise<void> {
    const issuance = await findIssuance(this.dataSource.manager, issuerId, id);
    if (issuance.status === 'journaled' && !(await this.recall(issuance))) await this.mint(issuance);
    if (issuance.status === 'minting') await this.follow(issuerId, id);
    if (issuance.status === 'calling-back') await this.callBack(issuance);
  }

  /** Tells whether one without a mint has one after all, as a restore from a backup forgets, and notes it. */
  async recall(issuance: Issuance): Promise<boolean> {
    const made = await madeMove(this.dataSource.manager, issuance.issuerId, mintStepOf(issuance));
    if (!made) return false;
    await ifUnchanged(this.changes, workerActor(issuance.issuerId), this.table, issuance, async (change) => {
      // The journal's report and the callback may have been forgotten too.
      const statement = `update broker_issuance set called_back = true, journal = coalesce(journal, 'completed') where id = $1`;
      await sql(change.manager, statement, [issuance.id]);
      await markMinted(change, issuance, made);
    });
    return true;
  }

  /** All that was checked when the broker asked is checked again: the journal took time. */
  async judge(issuance: Issuance): Promise<JudgedIssuance> {
    const { id, tokenId, investorId, wallet, request } = issuance;
    if (tokenId === null || wallet === null) throw new Error('A refused issuance has no mint.');
    const token = await tokenById(this.dataSource.manager, tokenId);
    const amount = parseAmount(request.quantity, token.decimals);
    const move = { kind: 'mint', to: wallet, amount, stepId: mintStepOf(issuance) } as const;
    const [reasons = []] = await this.moveJudge.judge(this.dataSource.manager, tokenId, [move]);
    const refusals = async (manager: EntityManager): Promise<Reason[]> => {
      const isClient = (await linkedClientId(manager, investorId)) !== undefined;
      if (isClient && (await walletIsOf(manager, investorId, wallet))) return reasons;
      return [
        ...reasons,
        { code: 'wallet-not-linked', party: 'receiver', message: "The wallet is no longer a linked client's." },
      ];
    };
    return { token, move, details: { issuance: id }, refusals };
  }

  private async mint(issuance: Issuance): Promise<void> {
    const { token, move, details, refusals } = await this.judge(issuance);
    await ifUnchanged(this.changes, brokerActor(issuance.issuerId), this.table, issuance, async (change) => {
      const cause =
        refusalCause(await refusals(change.manager)) ?? (await acceptUnattendedMove(change, token, move, details));
      await (cause ? moveIssuance(change, issuance, { status: 'held', cause }) : markMinting(change, issuance));
    });
  }

  /** Takes note of a mint that has ended. It calls nobody, so the API may do it too. */
  async follow(issuerId: string, id: string): Promise<void> {
    const issuance = await findIssuance(this.dataSource.manager, issuerId, id);
    if (issuance.status !== 'minting') return;
    await ifUnchanged(this.changes, workerActor(issuance.issuerId), this.table, issuance, async (change) => {
      const outcome = await outcomeOf(change.manager, issuance.operationId, 'mint-failed');
      if (outcome?.failure) await moveIssuance(change, issuance, { status: 'held', cause: outcome.failure });
      else if (outcome) await markMinted(change, issuance, outcome.made);
    });
  }

  /** The callback takes no idempotency key, so after one that may have arrived the broker is asked first. */
  private async callBack(issuance: Issuance): Promise<void> {
    const { manager } = this.dataSource;
    const { id, issuerId, request, transaction } = issuance;
    const actor = workerActor(issuerId);
    if (transaction === null) throw new Error('A callback is due for no transaction.');
    const broker = await this.calls.clientOf(issuerId);
    const known = issuance.calledBack ? await broker.find(request.requestId) : undefined;
    if (known?.status === 'rejected') {
      const cause = {
        code: 'broker-rejected',
        message: 'The tokens are minted, and the broker has the request as rejected.',
      };
      return ifUnchanged(this.changes, actor, this.table, issuance, (change) =>
        moveIssuance(change, issuance, { status: 'held', cause }),
      );
    }
    if (known?.status !== 'completed' || !known.transaction) {
      await sql(manager, 'update broker_issuance set called_back = true where id = $1', [id]);
      await broker.reportMint({ ...request, transaction });
    }
    const next = { status: 'completed' } as const;
    return ifUnchanged(this.changes, actor, this.table, issuance, (change) =>
      moveIssuance(change, issuance, next, { transaction }),
    );
  }
}
