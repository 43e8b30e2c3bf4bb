import { randomUUID } from 'node:crypto';
import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Reason } from '@gatehouse/modules';
import { VendorError } from '@gatehouse/providers';
import { DataSource } from 'typeorm';
import { BrokerCalls } from '../broker';
import { type Accepted, type Change, Changes } from '../changes';
import { MoveJudge } from '../checks';
import { type Actor, conflict, DomainError } from '../common';
import { sql } from '../database';
import { moveOn, requireStatus } from '../follow-ups';
import { acceptMove, transferRefused } from '../moves';
import { SETTINGS, type Settings } from '../settings';
import { findToken, type TokenRef } from '../tokens';
import {
  AT_REST,
  burnOf,
  findRedemption,
  markBurning,
  moveRedemption,
  redeemable,
  type Redemption,
  redemptionView,
  type RedemptionView,
  requireStanding,
} from './redemption';
import { RedemptionSteps } from './redemption-steps';

export interface RedemptionAction {
  action: 'confirm' | 'reject' | 'resume' | 'close';
  reason?: string;
  /** For `close`: a burn that was made by other means. */
  burnTransaction?: string;
}

/** An operator's word on a redemption. */
export class HandleRedemption extends Command<Accepted<RedemptionView>> {
  constructor(
    readonly actor: Actor,
    readonly target: { symbol: string; id: string },
    readonly asked: RedemptionAction,
  ) {
    super();
  }
}

interface Scene extends RedemptionAction {
  change: Change;
  token: TokenRef;
  redemption: Redemption;
  /** Against its burn. Undefined where that was not judged, since none was to be expected. */
  refusals: Reason[] | undefined;
  /** The broker has just been asked, and has no such request. */
  brokerLacksIt: boolean;
  /** Of the token's network. */
  confirmations: number | undefined;
}

async function burn({ change, token, redemption, refusals, reason }: Scene): Promise<void> {
  requireStanding(redemption);
  if (!refusals) throw conflict('redemption-changed', 'The redemption has just changed. Look at it again.');
  if (refusals.length > 0) throw transferRefused(refusals);
  await acceptMove(change, token, burnOf(redemption), { redemption: redemption.id, reason });
  await markBurning(change, redemption);
}

async function confirm(scene: Scene): Promise<void> {
  const { redemption } = scene;
  if (redemption.asset) throw conflict('broker-confirms', 'This redemption is confirmed by the broker alone.');
  if (redemption.status === 'burning' || redemption.status === 'burned') return;
  requireStatus('redemption', redemption, 'awaiting-confirmation');
  await burn(scene);
}

/** Tokens must not go back to someone who has been paid for them, or may be yet. */
async function reject({ change, redemption, reason, brokerLacksIt }: Scene): Promise<void> {
  if (redemption.status === 'rejected') return;
  requireStatus('redemption', redemption, 'awaiting-confirmation', 'held');
  if (redemption.confirmed) throw conflict('already-confirmed', 'It has been paid for. Resume its burn, or close it.');
  if (redemption.sentToBroker && !brokerLacksIt)
    throw conflict('broker-decides', 'The broker has it, and may yet pay. Resume it, or close it.');
  await moveRedemption(change, redemption, { status: 'rejected', cause: redemption.cause ?? undefined }, { reason });
}

async function resume(scene: Scene): Promise<void> {
  const { change, redemption, reason } = scene;
  const { id, status, confirmed, brokerRequestId } = redemption;
  requireStatus('redemption', redemption, 'held', 'detected', 'awaiting-broker', 'confirmed');
  change.audit('redemption.resumed', `redemption:${id}`, { reason });
  if (status !== 'held') return moveOn(change.manager, 'redemption', id, { status, due: true });
  if (confirmed) return burn(scene);
  if (brokerRequestId !== null)
    return moveOn(change.manager, 'redemption', id, { status: 'awaiting-broker', due: true });
  // Under the old key the broker would repeat its refusal. The wallet may have found its investor since.
  const [owner] = await sql<{ id: string | null }>(
    change.manager,
    'select investor_id as id from wallet where issuer_id = $1 and address = $2',
    [change.issuerId, redemption.from],
  );
  const set = { idempotency_key: randomUUID(), investor_id: redemption.investorId ?? owner?.id ?? null };
  return moveOn(change.manager, 'redemption', id, { status: 'detected', due: true, set });
}

