import { Injectable } from '@nestjs/common';
import { applyMove, type Reason, refusals } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { tokenById } from '../tokens';
import { type AskedMove, Snapshots } from './snapshots';

/** A move that the issuer makes. Its amount is in base units. See `MoveWork` for `stepId`. */
export type IssuerMove = { amount: bigint | string; stepId?: string } & (
  { kind: 'mint'; to: string } | { kind: 'burn'; from: string } | { kind: 'forced'; from: string; to: string }
);

function asked(move: IssuerMove): AskedMove {
  return {
    operation: move.kind,
    from: move.kind === 'mint' ? undefined : move.from,
    to: move.kind === 'burn' ? undefined : move.to,
    amount: BigInt(move.amount),
  };
}

@Injectable()
export class MoveJudge {
  constructor(private readonly snapshots: Snapshots) {}

  /**
   * Judges moves of one token in their order, each on the indexed ledger as the earlier ones that passed have left it.
   * Returns the reasons against each: none for one that passes.
   */
  async judge(manager: EntityManager, tokenId: string, issuerMoves: IssuerMove[]): Promise<Reason[][]> {
    if (issuerMoves.length === 0) return [];
    const token = await tokenById(manager, tokenId);
    const { policy, state, moves } = await this.snapshots.forMoves(manager, { token, moves: issuerMoves.map(asked) });
    return moves.map((move) => {
      const reasons = refusals(policy, state, move);
      if (reasons.length === 0) applyMove(policy, state, move);
      return reasons;
    });
  }
}
