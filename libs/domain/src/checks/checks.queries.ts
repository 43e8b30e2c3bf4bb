import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import {
  check,
  type Eligibility,
  eligibility,
  formatAmount,
  formatTime,
  type Move,
  type Reason,
} from '@gatehouse/modules';
import { LRUCache } from 'lru-cache';
import { DataSource } from 'typeorm';
import { FieldReader, findToken, type TokenRef } from '../tokens';
import { type AskedMove, type Question, type Snapshot, Snapshots } from './snapshots';
import { TokenGone } from './token-reader';

export const MAX_BATCH_CHECKS = 1000;

/** A time that is no more seconds than this in the past is taken as now: the asker's clock may be behind ours. */
export const CLOCK_SKEW = 300;

/** A batch lets other requests in after this many milliseconds of judging. */
const TIME_SLICE = 20;

export interface CheckInput {
  operation?: 'transfer' | 'mint';
  /** A transfer has one; a mint has neither this nor a spender. */
  from?: string;
  to: string;
  amount: string;
  spender?: string;
  at?: number;
}

/** What an answer was judged on. */
export interface Basis {
  policyVersion: number | null;
  block: number;
  inSync: boolean;
}

export interface CheckView extends Basis {
  allowed: boolean;
  reasons: Reason[];
  maxAmount: string | null;
  allowedFrom: string | null;
  at: string;
}

export interface BatchView extends Basis {
  items: CheckView[];
}

export interface EligibilityView extends Basis, Eligibility {
  wallet: string;
  ref: string | null;
  blocked: boolean;
  at: string;
}

@Injectable()
export class CheckQueries {
  private readonly tokens = new LRUCache<string, TokenRef>({ max: 10_000 });

  constructor(
    private readonly dataSource: DataSource,
    private readonly snapshots: Snapshots,
  ) {}

  async check(issuerId: string, symbol: string, input: CheckInput): Promise<CheckView> {
    const token = await this.token(issuerId, symbol);
    const fields = new FieldReader(token.decimals);
    const snapshot = await this.take({ token, moves: [readCheck(fields, input)] }, [fields]);
    return answer(snapshot, snapshot.moves[0] as Move);
  }

  /** Judges each check on its own, all on one snapshot. */
  async checkAll(issuerId: string, symbol: string, inputs: CheckInput[]): Promise<BatchView> {
    const token = await this.token(issuerId, symbol);
    const fields = new FieldReader(token.decimals);
    const parts = inputs.map((input, index) => ({ input, reader: fields.within(`checks[${index}].`) }));
    const moves = parts.map(({ reader, input }) => readCheck(reader, input));
    const readers = parts.map(({ reader }) => reader);
    const snapshot = await this.take({ token, moves }, readers);

    const items: CheckView[] = [];
    let sliceEnd = performance.now() + TIME_SLICE;
    for (const move of snapshot.moves) {
      items.push(answer(snapshot, move));
      if (performance.now() < sliceEnd) continue;
      await setImmediate();
      sliceEnd = performance.now() + TIME_SLICE;
    }
    return { items, ...basisOf(snapshot) };
  }

  async explain(issuerId: string, symbol: string, input: { wallet: string; at?: number }): Promise<EligibilityView> {
    const token = await this.token(issuerId, symbol);
    const fields = new FieldReader(token.decimals);
    const { wallet, at: asked } = input;
    // A forced transfer needs its receiver's eligibility and no rule, so that is all that gets loaded and called.
    const move = { operation: 'forced', from: wallet, to: wallet, amount: 0n, at: asked } as const;
    const snapshot = await this.take({ token, moves: [move] }, [fields]);
    const at = Math.max(asked ?? 0, snapshot.now);
    const party = snapshot.state.wallets.get(wallet);
    return {
      wallet,
      ref: party?.investor.ref ?? null,
      ...eligibility(snapshot.policy, snapshot.state, wallet, at),
      blocked: party?.blocked ?? true,
      at: formatTime(at),
      ...basisOf(snapshot),
    };
  }

  /** `readers` share their faults, and there is one for each move. */
  private async take(question: Question, readers: FieldReader[]): Promise<Snapshot> {
    readers[0]?.throwIfFaulty();
    const snapshot = await this.snapshots.forChecks(question).catch((error: unknown) => {
      if (error instanceof TokenGone) this.tokens.clear();
      throw error;
    });
    question.moves.forEach(({ at }, index) => {
      if (at === undefined || at >= snapshot.now - CLOCK_SKEW) return;
      readers[index]?.fault('at', `must not be in the past: it is ${formatTime(snapshot.now)} on the token's network`);
    });
    readers[0]?.throwIfFaulty();
    return snapshot;
  }

  private async token(issuerId: string, symbol: string): Promise<TokenRef> {
    const key = `${issuerId}/${symbol}`;
    const token = this.tokens.get(key) ?? (await findToken(this.dataSource.manager, issuerId, symbol));
    this.tokens.set(key, token);
    return token;
  }
}

function readCheck(fields: FieldReader, input: CheckInput): AskedMove {
  const { operation = 'transfer', from, to, spender, at } = input;
  return { operation, from, to, spender, at, amount: fields.amount('amount', input.amount) };
}

function basisOf({ policyVersion, block, inSync }: Snapshot): Basis {
  return { policyVersion, block, inSync };
}

function answer(snapshot: Snapshot, move: Move): CheckView {
  const { allowed, reasons, maxAmount, allowedFrom } = check(snapshot.policy, snapshot.state, move);
  return {
    allowed,
    reasons,
    maxAmount: maxAmount === null ? null : formatAmount(maxAmount, snapshot.state.decimals),
    allowedFrom: allowedFrom === null ? null : formatTime(allowedFrom),
    at: formatTime(move.at),
    ...basisOf(snapshot),
  };
}
