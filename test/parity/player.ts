import {
  type CallAnswer,
  type Claim,
  type Generations,
  type InvestorState,
  type Lockup,
  type Move,
  type OutsideCall,
  type Policy,
  type Verdict,
  applyMove,
  assignGenerations,
  callKey,
  check,
  lotsOf,
  needsOf,
  usesCensus,
} from '@gatehouse/modules';
import { Book, START, parsed } from '../modules/book';
import { EVERYONE, type History, INVESTORS, type Step, type StepOf, WALLETS } from './arbitraries';

export type Change = Exclude<Step, { kind: 'move' }> | { kind: 'approve'; from: string; to: string };

/** Follows a history beside the evaluator, and throws where it sees something else. */
export interface Witness {
  answer(calls: OutsideCall[]): Promise<CallAnswer[]>;
  /** A move was judged, and is about to be made if it is allowed. */
  judged(move: Move, verdict: Verdict): Promise<void>;
  /** A change was made in the book, or was refused. */
  changed?(change: Change, accepted: boolean): Promise<void>;
  /** A policy is about to be activated. */
  announced?(policy: Policy, generations: Generations): Promise<void>;
}

/** Plays a history in a book, by the evaluator alone. */
export class Player {
  readonly book: Book;
  readonly lost = new Set<string>();
  /** By `ref/slot`. */
  readonly lockups = new Map<string, Lockup>();
  private readonly claims = new Map<string, Claim & { ref: string; scope: string }>();
  private rules: { id: string }[] = [];
  private witness!: Witness;

  constructor(readonly history: History) {
    this.book = new Book(history.scale.decimals);
    for (const name of WALLETS) this.book.wallet(name);
  }

  units = (count: number) => BigInt(count) * this.history.scale.unit;
  private later = (seconds: number | undefined) => (seconds === undefined ? null : this.book.now + seconds);

  async play(witness: Witness) {
    this.witness = witness;
    const { facts, balances, setUp, policy, steps } = this.history;
    for (const [index, ref] of INVESTORS.entries()) await this.change({ kind: 'facts', ref, facts: facts[index] });
    for (const ref of ['A', 'B']) await this.change({ kind: 'link', wallet: `${ref}2`, ref });
    await this.change({ kind: 'feed', reserves: 200, age: 0, decimals: 8 });
    await this.change({ ...policy, json: { eligibility: [EVERYONE], rules: [], checkSpender: false } });
    for (const [index, to] of WALLETS.entries()) {
      if (balances[index]) await this.attempt(this.book.moveOf('mint', { to }, this.units(balances[index])));
    }
    for (const step of [...setUp, policy, ...steps]) await (step.kind === 'move' ? this.move(step) : this.change(step));
  }

  /** Judges with no more state than the evaluator says that it needs. */
  private async judge(move: Move): Promise<Verdict> {
    const { policy, state } = this.book;
    const needs = needsOf(policy, [move]);
    const answers = needs.calls.length ? await this.witness.answer(needs.calls) : [];
    state.answers = new Map(needs.calls.map((call, index) => [callKey(call), answers[index]]));
    const { country, accredited, lists } = needs.census ?? {};
    const census = state.census!.map(({ facts, ...row }) => ({
      ...row,
      facts: facts && {
        country: country ? facts.country : null,
        accredited: accredited ? facts.accredited : false,
        lists: facts.lists.filter((list) => lists?.includes(list)),
      },
    }));
    return check(policy, { ...state, census: usesCensus(policy, state, move) ? census : null }, move);
  }

  private async attempt(move: Move): Promise<Verdict> {
    const verdict = await this.judge(move);
    await this.witness.judged(move, verdict);
    if (verdict.allowed) applyMove(this.book.policy, this.book.state, move);
    return verdict;
  }

  private async move(step: StepOf<'move'>) {
    const { operation, approved } = step;
    const funded = WALLETS.filter((name) => this.book.wallet(name).balance > 0n);
    // Two in three senders with nothing to send are swapped for one with something.
    const place = WALLETS.indexOf(step.from) + WALLETS.indexOf(step.to);
    const sender =
      funded.includes(step.from) || place % 3 === 0 ? step.from : (funded[place % funded.length] ?? step.from);
    const [from, to] = [operation === 'mint' ? undefined : sender, operation === 'burn' ? undefined : step.to];
    const spender = operation === 'transfer' ? step.spender : undefined;
    if (from && to && approved) await this.approve(from, to, approved);

    const draft = this.book.moveOf(operation, { from, to, spender }, 0n);
    const move = { ...draft, amount: await this.amountOf(step.amount, sender, draft) };
    const { allowedFrom } = await this.attempt(move);
    if (allowedFrom === null || !step.patient || allowedFrom > START + 1e6) return;
    await this.change({ kind: 'wait', seconds: allowedFrom - this.book.now });
    expect((await this.attempt({ ...move, at: allowedFrom })).allowed).toBe(true);
  }

