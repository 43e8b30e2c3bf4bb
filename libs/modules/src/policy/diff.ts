import {
  type Entry,
  equalValues,
  type OptionOutline,
  outlineOf,
  type PolicySource,
  type RuleOutline,
  sameEntry,
  type WrittenEntry,
  type WrittenRule,
} from './outline';

export const CHANGE_KINDS = ['added', 'removed', 'changed'] as const;

export interface PolicyChange {
  kind: (typeof CHANGE_KINDS)[number];
  /** Options go by name, rules by id and conditions by module: `rules[retail].params.max`. */
  path: string;
  /** As written; absent where nothing was. */
  from?: unknown;
  to?: unknown;
  message: string;
}

/** Where a change is: as a path, and as the words that begin its message. */
interface Place {
  path: string;
  label: string;
}

/** Pairs what matches under the first test, then what is left under the next, and so on. */
function pairUp<Item>(
  before: readonly Item[],
  after: readonly Item[],
  ...tests: ((a: Item, b: Item) => boolean)[]
): { pairs: [Item, Item][]; removed: Item[]; added: Item[] } {
  const removed = [...before];
  const pairs: [Item, Item][] = [];
  let added = [...after];
  for (const matches of tests) {
    added = added.filter((item) => {
      const index = removed.findIndex((old) => matches(old, item));
      if (index >= 0) pairs.push([removed.splice(index, 1)[0] as Item, item]);
      return index < 0;
    });
  }
  return { pairs, removed, added };
}

const isScalars = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value.every((item) => typeof item !== 'object');

function show(value: unknown): string {
  if (value === undefined) return 'not set';
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return typeof value === 'string' ? value : JSON.stringify(value);
  if ('module' in value) return showEntry(value as WrittenEntry);
  const members = Object.entries(value).map(([name, member]) => `${name}: ${show(member)}`);
  return `(${members.join(', ')})`;
}

function showEntry({ module, params = {} }: WrittenEntry): string {
  return Object.keys(params).length > 0 ? `${module} ${show(params)}` : module;
}

function showRule(rule: WrittenRule): string {
  const scope = { on: rule.on, 'when the sender': rule.when?.sender, 'when the receiver': rule.when?.receiver };
  const parts = Object.entries({ ...scope, exempt: rule.exempt }).filter(([, list]) => list?.length);
  return [showEntry(rule), ...parts.map(([name, list]) => `${name} ${show(list)}`)].join(', ');
}

/** Of a list of plain values it names only those that come and go, since a list of countries can be long. */
function valueChange({ path, label }: Place, name: string, from: unknown, to: unknown): PolicyChange {
  let how = `was ${show(from)}, and becomes ${show(to)}`;
  if (isScalars(from) && isScalars(to)) {
    const moves = { gains: to.filter((it) => !from.includes(it)), loses: from.filter((it) => !to.includes(it)) };
    const parts = Object.entries(moves).filter(([, items]) => items.length > 0);
    how = parts.map(([verb, items]) => `${verb} ${items.map(show).join(', ')}`).join(' and ') || how;
  }
  return { kind: 'changed', path: `${path}.${name}`, from, to, message: `${label}: ${name} ${how}.` };
}

function paramChanges(place: Place, before: Entry, after: Entry): PolicyChange[] {
  if (sameEntry(before, after)) return [];
  const [from, to] = [before.written.params ?? {}, after.written.params ?? {}];
  const meant = (entry: Entry, name: string): unknown => Reflect.get(Object(entry.meant) as object, name);
  const rewritten = Object.keys({ ...from, ...to }).filter((name) => !equalValues(from[name], to[name]));
  const real = rewritten.filter(
    (name) => meant(before, name) === undefined || !equalValues(meant(before, name), meant(after, name)),
  );
  const params = { ...place, path: `${place.path}.params` };
  return (real.length > 0 ? real : rewritten).map((name) => valueChange(params, name, from[name], to[name]));
}

function conditionChanges({ path, label }: Place, before: Entry[], after: Entry[]): PolicyChange[] {
  const { pairs, removed, added } = pairUp(before, after, sameEntry, (a, b) => a.written.module === b.written.module);
  const pathOf = ({ module }: WrittenEntry): string => `${path}[${module}]`;
  return [
    ...removed.map(({ written: from }): PolicyChange => {
      return { kind: 'removed', path: pathOf(from), from, message: `${label} no longer requires ${showEntry(from)}.` };
    }),
    ...added.map(({ written: to }): PolicyChange => {
      return { kind: 'added', path: pathOf(to), to, message: `${label} now requires ${showEntry(to)}.` };
    }),
    ...pairs.flatMap(([a, b]) =>
      paramChanges({ path: pathOf(b.written), label: `${label}, ${b.written.module}` }, a, b),
    ),
  ];
}

