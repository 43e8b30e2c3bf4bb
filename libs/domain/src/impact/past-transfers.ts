import { paced } from '@gatehouse/files';
import {
  type CallAnswer,
  callKey,
  formatAmount,
  formatTime,
  type Move,
  needsOf,
  type OutsideCall,
  type PastMove,
  type Policy,
  type Reason,
  type Replay,
  type TokenState,
} from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { readInPages } from '../database';
import type { TokenRef } from '../tokens';
import type { Listing } from './listing';

export interface RefusedTransfer {
  from: string;
  to: string;
  fromRef: string | null;
  toRef: string | null;
  amount: string;
  at: string;
  block: number;
  logIndex: number;
  transactionHash: string;
  reasons: Reason[];
}

interface MoveRow {
  kind: PastMove['operation'];
  sender: string | null;
  receiver: string | null;
  amount: string;
  time: number;
  block: number;
  logIndex: number;
  transactionHash: string;
}

export interface ReplayJob {
  token: TokenRef;
  policy: Policy;
  /** With all parties in place. */
  replay: Replay;
  refused: Listing<RefusedTransfer>;
  ask(calls: OutsideCall[]): Promise<Map<string, CallAnswer>>;
}

const MOVES = `
  select kind, sender, receiver, amount, time::float8, block_number::float8 as block, log_index as "logIndex",
    case when kind = 'transfer' then transaction_hash end as "transactionHash"
  from transfer where token_id = $1 order by block_number, log_index`;

function moveOf({ kind, sender, receiver, amount, time }: MoveRow): PastMove {
  return { operation: kind, from: sender ?? undefined, to: receiver ?? undefined, amount: BigInt(amount), at: time };
}

function viewOf(row: MoveRow, reasons: Reason[], { wallets, decimals }: TokenState): RefusedTransfer {
  const { block, logIndex, transactionHash } = row;
  const [from, to] = [row.sender ?? '', row.receiver ?? ''];
  const refOf = (address: string): string | null => wallets.get(address)?.investor.ref ?? null;
  const [amount, at] = [formatAmount(BigInt(row.amount), decimals), formatTime(row.time)];
  return { from, to, fromRef: refOf(from), toRef: refOf(to), amount, at, block, logIndex, transactionHash, reasons };
}

async function askWhatIsMissing(job: ReplayJob, moves: PastMove[]): Promise<void> {
  const { answers } = job.replay.state;
  const judged = moves.filter((move): move is Move => move.operation === 'transfer' || move.operation === 'mint');
  const missing = needsOf(job.policy, judged).calls.filter((call) => !answers.has(callKey(call)));
  for (const [key, answer] of await job.ask(missing)) answers.set(key, answer);
}

/** Plays every move of the token in the chain's order, and gives the number of holders' own transfers. */
export async function replayHistory(manager: EntityManager, job: ReplayJob): Promise<number> {
  const { token, replay, refused } = job;
  let replayed = 0;
  for await (const rows of readInPages<MoveRow>(manager, MOVES, [token.id])) {
    const moves = rows.map(moveOf);
    await askWhatIsMissing(job, moves);
    await paced(rows, (row, index) => {
      if (row.kind === 'transfer') replayed += 1;
      replay.play(moves[index] as PastMove, (reasons) => {
        const key = `${row.block}`.padStart(16, '0') + `${row.logIndex}`.padStart(10, '0');
        refused.add(key, () => viewOf(row, reasons(), replay.state));
      });
    });
  }
  return replayed;
}
