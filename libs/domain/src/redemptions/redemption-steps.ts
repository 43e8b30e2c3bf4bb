import { Injectable } from '@nestjs/common';
import { formatAmount } from '@gatehouse/modules';
import { ALPACA_DECIMALS, type TokenizationRequest } from '@gatehouse/providers';
import { DataSource } from 'typeorm';
import { brokerActor, BrokerCalls, linkedClientId } from '../broker';
import { Changes } from '../changes';
import { CheckQueries, MoveJudge } from '../checks';
import { workerActor } from '../common';
import { sql } from '../database';
import {
  acceptUnattendedMove,
  type Cause,
  ifUnchanged,
  type MadeMove,
  madeMove,
  outcomeOf,
  refusalCause,
  standstillOf,
  type Steps,
  type Transition,
} from '../follow-ups';
import { tokenById } from '../tokens';
import {
  AT_REST,
  burnOf,
  findRedemption,
  markBurning,
  moveRedemption,
  redeemable,
  type Redemption,
  type RedemptionStatus,
  requireStanding,
  stepOf,
} from './redemption';

type Next = Transition<RedemptionStatus>;

function held(code: string, message: string, set?: Next['set']): Next {
  return { status: 'held', cause: { code, message }, set };
}

function quantityOf(redemption: Redemption): string {
  return formatAmount(redeemable(redemption), redemption.decimals);
}

function isAbout(request: TokenizationRequest, redemption: Redemption): boolean {
  return (
    request.type === 'redeem' &&
    request.issuerRequestId === redemption.id &&
    request.token === redemption.token &&
    request.wallet.toLowerCase() === redemption.from.toLowerCase() &&
    request.quantity.replace(/(\.\d*[1-9])0+$|\.0+$/, '$1') === quantityOf(redemption)
  );
}

/** Only `completed`, said of this very redemption, leads to a burn. */
function after(request: TokenizationRequest, redemption: Redemption): Next {
  const set = { broker_request_id: request.requestId };
  if (!isAbout(request, redemption))
    return held('broker-mismatch', "The broker's request has other terms than the transfer.", set);
  if (request.status === 'pending') return { status: 'awaiting-broker', due: true, set };
  if (request.status === 'completed') return { status: 'confirmed', due: true, set: { ...set, confirmed: true } };
  return { status: 'rejected', cause: { code: 'broker-rejected', message: 'The broker has rejected it.' }, set };
}

/** The ledger says which it was: what the worker found done need not be what it was asked for. */
function ending({ isBurn, transaction }: MadeMove, { burnTransaction }: Redemption): Next {
  if (isBurn) return { status: 'burned', set: { confirmed: true, burn_transaction: transaction } };
  return { status: burnTransaction === null ? 'returned' : 'burned', set: { returned: true } };
}

