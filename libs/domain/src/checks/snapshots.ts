import { Injectable } from '@nestjs/common';
import { probeCalls, RpcRefusal, RpcUnavailable } from '@gatehouse/chain';
import {
  callKey,
  callsNeeded,
  groupingOf,
  type Move,
  type OutsideCall,
  type Policy,
  type TokenState,
  usesCensus,
} from '@gatehouse/modules';
import { LRUCache } from 'lru-cache';
import { DataSource, type EntityManager } from 'typeorm';
import { DomainError, Rounds } from '../common';
import { HotStatements } from '../database';
import { Networks } from '../networks';
import { type Activation, Activations } from '../policies';
import type { TokenRef } from '../tokens';
import { type Interest, type Reading, TokenReader } from './token-reader';

/** Over all tokens. A known wallet takes about a kilobyte. */
const MOST_KNOWN_WALLETS = 150_000;
const MOST_TOKENS = 2000;
/** Room for one full batch, and for the single checks that would else wait behind all the others. */
const MOVES_PER_ROUND = 1500;

/** A move with no time is judged at the network's now, and so is one with an earlier time. */
export type AskedMove = Omit<Move, 'at'> & { at?: number };

export interface Question {
  token: TokenRef;
  moves: AskedMove[];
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

@Injectable()
export class Snapshots {
  private readonly lastActive = new LRUCache<string, Activation>({ max: MOST_TOKENS });
  private readonly readers = new LRUCache<string, TokenReader>({ max: MOST_TOKENS, maxSize: MOST_KNOWN_WALLETS });
  private readonly rounds = new Rounds<Interest & { token: TokenRef }, Reading>((_, interests) =>
    this.readShared(interests[0].token, interests),
  );

  constructor(
    private readonly dataSource: DataSource,
    private readonly hot: HotStatements,
    private readonly activations: Activations,
    private readonly networks: Networks,
  ) {}

  /** For moves that are judged each on its own. Other requests share the state, so it must not be changed. */
  forChecks({ token, moves }: Question): Promise<Snapshot> {
    const share = moves.length / MOVES_PER_ROUND;
    return this.take({ token, moves }, false, (counts) => this.rounds.ask(token.id, { token, moves, counts }, share));
  }

  /** For moves that are applied one after another. It sees the writes of `manager`'s own transaction. */
  forMoves(manager: EntityManager, { token, moves }: Question): Promise<Snapshot> {
    const mayAddHolders = moves.length > 1 && moves.some(({ operation }) => operation === 'mint');
    return this.take({ token, moves }, mayAddHolders, async (counts) => {
      const reader = new TokenReader(token, this.activations, this.lastActive.get(token.id) ?? null);
      const reading = await reader.read(manager, [{ moves, counts }]);
      if (reading.active) this.lastActive.set(token.id, reading.active);
      return reading;
    });
  }

  private async readShared(token: TokenRef, interests: Interest[]): Promise<Reading> {
    const reader = this.readers.get(token.id) ?? new TokenReader(token, this.activations, null, this.hot);
    // An overdue round keeps its reader to itself, and the next one starts afresh beside it.
    this.readers.delete(token.id);
    try {
      return await reader.read(this.dataSource.manager, interests);
    } finally {
      // One that is too heavy for the cache is not kept.
      const { size } = reader.parties;
      if (size >= (this.readers.peek(token.id)?.parties.size ?? 0))
        this.readers.set(token.id, reader, { size: size + 1 });
    }
  }

  /** Most moves need no count of holders, so unless `counts` is set it is read only once one turns out to. */
  private async take(
    question: Question,
    counts: boolean,
    read: (counts: boolean) => Promise<Reading>,
  ): Promise<Snapshot> {
    const { active, state: stored, now, block, inSync } = await read(counts);
    const policy = active?.policy ?? null;
    const moves = question.moves.map(({ operation, from, to, spender, amount, at = 0 }): Move => ({
      operation,
      from,
      to,
      spender,
      amount,
      at: Math.max(at, now),
    }));
    const state: TokenState = { ...stored, answers: new Map() };
    const calls = callsNeeded(policy, moves);
    if (calls.length > 0) await this.ask(question.token.network, calls, state.answers);
    const lacksCensus = policy && !state.census && groupingOf(policy);
    if (lacksCensus && moves.some((move) => usesCensus(policy, state, move))) return this.take(question, true, read);
    return { policy, policyVersion: active?.version ?? null, state, moves, now, block, inSync };
  }

  private async ask(network: string, calls: OutsideCall[], answers: TokenState['answers']): Promise<void> {
    try {
      const results = await probeCalls(this.networks.client(network), calls);
      calls.forEach((call, index) => results[index] && answers.set(callKey(call), results[index]));
    } catch (error) {
      if (!(error instanceof RpcUnavailable || error instanceof RpcRefusal)) throw error;
      const message = `The policy asks a contract on ${network}, and that network does not answer. Try again later.`;
      throw new DomainError('unavailable', 'network-unavailable', message);
    }
  }
}