function optionChanges(before: OptionOutline[], after: OptionOutline[]): PolicyChange[] {
  const placeOf = ({ name }: OptionOutline): Place => ({ path: `eligibility[${name}]`, label: `Option "${name}"` });
  const sameName = (a: OptionOutline, b: OptionOutline): boolean => a.name === b.name;
  const sameConditions = (a: OptionOutline, b: OptionOutline): boolean =>
    conditionChanges(placeOf(b), a.conditions, b.conditions).length === 0;
  const same = (a: OptionOutline, b: OptionOutline): boolean => sameName(a, b) && sameConditions(a, b);
  const { pairs, removed, added } = pairUp(before, after, same, sameConditions, sameName);

  const whole = (kind: 'added' | 'removed', option: OptionOutline): PolicyChange => {
    const { path, label } = placeOf(option);
    const require = option.conditions.map(({ written }) => written);
    const message = `${label} is ${kind}: ${require.map(showEntry).join(' and ')}.`;
    return { kind, path, [kind === 'added' ? 'to' : 'from']: { name: option.name, require }, message };
  };
  return [
    ...removed.map((option) => whole('removed', option)),
    ...added.map((option) => whole('added', option)),
    ...pairs.flatMap(([a, b]) => [
      ...(sameName(a, b) ? [] : [valueChange(placeOf(a), 'name', a.name, b.name)]),
      ...conditionChanges({ ...placeOf(b), path: `${placeOf(b).path}.require` }, a.conditions, b.conditions),
    ]),
  ];
}

const placeOfRule = ({ id }: RuleOutline): Place => ({ path: `rules[${id}]`, label: `Rule "${id}"` });

function changesWithin(before: RuleOutline, after: RuleOutline): PolicyChange[] {
  const place = placeOfRule(after);
  const { path, label } = place;
  const setChange = (name: string, from?: readonly string[], to?: readonly string[]): PolicyChange[] =>
    equalValues(new Set(from), new Set(to)) ? [] : [valueChange(place, name, from, to)];
  const parsed = before.on !== undefined && after.on !== undefined;
  const restart = `${label} starts afresh: what it has recorded is dropped.`;
  return [
    ...paramChanges(place, before, after),
    ...(parsed ? setChange('on', before.on, after.on) : setChange('on', before.written.on, after.written.on)),
    ...(['sender', 'receiver'] as const).flatMap((side) => {
      const when = { path: `${path}.when.${side}`, label: `${label}, when.${side}` };
      return conditionChanges(when, before.when[side], after.when[side]);
    }),
    ...setChange('exempt', before.written.exempt ?? [], after.written.exempt ?? []),
    ...(parsed && before.stateKey !== after.stateKey ? [{ kind: 'changed' as const, path, message: restart }] : []),
  ];
}

function ruleChanges(before: RuleOutline[], after: RuleOutline[]): PolicyChange[] {
  const rules = pairUp(before, after, (a, b) => a.id === b.id && a.written.module === b.written.module);
  return [
    ...rules.removed.map((rule): PolicyChange => {
      const { path, label } = placeOfRule(rule);
      const loss = rule.stateKey === undefined ? '' : ' What it has recorded is dropped.';
      const message = `${label} is removed: ${showRule(rule.written)}.${loss}`;
      return { kind: 'removed', path, from: rule.written, message };
    }),
    ...rules.added.map((rule): PolicyChange => {
      const { path, label } = placeOfRule(rule);
      return { kind: 'added', path, to: rule.written, message: `${label} is added: ${showRule(rule.written)}.` };
    }),
    ...rules.pairs.flatMap(([a, b]) => changesWithin(a, b)),
  ];
}

/**
 * What changes in meaning from one policy to another; null stands for no policy. Order, spelt-out defaults and the
 * spelling of a value ("5000.00", a bare date) are no changes.
 */
export function diffPolicies(from: PolicySource | null, to: PolicySource): PolicyChange[] {
  const [before, after] = [outlineOf(from ?? { body: {}, policy: null }), outlineOf(to)];
  const spender: PolicyChange = {
    kind: 'changed',
    path: 'checkSpender',
    from: before.checkSpender,
    to: after.checkSpender,
    message: `The caller of transferFrom ${after.checkSpender ? 'must now' : 'need no longer'} be eligible.`,
  };
  return [
    ...optionChanges(before.options, after.options),
    ...ruleChanges(before.rules, after.rules),
    ...(before.checkSpender === after.checkSpender ? [] : [spender]),
  ];
}
