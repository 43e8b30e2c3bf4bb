// Random policies and histories. Amounts are a few dozen units and times a few minutes, so that bounds are often hit
// exactly and every amount and second can be tried.

import { formatAmount, formatTime } from '@gatehouse/modules';
import fc from 'fast-check';
import { START, addressOf, is, option } from '../modules/book';

export const INVESTORS = ['A', 'B', 'C', 'D'];
/** A2 and B2 begin as second wallets; X, Y and Z begin as nobody's. */
export const WALLETS = [...INVESTORS, 'A2', 'B2', 'X', 'Y', 'Z'];
export const LISTS = ['first', 'last'];
export const TOPICS = ['kyb', 'aml'];
export const ATTESTERS = ['bank', 'notary', 'agent'];
/** Outside contracts whose answers a history sets, and those that never answer well. */
export const ORACLES = ['oracle-1', 'oracle-2'];
export const BROKEN = ['reverting', 'looping', 'terse', 'absent'];
/** Nothing that is set up expires or begins later than this after the moment at which it was set up. */
export const HORIZON = 240;

/** How many base units one unit of a history is, for a token of these decimals. */
export interface Scale {
  decimals: number;
  unit: bigint;
}

const int = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
const pick = <const T>(...values: T[]) => fc.noBias(fc.constantFrom(...values));
const some = <T>(values: T[], minLength = 1) => fc.subarray(values, { minLength });
const upTo = <T>(item: fc.Arbitrary<T>, minLength: number, maxLength: number) =>
  fc.noBias(fc.array(item, { minLength, maxLength, size: 'max' }));
const weighted = <T extends fc.Arbitrary<unknown>[]>(...choices: { [K in keyof T]: [number, T[K]] }) =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary }))) as T[number];
const maybe = <T>(value: fc.Arbitrary<T>, percent = 50): fc.Arbitrary<T | undefined> =>
  weighted([100 - percent, fc.constant(undefined)], [percent, value]);
const entry = (module: string, params: Record<string, fc.Arbitrary<unknown>> = {}) =>
  fc.record(params).map((values) => is(module, { ...values }));

// ZM has the highest number of any country, and so is in the last word of the bitmap.
const COUNTRIES = ['DE', 'US', 'AF', 'ZM'];
const time = int(0, HORIZON).map((offset) => formatTime(START + offset));
const percent = pick('0', '9.9', '25', '33.333333333333333333', '50', '75', '100');
const outside = (working: string[]) => weighted([4, pick(...working)], [1, pick(...BROKEN)]).map(addressOf);

const groupCondition = fc.oneof(
  entry('country', { allow: some(COUNTRIES) }),
  entry('country', { deny: some(COUNTRIES) }),
  entry('accredited', { is: fc.boolean() }),
  entry('allowlist', { list: pick(...LISTS), absent: fc.boolean() }),
);

const claimCondition = fc
  .record({ topic: pick(...TOPICS), attesters: some(ATTESTERS), min: pick(1, 1, 2), absent: fc.boolean() })
  .map((params) => is('claim', { ...params, min: Math.min(params.min, params.attesters.length) }));

const condition = weighted(
  [4, groupCondition],
  [2, entry('kyc-level', { min: int(1, 3) })],
  [2, claimCondition],
  [1, entry('sbt', { contract: outside(ORACLES), standard: pick('verification', 'erc721') })],
  [1, entry('sanctions-oracle', { contract: outside(ORACLES) })],
);

/** Most policies have one option that is easy to meet, or few moves would reach the rules. */
export const EVERYONE = option('everyone', is('sanctions-oracle', { contract: addressOf('oracle-1') }));
const eligibility = fc
  .tuple(
    upTo(upTo(condition, 1, 3), 1, 3),
    pick(EVERYONE, EVERYONE, EVERYONE, EVERYONE, option('kyc', is('kyc-level', { min: 1 })), null),
  )
  .map(([lists, easy]) => [...lists.map((list, index) => option(`o${index}`, ...list)), ...(easy ? [easy] : [])]);

