import { probeCalls, RpcRefusal } from '@gatehouse/chain';
import {
  applyMove,
  callKey,
  type Move,
  needsOf,
  type OutsideCall,
  type Reason,
  refusals,
  type TokenState,
} from '@gatehouse/modules';
import type { FactChange } from '../indexer';
import { cellKind, readFacts } from '../ledger';
import type { NetworkSession } from '../networks';
import type { Activation } from '../policies';
import type { TokenRef } from '../tokens';
import { type LaterGains, readPastCensus, readPastParties } from './past-state';

export interface LoggedMove {
  kind: 'mint' | 'transfer' | 'burn';
  sender: string | null;
  receiver: string | null;
  amount: string;
  block: number;
  logIndex: number;
  time: number;
  transactionHash: string;
}

/** The moves of one block, and what is needed to go back to the moment before it. */
export interface PastBlock {
  token: TokenRef;
  activation: Activation;
  moves: [LoggedMove, ...LoggedMove[]];
  /** Facts that were stored before this moment count. It is in seconds, with a fraction. */
  factsAt: number;
  supply: bigint;
  later: LaterGains;
}

export interface Verdicts {
  refused: (LoggedMove & { reasons: Reason[] })[];
  /** The rules' state, which no contract keeps for a token that is only watched. */
  cells: FactChange[];
}

/** Every move did happen, so one that is refused still changes balances and counts, and uses up volume. */
export async function judgeBlock(session: NetworkSession, past: PastBlock): Promise<Verdicts> {
  const { manager } = session;
  const { token, factsAt, later, supply } = past;
  const { policy, generations } = past.activation;
  const { block } = past.moves[0];
  const logged = past.moves.filter(({ sender, receiver }) => sender !== null || receiver !== null);
  const moves = logged.map(({ kind, sender, receiver, amount, time }): Move => ({
    operation: kind,
    from: sender ?? undefined,
    to: receiver ?? undefined,
    amount: BigInt(amount),
    at: time,
  }));
  const needs = needsOf(policy, moves);
  const addresses = new Set(moves.flatMap(({ from, to }) => [from ?? [], to ?? []].flat()));
  const { wallets, investors } = await readPastParties(manager, token, factsAt, [...addresses], later);
  const census = needs.census && (await readPastCensus(manager, token, factsAt, later));
  const answers = await askBefore(session, block, needs.calls);
  const state: TokenState = {
    decimals: token.decimals,
    paused: false,
    supply,
    wallets,
    approvals: [],
    census,
    answers,
  };

  const kinds = Object.entries(generations).map(([rule, { generation }]) => ({
    rule,
    kind: cellKind(rule, generation),
  }));
  const snapshot = (): Map<string, Omit<FactChange, 'log'>> => {
    const cells = kinds.flatMap(({ rule, kind }) =>
      [...investors].flatMap(([subject, investor]) =>
        [...investor.cells.get(rule)].map(([key, value]) => ({
          scope: token.id,
          kind,
          subject,
          key: key.toString(),
          value: value.toString(),
        })),
      ),
    );
    return new Map(cells.map((cell) => [`${cell.kind} ${cell.subject} ${cell.key}`, cell]));
  };
  for (const { rule, kind } of kinds) {
    const fromKey = needs.cells.find((need) => need.rule === rule)?.fromKey;
    for (const { subject, key, value } of await readFacts(manager, token.id, kind, [...investors.keys()], fromKey)) {
      investors.get(subject)?.cells.set(rule, BigInt(key), BigInt(value));
    }
  }

  const before = snapshot();
  const refused = logged.flatMap((row, index) => {
    const move = moves[index] as Move;
    const reasons = move.operation === 'burn' ? [] : refusals(policy, state, move);
    applyMove(policy, state, move);
    return reasons.length > 0 ? [{ ...row, reasons }] : [];
  });
  const after = snapshot();
  const changed = [
    ...[...after].filter(([id, { value }]) => before.get(id)?.value !== value).map(([, cell]) => cell),
    ...[...before].filter(([id]) => !after.has(id)).map(([, cell]) => ({ ...cell, value: null })),
  ];
  return { refused, cells: changed.map((cell) => ({ ...cell, log: { blockNumber: block, transactionHash: '' } })) };
}

/** Outside contracts are asked as of the block before, or as of now where the node has forgotten that state. */
async function askBefore(
  { client }: NetworkSession,
  block: number,
  calls: OutsideCall[],
): Promise<TokenState['answers']> {
  const results = await probeCalls(client, calls, block - 1).catch((error: unknown) => {
    if (error instanceof RpcRefusal) return probeCalls(client, calls);
    throw error;
  });
  return new Map(calls.map((call, index) => [callKey(call), results[index] ?? { success: false, data: '0x' }]));
}