/** Tells the broker of a redemption, burns when it has paid, and follows burns and returns to the chain. */
@Injectable()
export class RedemptionSteps implements Steps {
  readonly table = 'redemption';

  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly moveJudge: MoveJudge,
    private readonly checks: CheckQueries,
    private readonly calls: BrokerCalls,
  ) {}

  async take(issuerId: string, id: string): Promise<void> {
    const redemption = await findRedemption(this.dataSource.manager, issuerId, id);
    if (await this.recall(redemption)) return;
    if (redemption.status === 'detected') await this.notify(redemption);
    if (redemption.status === 'awaiting-broker') await this.poll(redemption);
    if (redemption.status === 'confirmed') await this.burn(redemption);
    if (redemption.status === 'burning' || redemption.status === 'returning') await this.follow(issuerId, id);
  }

  /** Tells whether its tokens have been burned or returned after all, as a restore from a backup forgets, and notes it. */
  async recall(redemption: Redemption): Promise<boolean> {
    if (!AT_REST.includes(redemption.status)) return false;
    const made = await madeMove(this.dataSource.manager, redemption.issuerId, stepOf(redemption));
    if (made) await this.move(redemption, ending(made, redemption), { transaction: made.transaction });
    return made !== undefined;
  }

  /** Takes note of a burn or a return that has ended. It calls nobody, so the API may do it too. */
  async follow(issuerId: string, id: string): Promise<void> {
    const redemption = await findRedemption(this.dataSource.manager, issuerId, id);
    const { status, operationId, burnTransaction } = redemption;
    if (status !== 'burning' && status !== 'returning') return;
    const outcome = await outcomeOf(
      this.dataSource.manager,
      operationId,
      status === 'burning' ? 'burn-failed' : 'return-failed',
    );
    if (!outcome) return;
    const { made, failure: cause } = outcome;
    if (made) return this.move(redemption, ending(made, redemption), { transaction: made.transaction });
    const before = burnTransaction === null ? 'rejected' : 'burned';
    return this.move(redemption, { status: status === 'burning' ? 'held' : before, cause });
  }

  private async notify(redemption: Redemption): Promise<void> {
    const { manager } = this.dataSource;
    const { id, issuerId, asset, token, from: wallet, transaction } = redemption;
    if (!asset) throw new Error('A redemption that the issuer confirms was due for the broker.');
    const broker = await this.calls.clientOf(issuerId);
    const clientId = await linkedClientId(manager, redemption.investorId);
    const obstacle = redemption.stands && clientId !== undefined ? await this.obstacleTo(redemption) : undefined;

    if (!redemption.stands || clientId === undefined || obstacle) {
      // It must not be asked for now, and an earlier call may have arrived all the same.
      const known = redemption.sentToBroker ? await broker.findByIssuerId(id) : undefined;
      if (known) return this.move(redemption, after(known, redemption));
      requireStanding(redemption);
      const cause = obstacle ?? { code: 'unlinked-sender', message: "The sender's wallet is not a linked client's." };
      return this.move(redemption, { status: 'held', cause });
    }
    const marked = await sql(
      manager,
      `update redemption set sent_to_broker = true where id = $1 and status = 'detected' returning 1`,
      [id],
    );
    if (marked.length === 0) return;
    const notice = {
      ...asset,
      issuerRequestId: id,
      token,
      quantity: quantityOf(redemption),
      clientId,
      wallet,
      transaction,
    };
    const request = await broker.redeem(notice, redemption.idempotencyKey);
    const refused = held('broker-refused', 'The broker did not accept the request.');
    return this.move(redemption, request ? after(request, redemption) : refused);
  }

  /** Shares go to nobody whom the policy refuses, and for no tokens that could not be burned afterwards. */
  private async obstacleTo(redemption: Redemption): Promise<Cause | undefined> {
    const { manager } = this.dataSource;
    const { issuerId, token, tokenId, from, ref } = redemption;
    if (redeemable(redemption) === 0n) {
      return {
        code: 'too-small',
        message: `The broker moves shares to ${ALPACA_DECIMALS} decimals, and this is less.`,
      };
    }
    const sender = await this.checks.explain(issuerId, token, { wallet: from });
    if (sender.blocked) return { code: 'sender-blocked', message: 'The sender is blocked.' };
    if (sender.ref !== ref)
      return { code: 'unlinked-sender', message: "The sender's wallet is no longer that client's." };
    if (!sender.eligible) return { code: 'sender-not-eligible', message: 'The sender is no longer eligible.' };
    return (await standstillOf(manager, await tokenById(manager, tokenId), 'burn')) ?? this.burnRefusal(redemption);
  }

  /** The broker may not find a request that it has only just accepted. */
  private async poll(redemption: Redemption): Promise<void> {
    const broker = await this.calls.clientOf(redemption.issuerId);
    const request = await broker.find(redemption.brokerRequestId ?? '');
    const next = request && after(request, redemption);
    if (next && next.status !== 'awaiting-broker') await this.move(redemption, next);
  }

  private async burn(redemption: Redemption): Promise<void> {
    const { id, issuerId, tokenId } = redemption;
    requireStanding(redemption);
    const token = await tokenById(this.dataSource.manager, tokenId);
    const refusal = await this.burnRefusal(redemption);
    await ifUnchanged(this.changes, brokerActor(issuerId), this.table, redemption, async (change) => {
      const cause = refusal ?? (await acceptUnattendedMove(change, token, burnOf(redemption), { redemption: id }));
      await (cause ? moveRedemption(change, redemption, { status: 'held', cause }) : markBurning(change, redemption));
    });
  }

  private async burnRefusal(redemption: Redemption): Promise<Cause | undefined> {
    const [reasons = []] = await this.moveJudge.judge(this.dataSource.manager, redemption.tokenId, [
      burnOf(redemption),
    ]);
    return refusalCause(reasons);
  }

  private move(redemption: Redemption, next: Next, details?: object): Promise<void> {
    return ifUnchanged(this.changes, workerActor(redemption.issuerId), this.table, redemption, (change) =>
      moveRedemption(change, redemption, next, details),
    );
  }
}