function rules({ decimals, unit }: Scale) {
  const amount = (min: number, max: number) =>
    int(min, max).map((units) => formatAmount(BigInt(units) * unit, decimals));
  const among = upTo(groupCondition, 1, 2);
  const on = maybe(some(['transfer', 'mint']), 40);
  const side = maybe(upTo(condition, 1, 2));
  const scope = { when: maybe(fc.record({ sender: side, receiver: side }), 35), exempt: maybe(some(INVESTORS), 20) };
  const ruleOf = (module: fc.Arbitrary<object>, more: Record<string, fc.Arbitrary<unknown>> = {}) =>
    fc.tuple(module, fc.record(more)).map(([base, fields]) => ({ ...base, ...fields }) as { module: string });
  const window = { period: maybe(pick(1, 10, 25), 80), periods: pick(1, 3, 366) };
  const volume = fc
    .oneof(fc.record({ max: amount(0, 40), ...window }), fc.record({ percent, ...window }))
    .map((params) => is('volume-limit', { ...params, periods: params.period ? params.periods : 1 }));
  const blackout = fc
    .tuple(int(-20, 40), int(1, 25), maybe(int(1, 30), 70))
    .map(([start, length, every]) =>
      is('blackout', { start: formatTime(START + start), end: formatTime(START + start + length), every }),
    );
  const term = fc.record({ seconds: int(1, 90), among: maybe(among) });

  const timed = fc.oneof(
    ruleOf(volume, scope),
    ruleOf(entry('holder-dates'), scope),
    ruleOf(entry('lockup'), scope),
    ruleOf(entry('holding-period', { terms: upTo(term, 1, 4) })),
    ruleOf(blackout, { ...scope, on }),
    ruleOf(entry('deny', { until: maybe(time, 70) }), { ...scope, on }),
  );
  const timeless = fc.oneof(
    ruleOf(entry('transfer-limits', { min: maybe(amount(0, 8)), max: amount(8, 40) }), { ...scope, on }),
    ruleOf(entry('granularity', { step: amount(1, 6) }), { ...scope, on }),
    ruleOf(entry('whole-balance'), scope),
    ruleOf(entry('max-balance', { max: amount(0, 90) }), { ...scope, on }),
    ruleOf(entry('min-holding', { min: amount(0, 30) }), { ...scope, on }),
    ruleOf(entry('max-ownership', { percent }), { ...scope, on }),
    ruleOf(entry('group-ownership', { among, percent }), { on }),
    ruleOf(entry('max-holders', { max: int(0, 5), among: maybe(among), perCountry: fc.boolean() }), { on }),
    ruleOf(entry('min-holders', { min: int(0, 6), among: maybe(among) })),
    ruleOf(entry('supply-cap', { max: amount(50, 250) })),
    ruleOf(entry('reserve-cap', { feed: outside(['feed']), maxAge: int(1, HORIZON) })),
    ruleOf(entry('manual-approval', { mode: pick('required', 'waiver', 'waiver') }), scope),
  );
  const rule = fc.oneof(timed, timeless);
  // An id is the module's name and its count, so that state often carries from one version into the next.
  return weighted([5, upTo(rule, 1, 3)], [2, upTo(rule, 4, 8)]).map((list) =>
    list
      .map((item, index) => {
        const repeats = list.slice(0, index).filter(({ module }) => module === item.module).length;
        return { ...item, id: `${item.module}.${repeats}` };
      })
      .filter(({ id, module }) => module !== 'holding-period' || id.endsWith('.0')),
  );
}

const wallet = pick(...WALLETS);
const ref = pick(...INVESTORS);
const soon = int(-10, HORIZON);