  private async amountOf(amount: StepOf<'move'>['amount'], sender: string, draft: Move): Promise<bigint> {
    const { balance, investor } = this.book.wallet(sender);
    if (typeof amount === 'number') return this.units(amount);
    if (amount === 'balance' || amount === 'half') return amount === 'half' ? balance / 2n : balance;
    if (amount === 'holding') return investor.holding;
    const most = (await this.judge(draft)).maxAmount || this.units(2);
    return amount === 'most' ? most : most + 1n;
  }

  private async approve(from: string, to: string, units: number) {
    const { state, now } = this.book;
    const pair = { from: this.book.wallet(from).address, to: this.book.wallet(to).address };
    state.approvals = state.approvals.filter((other) => other.from !== pair.from || other.to !== pair.to);
    state.approvals.push({ ...pair, allowance: this.units(units), expiresAt: now + (units % 8) * 20 });
    await this.witness.changed?.({ kind: 'approve', ...pair }, true);
  }

  private async change(change: Exclude<Step, { kind: 'move' }>) {
    const accepted = change.kind === 'policy' ? await this.activate(change) : this.apply(change);
    if (accepted !== undefined) await this.witness.changed?.(change, accepted);
  }

  private async activate({ json, additive, meanwhile }: StepOf<'policy'>) {
    const { book } = this;
    const kept = additive ? this.rules.filter(({ id }) => !json.rules.some((rule) => rule.id === id)) : [];
    this.rules = [...kept.slice(-8), ...json.rules];
    const document = JSON.parse(JSON.stringify({ ...json, rules: this.rules }));
    const policy = parsed(document, book.state.decimals);
    await this.witness.announced?.(policy, assignGenerations(policy, book.generations, book.version + 1));
    await this.move(meanwhile);
    book.activate(document);
    return true;
  }

  private hasLots({ cells }: InvestorState) {
    return lotsOf(cells.get('holding-period.0') ?? new Map(), this.book.now).length > 0;
  }

  /** True if the change is made, false if it must be refused, and undefined if it makes no sense here. */
  private apply(change: Exclude<Step, { kind: 'move' | 'policy' }>): boolean | undefined {
    const { book } = this;
    switch (change.kind) {
      case 'wait':
        book.now += change.seconds;
        return true;
      case 'facts': {
        const { expiresIn, ...facts } = change.facts;
        book.investor(change.ref, { ...facts, kycExpiresAt: facts.kycLevel ? book.now + (expiresIn ?? 1e9) : null });
        return true;
      }
      case 'claim': {
        const { ref, topic, attester, scope, expiresIn } = change;
        this.claims.set(`${ref}/${topic}/${attester}/${scope}`, { ...change, expiresAt: this.later(expiresIn) });
        book.investor(ref, {
          claims: [...this.claims.values()].filter((it) => it.ref === ref && it.scope !== 'other'),
        });
        return true;
      }
      case 'lockup':
      case 'unlock':
        return this.setLockup(change);
      case 'dates':
        book.investor(change.ref).canSendAfter = this.later(change.sendIn);
        book.investor(change.ref).canReceiveAfter = this.later(change.receiveIn);
        return true;
      case 'freeze':
        book.wallet(change.wallet).frozen = this.units(change.amount);
        return true;
      case 'block':
        book.wallet(change.wallet).blocked = change.blocked || this.lost.has(change.wallet);
        return true;
      case 'pause':
        book.state.paused = change.paused;
        return true;
      case 'link':
      case 'unlink':
        return this.relink(change.wallet, change.kind === 'link' ? change.ref : null);
      case 'recover':
        return this.recover(change);
      default:
        return true;
    }
  }

  private setLockup(change: StepOf<'lockup' | 'unlock'>) {
    const investor = this.book.investor(change.ref);
    const key = `${change.ref}/${change.slot}`;
    const before = this.lockups.get(key);
    if (change.kind === 'unlock') {
      investor.lockups = investor.lockups.filter((lockup) => lockup !== before);
      return this.lockups.delete(key) || undefined;
    }
    const { duration, step, cliff } = change;
    const schedule = {
      amount: this.units(change.amount),
      start: this.book.now + change.startsIn,
      duration,
      step,
      cliff,
    };
    this.lockups.set(key, Object.assign(before ?? { struck: 0n }, schedule));
    if (!before) investor.lockups.push(this.lockups.get(key)!);
    return true;
  }

  private relink(name: string, ref: string | null) {
    const { investor, balance } = this.book.wallet(name);
    if (investor.ref === ref || this.lost.has(name)) return undefined;
    if (investor.ref === null ? this.hasLots(investor) : balance > 0n) return false;
    this.book.link(name, ref);
    return true;
  }

  private recover({ lost, replacement }: StepOf<'recover'>) {
    const [from, to] = [this.book.wallet(lost), this.book.wallet(replacement)];
    if (from.investor.ref === null || to.investor.ref !== null || to.blocked || this.lost.has(lost)) return undefined;
    if (this.hasLots(to.investor)) return false;
    this.book.link(replacement, from.investor.ref);
    Object.assign(to, { balance: to.balance + from.balance, frozen: to.frozen + from.frozen });
    Object.assign(from, { balance: 0n, frozen: 0n, blocked: true });
    this.lost.add(lost);
    return true;
  }
}
