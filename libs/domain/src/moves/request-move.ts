import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { formatAmount, type Reason } from '@gatehouse/modules';
import { DataSource } from 'typeorm';
import type { AuditRecord } from '../audit';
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
    if (reasons.length > 0) throw transferRefused(reasons);
    return this.changes.run(actor, (change) => acceptMove(change, token, move, { reason }));
  }
}

export function transferRefused(reasons: Reason[]): DomainError {
  return new DomainError('refused', 'transfer-refused', reasons.map(({ message }) => message).join(' '), { reasons });
}

function moveView({ decimals }: TokenRef, { kind, amount, stepId, ...parties }: IssuerMove): MoveView {
  return { ...parties, amount: formatAmount(BigInt(amount), decimals) };
}

/** The audit entry of a move, by which four eyes knows it too. `details` say what it is for. */
export function moveRecord(token: TokenRef, move: IssuerMove, details: object): AuditRecord {
  const action = ACTIONS[move.kind];
  return { action, subject: tokenSubject(token), details: { ...moveView(token, move), ...details } };
}

/** Audits and queues a move that has been judged. Its entry goes first, and so names the operation. */
export async function acceptMove(
  change: Change,
  token: TokenRef,
  move: IssuerMove,
  details: object,
): Promise<MoveView> {
  const record = moveRecord(token, move, details);
  change.auditFirst(record.action, record.subject, record.details);
  await queueMoves(change, token, [move]);
  return moveView(token, move);
}

/** Queues moves that have been judged, in their order. */
export function queueMoves(change: Change, token: TokenRef, moves: IssuerMove[]): Promise<void> {
  return change.enqueue(moves.map((move) => ({ ...move, tokenId: token.id, amount: move.amount.toString() })));
}
