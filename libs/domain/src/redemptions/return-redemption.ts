import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { formatAmount, type Reason } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { type Accepted, Changes } from '../changes';
import { CheckQueries, type IssuerMove, MoveJudge } from '../checks';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { requireStatus } from '../follow-ups';
import { acceptMove, transferRefused } from '../moves';
import { requireControls } from '../standards';
import { findToken, type TokenRef } from '../tokens';
import {
  findRedemption,
  moveRedemption,
  type Redemption,
  redemptionView,
  type RedemptionView,
  requireStanding,
  stepOf,
  unburned,
} from './redemption';

/** Sends back a rejected redemption, or the dust of a burned one. */
export class ReturnRedemption extends Command<Accepted<RedemptionView>> {
  constructor(
    readonly actor: Actor,
    readonly target: { symbol: string; id: string },
    readonly reason: string,
  ) {
    super();
  }
}

function requireReturnable(redemption: Redemption): void {
  requireStatus('redemption', redemption, 'rejected', 'burned');
  if (redemption.returned || unburned(redemption) === 0n)
    throw conflict('nothing-to-return', 'Nothing of it is left in the redemption wallet.');
  requireStanding(redemption);
}

/** The sender's wallet, or the one that has replaced it if it was lost. */
async function successorOf(
  manager: EntityManager,
  { issuerId, from }: Redemption,
): Promise<{ address: string; investorId: string | null }> {
  const [last] = await sql<{ address: string; investorId: string | null }>(
    manager,
    `with recursive line as (
       select * from wallet where issuer_id = $1 and address = $2
       union select next.* from line join wallet next on next.issuer_id = $1 and next.address = line.replaced_by)
     select address, investor_id as "investorId" from line where replaced_by is null`,
    [issuerId, from],
  );
  return last ?? { address: from, investorId: null };
}

@CommandHandler(ReturnRedemption)
export class ReturnRedemptionHandler implements ICommandHandler<ReturnRedemption> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly moveJudge: MoveJudge,
    private readonly checks: CheckQueries,
  ) {}

  async execute({ actor, target: { symbol, id }, reason }: ReturnRedemption): Promise<Accepted<RedemptionView>> {
    const { manager } = this.dataSource;
    const token = await findToken(manager, actor.issuerId, symbol);
    const seen = await findRedemption(manager, actor.issuerId, id, token.id);
    requireReturnable(seen);
    await requireControls(manager, [{ kind: 'forced', tokenId: token.id }]);
    const { address: to, investorId } = await successorOf(manager, seen);
    const move = { kind: 'forced', from: seen.wallet, to, amount: unburned(seen), stepId: stepOf(seen) } as const;
    const reasons = await this.refusals(token, move);
    if (seen.investorId !== null && investorId !== seen.investorId) {
      reasons.push({ code: 'wallet-not-linked', party: 'receiver', message: "The wallet is no longer the sender's." });
    }
    if (reasons.length > 0) throw transferRefused(reasons);

    return this.changes.run(actor, async (change) => {
      const redemption = await findRedemption(change.manager, actor.issuerId, id);
      requireReturnable(redemption);
      if (redemption.status !== seen.status)
        throw conflict('redemption-changed', 'The redemption has just changed. Look at it again.');
      await acceptMove(change, token, move, { redemption: redemption.id, reason });
      await moveRedemption(change, redemption, {
        status: 'returning',
        due: true,
        set: { operation_id: change.operationId },
      });
      return redemptionView(await findRedemption(change.manager, actor.issuerId, id));
    });
  }

  /**
   * It goes as a forced transfer, which no rule stops. So the rules are asked here, as for a transfer, leaving out
   * those that only concern the redemption wallet.
   */
  private async refusals(token: TokenRef, move: IssuerMove & { kind: 'forced'; amount: bigint }): Promise<Reason[]> {
    const [gates = []] = await this.moveJudge.judge(this.dataSource.manager, token.id, [move]);
    if (gates.length > 0) return gates;
    const transfer = { from: move.from, to: move.to, amount: formatAmount(move.amount, token.decimals) };
    const { reasons } = await this.checks.check(token.issuerId, token.symbol, transfer);
    return reasons.filter(({ party }) => party !== 'sender');
  }
}