/** Each burn in the ledger proves one redemption. */
async function requireUnclaimedBurn({ change, token, redemption, confirmations }: Scene, hash: string): Promise<void> {
  const [proof] = await sql<{ free: boolean }>(
    change.manager,
    `select (select count(*) from transfer where token_id = $1 and block_number >= $5 and transaction_hash = $4
               and block_number <= (select indexed_block - $6 + 1 from network where name = $7)
               and kind = 'burn' and sender = $2 and amount = $3)
          > (select count(*) from redemption where token_id = $1 and amount - dust = $3
               and (burn_transaction = $4 or status = 'burning')) as free`,
    [
      redemption.tokenId,
      redemption.wallet,
      redeemable(redemption).toString(),
      hash,
      redemption.block,
      confirmations,
      token.network,
    ],
  );
  if (proof?.free) return;
  const message =
    "The ledger has no final burn of this amount from the redemption wallet in that transaction, or it is another redemption's.";
  throw new DomainError('refused', 'burn-not-proven', message);
}

async function close(scene: Scene): Promise<void> {
  const { change, redemption, reason, burnTransaction: transaction } = scene;
  if (redemption.status === 'closed' && transaction === undefined) return;
  requireStatus('redemption', redemption, ...AT_REST);
  if (transaction === undefined) {
    return moveRedemption(change, redemption, { status: 'closed', cause: redemption.cause ?? undefined }, { reason });
  }
  if (redemption.asset && !redemption.confirmed)
    throw conflict('broker-confirms', 'The broker has not confirmed this redemption.');
  await requireUnclaimedBurn(scene, transaction);
  const set = { confirmed: true, burn_transaction: transaction };
  await moveRedemption(change, redemption, { status: 'burned', set }, { transaction, reason });
}

const ACTIONS = { confirm, reject, resume, close };

@CommandHandler(HandleRedemption)
export class HandleRedemptionHandler implements ICommandHandler<HandleRedemption> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly moveJudge: MoveJudge,
    private readonly calls: BrokerCalls,
    private readonly steps: RedemptionSteps,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async execute({ actor, target: { symbol, id }, asked }: HandleRedemption): Promise<Accepted<RedemptionView>> {
    const { manager } = this.dataSource;
    const token = await findToken(manager, actor.issuerId, symbol);
    await this.steps.recall(await findRedemption(manager, actor.issuerId, id, token.id));
    const seen = await findRedemption(manager, actor.issuerId, id, token.id);
    const mayBurn = asked.action === 'confirm' || (asked.action === 'resume' && seen.confirmed);
    const [refusals] = await this.moveJudge.judge(manager, token.id, mayBurn ? [burnOf(seen)] : []);
    const brokerLackedIt = asked.action === 'reject' && (await this.brokerLacks(seen));
    const confirmations = this.settings.networks.find(({ name }) => name === token.network)?.confirmations;
    return this.changes.run(actor, async (change) => {
      const redemption = await findRedemption(change.manager, actor.issuerId, id);
      // One that was resumed meanwhile may have reached the broker since it was asked.
      const brokerLacksIt = brokerLackedIt && redemption.idempotencyKey === seen.idempotencyKey;
      await ACTIONS[asked.action]({ ...asked, change, token, redemption, refusals, brokerLacksIt, confirmations });
      return redemptionView(await findRedemption(change.manager, actor.issuerId, id));
    });
  }

  /** A call that got no answer may have arrived late. */
  private async brokerLacks({ id, issuerId, status, sentToBroker, brokerRequestId }: Redemption): Promise<boolean> {
    if (status !== 'held' || !sentToBroker || brokerRequestId !== null) return false;
    try {
      return (await (await this.calls.clientOf(issuerId)).findByIssuerId(id)) === undefined;
    } catch (error) {
      if (!(error instanceof VendorError)) throw error;
      throw new DomainError(
        'unavailable',
        'broker-unavailable',
        `The broker must be asked whether it has it. ${error.message}`,
      );
    }
  }
}
