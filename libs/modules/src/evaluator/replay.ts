import type { Policy } from '../policy/policy';
import type { Approval, CensusRow, Grouping, InvestorState, Move, Reason, TokenState } from '../state';
import { applyMove } from './apply-move';
import { refusalsOnDemand } from './check';
import { needsOf } from './needs';

/** A recovery changes two balances, and no rule sees it. */
export type PastMove = Omit<Move, 'operation'> & { operation: Move['operation'] | 'recovery' };

function groupKey({ country, accredited, lists }: Grouping, { facts }: CensusRow): string {
  if (!facts) return '';
  return [country && facts.country, accredited && facts.accredited, lists.map((it) => facts.lists.includes(it))].join();
}

/**
 * Plays a token's history from its first move, as if one policy had watched all of it. Every move happens, since it
 * did: one that the policy refuses still changes balances and counts, and uses up volume.
 */
export class Replay {
  /** Put every party in `wallets`, holding nothing, and the answers of `needsOf` in `answers`, before its move. */
  readonly state: TokenState;
  private readonly grouping: Grouping | null;
  private readonly groups = new Map<string, CensusRow>();
  private readonly approvals: Map<string, Approval>;

  /** `approvals` are never drawn down: what is left of one today has paid for the real transfers already. */
  constructor(
    private readonly policy: Policy,
    decimals: number,
    approvals: readonly Approval[],
  ) {
    const anyMoves = (['mint', 'transfer'] as const).map((operation) => ({ operation, amount: 1n, at: 0 }));
    this.grouping = needsOf(policy, anyMoves).census;
    this.approvals = new Map(approvals.map((approval) => [approval.from + approval.to, approval]));
    const census = this.grouping && [];
    this.state = { decimals, paused: false, supply: 0n, wallets: new Map(), approvals: [], census, answers: new Map() };
  }

  /** Only a holder's own transfer is judged. `reasons` is good until `onRefused` returns. */
  play(past: PastMove, onRefused: (reasons: () => Reason[]) => void): void {
    const { policy, state } = this;
    const isRecovery = past.operation === 'recovery';
    const move = (isRecovery ? { ...past, operation: 'transfer' } : past) as Move;
    if (past.operation === 'transfer') {
      const approval = this.approvals.size > 0 ? this.approvals.get(`${past.from}${past.to}`) : undefined;
      state.approvals = approval ? [{ ...approval }] : [];
      this.forgetSpentCells(state.wallets.get(past.from ?? '')?.investor, past.at);
      const reasons = refusalsOnDemand(policy, state, move);
      if (reasons) onRefused(reasons);
    }
    applyMove(isRecovery ? null : policy, state, move);
    this.foldCensus();
  }

  /** Without this, each transfer of a busy sender would add up all the periods before it. */
  private forgetSpentCells(investor: InvestorState | undefined, at: number): void {
    for (const { id, check } of this.policy.rules) {
      if (check.firstCell) investor?.cells.delete(id, check.firstCell(at));
    }
  }

  /** A move adds a row for facts that it has not met. Rules read every row, so only those they tell apart are kept. */
  private foldCensus(): void {
    const { census } = this.state;
    if (!census || !this.grouping || census.length === this.groups.size) return;
    for (const row of census.splice(this.groups.size)) {
      const key = groupKey(this.grouping, row);
      const group = this.groups.get(key);
      if (group) {
        group.holders += row.holders;
        group.total += row.total;
      } else {
        this.groups.set(key, row);
        census.push(row);
      }
    }
  }
}
