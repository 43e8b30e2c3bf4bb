// The impact of a policy, worked out from the rules' definitions alone. It shares no code with the product, keeps no
// state, and counts everything again from the first move for each transfer. Amounts are small whole numbers.

import type { Json } from '../support/client';

export interface Person {
  ref: string;
  wallets: string[];
  country: string;
  kycLevel: number;
  kycExpiresAt: number;
  accredited: boolean;
  listed: boolean;
  canSendAfter: number;
  /** It all vests at its end. */
  lockup?: { amount: number; end: number };
}

export interface Logged {
  kind: string;
  from: string | null;
  to: string | null;
  amount: number;
  at: number;
}

const total = (amounts: number[]) => amounts.reduce((sum, amount) => sum + amount, 0);

function meets(person: Person, conditions: Json[] = [], at = 0): boolean {
  return conditions.every(({ module, params }) => {
    if (module === 'kyc-level') return person.kycLevel >= params.min && at < person.kycExpiresAt;
    if (module === 'country') return params.allow?.includes(person.country) ?? !params.deny.includes(person.country);
    return module === 'accredited' ? person.accredited === params.is : person.listed;
  });
}

const eligible = (policy: Json, person: Person, at: number) =>
  policy.eligibility.some(({ require }) => meets(person, require, at));

export class BruteForce {
  constructor(
    private readonly people: Person[],
    private readonly log: Logged[],
  ) {}

  /** For each holder's own transfer, what refuses it: a rule's id or a gate, once for each party. */
  refusals(policy: Json): string[][] {
    return this.log.flatMap((move, index) => {
      if (move.kind !== 'transfer') return [];
      const [sender, receiver] = [this.owner(move.from)!, this.owner(move.to)!];
      const gates = [sender, receiver].filter((it) => !eligible(policy, it, move.at)).map(() => 'not-eligible');
      const rules = sender === receiver || move.amount === 0 ? [] : policy.rules;
      return [[...gates, ...rules.filter((rule) => this.refuses(rule, index)).map(({ id }) => id)]];
    });
  }

  /** The holders who are eligible under the first policy, and not under the second. */
  losing(before: Json, after: Json, now: number) {
    return this.holders()
      .filter((it) => eligible(before, it, now) && !eligible(after, it, now))
      .map((it) => ({ ref: it.ref, balance: `${this.holding(it)}` }));
  }

  /** Each is a rule's id, and the ref or the group that is past its cap. */
  overLimit(policy: Json): string[] {
    const supply = this.held(this.people);
    return policy.rules.flatMap(({ id, module, params, when, exempt = [] }) => {
      const group = this.holders().filter((it) => meets(it, params.among));
      const bound = when?.sender ? [] : group.filter((it) => meets(it, when?.receiver) && !exempt.includes(it.ref));
      const over = (most: number) => bound.filter((it) => this.holding(it) > most).map(({ ref }) => `${id} ${ref}`);
      if (module === 'max-balance') return over(+params.max);
      if (module === 'max-ownership') return over((supply * params.percent) / 100);
      if (module === 'group-ownership') return this.held(group) * 100 > supply * params.percent ? [`${id} null`] : [];
      if (module !== 'max-holders') return [];
      const places = group.map(({ country }) => (params.perCountry ? country : null));
      const full = [...new Set(places)].filter((place) => places.filter((it) => it === place).length > params.max);
      return full.map((place) => `${id} ${place}`);
    });
  }

  private owner(wallet: string | null) {
    return this.people.find(({ wallets }) => wallets.includes(wallet!));
  }

  /** After the first `moves` moves. */
  private holding(person: Person, moves = this.log.length): number {
    const sign = (wallet: string | null) => Number(this.owner(wallet) === person);
    return total(this.log.slice(0, moves).map(({ from, to, amount }) => amount * (sign(to) - sign(from))));
  }

  private held = (people: Person[], moves?: number) => total(people.map((it) => this.holding(it, moves)));
  private holders = (moves?: number) => this.people.filter((it) => this.holding(it, moves) > 0);

  private applies({ module, when, exempt = [] }: Json, { from, to }: Logged): boolean {
    const subject = this.owner(['max-balance', 'max-ownership'].includes(module) ? to : from)!;
    return (
      !exempt.includes(subject.ref) && meets(this.owner(from)!, when?.sender) && meets(this.owner(to)!, when?.receiver)
    );
  }

  /** What is still locked at a move, after the strikes of the burns and forced transfers before it. */
  private locked(person: Person, index: number, initial: Person['lockup'], seconds?: number): number {
    const locks = initial ? [{ ...initial }] : [];
    const live = (at: number) => locks.filter(({ end }) => end > at);
    this.log.slice(0, index).forEach(({ kind, from, to, amount, at }, place) => {
      if (seconds && kind === 'mint' && this.owner(to) === person) locks.push({ amount, end: at + seconds });
      if (!['burn', 'forced'].includes(kind) || this.owner(from) !== person || this.owner(to) === person) return;
      let left = Math.min(
        amount,
        Math.max(0, total(live(at).map((it) => it.amount)) - this.holding(person, place + 1)),
      );
      for (const lock of live(at).reverse()) {
        const struck = Math.min(left, lock.amount);
        [lock.amount, left] = [lock.amount - struck, left - struck];
      }
    });
    return total(live(this.log[index]!.at).map(({ amount }) => amount));
  }

  private refuses(rule: Json, index: number): boolean {
    const move = this.log[index]!;
    if (!this.applies(rule, move)) return false;
    const { params } = rule;
    const [sender, receiver] = [this.owner(move.from)!, this.owner(move.to)!];
    const [keeps, gets] = [this.holding(sender, index + 1), this.holding(receiver, index + 1)];
    const supply = this.held(this.people, index);
    const counted = (it: Person) => meets(it, params.among) && (!params.perCountry || it.country === receiver.country);
    const [before, after] = [index, index + 1].map((moves) => this.holders(moves).filter(counted).length) as [
      number,
      number,
    ];
    const period = ({ at }: Logged) => Math.floor(at / params.period);
    const usesVolume = (it: Logged) =>
      it.kind === 'transfer' &&
      this.owner(it.from) === sender &&
      this.owner(it.to) !== sender &&
      this.applies(rule, it) &&
      period(it) > period(move) - params.periods;
    const start = Date.parse(params.start) / 1000;
    return {
      'transfer-limits': () => move.amount > +params.max,
      'max-balance': () => gets > +params.max,
      'max-ownership': () => gets * 100 > supply * params.percent,
      'group-ownership': () =>
        counted(receiver) &&
        !counted(sender) &&
        this.held(this.people.filter(counted), index + 1) * 100 > supply * params.percent,
      'max-holders': () => after > before && after > params.max,
      'min-holders': () => after < before && after < params.min,
      'volume-limit': () =>
        total(
          this.log
            .slice(0, index + 1)
            .filter(usesVolume)
            .map(({ amount }) => amount),
        ) > +params.max,
      'holder-dates': () => move.at < sender.canSendAfter,
      lockup: () => keeps < this.locked(sender, index, sender.lockup),
      'holding-period': () => keeps < this.locked(sender, index, undefined, params.terms[0].seconds),
      blackout: () => move.at >= start && (move.at - start) % params.every < Date.parse(params.end) / 1000 - start,
    }[rule.module as string]!();
  }
}
