import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { formatAmount } from '@gatehouse/modules';
import { DataSource } from 'typeorm';
import { type Accepted, type Change, Changes } from '../changes';
import { type IssuerMove, MoveJudge } from '../checks';
import { type Actor, DomainError } from '../common';
import { requireControls } from '../standards';
import { findToken, readAmount, type TokenRef, tokenSubject } from '../tokens';

/** A move as a request spells it: its amount is in token units. */
export type MoveInput = IssuerMove & { amount: string; reason?: string };

export interface MoveView {
  from?: string;
  to?: string;
  amount: string;
}

const ACTIONS = { mint: 'mint.requested', burn: 'burn.requested', forced: 'forced-transfer.requested' } as const;

/** A mint, a burn or a forced transfer. */
export class RequestMove extends Command<Accepted<MoveView>> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly input: MoveInput,
  ) {
    super();
  }
}

@CommandHandler(RequestMove)
export class RequestMoveHandler implements ICommandHandler<RequestMove> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly moveJudge: MoveJudge,
  ) {}

  async execute({ actor, symbol, input }: RequestMove): Promise<Accepted<MoveView>> {
    const token = await findToken(this.dataSource.manager, actor.issuerId, symbol);
    if (token.standard) await requireControls(this.dataSource.manager, [{ kind: input.kind, tokenId: token.id }]);
    const { reason, ...spelled } = input;
    const move = { ...spelled, amount: readAmount(input.amount, token.decimals) };
    // Judging may wait for the network, and a block must never queue behind that. So it happens outside the issuer's
    // lock; what changes in between, the worker sees when it judges again before it signs.
    const [reasons = []] = await this.moveJudge.judge(this.dataSource.manager, token.id, [move]);
    if (reasons.length > 0) {
      throw new DomainError('refused', 'transfer-refused', reasons.map(({ message }) => message).join(' '), {
        reasons,
      });
    }
    return this.changes.run(actor, async (change) => {
      const { kind, amount, ...parties } = move;
      const view = { ...parties, amount: formatAmount(amount, token.decimals) };
      change.audit(ACTIONS[kind], tokenSubject(token), { ...view, reason });
      await queueMoves(change, token, [move]);
      return view;
    });
  }
}

/** Queues moves that have been judged, in their order. */
export function queueMoves(change: Change, token: TokenRef, moves: IssuerMove[]): Promise<void> {
  return change.enqueue(moves.map((move) => ({ ...move, tokenId: token.id, amount: move.amount.toString() })));
}