const facts = fc.record({
  country: pick(...COUNTRIES, 'DE', null),
  kycLevel: pick(0, 1, 1, 2, 3, 3),
  /** From now; null for years away. */
  expiresIn: weighted([2, fc.constant(null)], [1, soon]),
  accredited: fc.boolean(),
  lists: some(LISTS, 0),
});

const act = <const K extends string, T>(kind: K, fields: { [F in keyof T]: fc.Arbitrary<T[F]> }) =>
  fc.record(fields).map((values) => ({ kind, ...(values as T) }));

const move = act('move', {
  operation: weighted([12, pick('transfer')], [5, pick('mint')], [1, pick('burn')], [2, pick('forced')]),
  from: wallet,
  to: wallet,
  spender: maybe(wallet, 15),
  /** A number of units, or an amount at one of the move's own bounds. */
  amount: weighted(
    [3, int(1, 8)],
    [2, int(1, 30)],
    [5, pick('most', 'most', 'above most', 'balance', 'holding', 'half')],
    [1, int(0, 0)],
  ),
  /** Set up an approval of this many units first; one between two random wallets would rarely be used. */
  approved: maybe(int(1, 40), 20),
  /** If the move is refused for now, wait and try again. */
  patient: fc.boolean(),
});

const lockup = act('lockup', {
  ref,
  slot: int(0, 2),
  amount: int(1, 50),
  startsIn: int(-30, 30),
  duration: int(1, 100),
  step: int(1, 40),
  cliff: pick(0, 0, 15, 120),
});

const dates = act('dates', { ref, sendIn: maybe(int(-5, 60)), receiveIn: maybe(int(-5, 60)) });

const change = weighted(
  [4, act('facts', { ref, facts })],
  [4, lockup],
  [1, act('unlock', { ref, slot: int(0, 2) })],
  [
    4,
    act('claim', {
      ref,
      topic: pick(...TOPICS),
      attester: pick(...ATTESTERS),
      scope: pick('all', 'this', 'other'),
      expiresIn: maybe(soon, 70),
    }),
  ],
  [2, dates],
  [2, act('freeze', { wallet, amount: int(0, 40) })],
  [1, act('block', { wallet, blocked: pick(true, false, false) })],
  [1, act('pause', { paused: pick(true, false, false, false, false) })],
  [2, act('oracle', { oracle: pick(...ORACLES), wallet, answer: pick(0, 1, 1, 2) })],
  [1, act('feed', { reserves: int(-20, 300), age: int(-20, 60), decimals: pick(0, 8, 20) })],
  [1, act('link', { wallet, ref })],
  [1, act('unlink', { wallet })],
  [1, act('recover', { lost: wallet, replacement: pick('X', 'Y', 'Z') })],
);

export function histories(scale: Scale, length: number) {
  const policy = act('policy', {
    json: fc.record({ eligibility, rules: rules(scale), checkSpender: fc.boolean() }),
    /** Keep the rules of the version before, beside the new ones. */
    additive: fc.boolean(),
    /** Made under the old policy while the new one's tallies are half seeded. */
    meanwhile: move,
  });
  const step = weighted([60, move], [25, change], [10, act('wait', { seconds: int(1, 20) })], [4, policy]);
  return fc.record({
    scale: fc.constant(scale),
    facts: fc.tuple(...INVESTORS.map(() => facts)),
    balances: fc.tuple(...WALLETS.map(() => weighted([2, int(0, 0)], [4, int(5, 50)]))),
    setUp: fc.tuple(lockup, lockup, lockup, dates, dates, change, change, change, change),
    policy,
    steps: fc.noBias(fc.array(step, { maxLength: 2 * length, size: 'max' })),
  });
}

type ValueOf<T> = T extends fc.Arbitrary<infer V> ? V : never;
export type History = ValueOf<ReturnType<typeof histories>>;
export type Step = History['steps'][number];
export type StepOf<K extends Step['kind']> = Extract<Step, { kind: K }>;
