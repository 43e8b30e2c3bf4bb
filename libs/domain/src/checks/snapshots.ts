import { Injectable } from '@nestjs/common';
import { probeCalls, RpcRefusal, RpcUnavailable } from '@gatehouse/chain';
import {
  callKey,
  type Move,
  type Needs,
  needsOf,
  type OutsideCall,
  type Policy,
  type TokenState,
  usesCensus,
} from '@gatehouse/modules';
import { LRUCache } from 'lru-cache';
import type { EntityManager } from 'typeorm';
import { pairsJson } from '../approvals';
import { DomainError } from '../common';
import { preparedSql, sql } from '../database';
import { cellKind } from '../ledger';
import { subjectOfWallet } from '../lots';
import { networkNow, Networks } from '../networks';
import { type Activation, Activations } from '../policies';
import type { TokenRef } from '../tokens';
import { type StateRow, stateStatement } from './state-statement';
import { tokenStateFrom } from './token-state';

/** A move with no time is judged at the network's now, and so is one with an earlier time. */
export type AskedMove = Omit<Move, 'at'> & { at?: number };

export interface Question {
  token: TokenRef;
  moves: AskedMove[];
  /** `joint` moves are applied one after another. */
  mode: 'independent' | 'joint';
}

/** One moment of a token: the wanted facts and policy, and the indexed ledger. */
export interface Snapshot {
  policy: Policy | null;
  policyVersion: number | null;
  state: TokenState;
  moves: Move[];
  now: number;
  block: number;
  inSync: boolean;
}

const PLAIN_STATEMENT = { name: 'token-state', text: stateStatement(null) };

@Injectable()
export class Snapshots {
  /**
   * What to load depends on the policy, so the statement is made for the one that was active last time. That is only a
   * guess: the statement tells which is active, and runs again if it is another.
   */
  private readonly lastActive = new LRUCache<string, Activation>({ max: 2000 });

  constructor(
    private readonly activations: Activations,
    private readonly networks: Networks,
  ) {}

  async take(manager: EntityManager, question: Question): Promise<Snapshot> {
    const { token, mode } = question;
    // No policy judges a burn, so an issuer can burn even where the policy cannot be read.
    const needsPolicy = question.moves.some(({ operation }) => operation !== 'burn');
    let active = (needsPolicy && this.lastActive.get(token.id)) || null;
    let counts = mode === 'joint' && question.moves.length > 1;
    const answers: TokenState['answers'] = new Map();
    for (;;) {
      const policy = active?.policy ?? null;
      // The network's clock is never behind ours, so cells that are loaded for our time cover its time too.
      const needs = needsOf(policy, timed(question.moves, networkNow(null)));
      const row = await readState(manager, question, active, { ...needs, census: counts ? needs.census : null });
      if (needsPolicy && row.activationId !== (active?.id ?? null)) {
        active = row.activationId === null ? null : await this.activations.load(manager, row.activationId);
        this.lastActive.set(token.id, active ?? undefined);
        continue;
      }

      await this.ask(token.network, needs.calls, answers);
      const now = networkNow(row.time);
      const moves = timed(question.moves, now);
      const state = { ...tokenStateFrom(row, token.decimals), answers };
      if (needs.census && !counts && moves.some((move) => usesCensus(policy, state, move))) {
        counts = true;
        continue;
      }
      const policyVersion = active?.version ?? null;
      return { policy, policyVersion, state, moves, now, block: Number(row.block), inSync: row.inSync };
    }
  }

  private async ask(network: string, calls: OutsideCall[], answers: TokenState['answers']): Promise<void> {
    const open = calls.filter((call) => !answers.has(callKey(call)));
    if (open.length === 0) return;
    try {
      const results = await probeCalls(this.networks.client(network), open);
      open.forEach((call, index) => results[index] && answers.set(callKey(call), results[index]));
    } catch (error) {
      if (!(error instanceof RpcUnavailable || error instanceof RpcRefusal)) throw error;
      const message = `The policy asks a contract on ${network}, and that network does not answer. Try again later.`;
      throw new DomainError('unavailable', 'network-unavailable', message);
    }
  }
}

function timed(moves: AskedMove[], now: number): Move[] {
  return moves.map((move) => ({ ...move, at: Math.max(move.at ?? 0, now) }));
}

async function readState(
  manager: EntityManager,
  { token, moves }: Question,
  active: Activation | null,
  needs: Needs,
): Promise<StateRow> {
  const addresses = new Set(moves.flatMap(({ from, to, spender }) => [from, to, spender].flatMap((it) => it ?? [])));
  const pairs = new Map(
    moves.flatMap(({ operation, from, to }) =>
      operation === 'transfer' && from && to ? [[from + to, { from, to }]] : [],
    ),
  );
  const cells = needs.cells.map(({ rule, fromKey }) => {
    const generation = active?.generations[rule]?.generation;
    if (generation === undefined) throw new Error(`The rule ${rule} reads state, and its activation gave it none.`);
    return { rule, kind: cellKind(rule, generation), fromKey: fromKey.toString() };
  });
  const { census } = needs;
  const values = [
    token.id,
    JSON.stringify([...addresses].map((address) => ({ address, subject: subjectOfWallet(address) }))),
    pairsJson([...pairs.values()]),
    JSON.stringify(cells),
    ...(census ? [census.lists, token.issuerId] : []),
  ];
  // For one move, planning takes longer than running. Bulk work needs a plan for the tables' size of today.
  const [row] =
    moves.length === 1 && !census
      ? await preparedSql<StateRow>(manager, PLAIN_STATEMENT, values)
      : await sql<StateRow>(manager, stateStatement(census), values);
  if (!row) throw new Error(`The token ${token.id} has gone.`);
  if (row.halted !== null) {
    const message = `The worker has stopped following ${token.network}, so its ledger cannot be trusted: ${row.halted}`;
    throw new DomainError('unavailable', 'network-halted', message);
  }
  if (row.rebuilding) {
    const message = `The ledger of ${token.symbol} is being read again from the chain. Try again shortly.`;
    throw new DomainError('unavailable', 'ledger-rebuilding', message);
  }
  return row;
}
