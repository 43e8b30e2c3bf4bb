import {
  DAY,
  assignGenerations,
  builtInModules,
  catalogue,
  compilePolicy,
  parsePolicy,
  policyReferences,
  policySchemas,
  policyTemplates,
  policyWarnings,
} from '@gatehouse/modules';
import fc from 'fast-check';
import { KYC, START, addressOf, is, option, parsed, rule } from './book';

const lines = (faults: { path: string; message: string }[] = []) =>
  faults.map(({ path, message }) => `${path} ${message}`);
const faultsOf = (json: unknown) => lines(parsePolicy(json, { registry: builtInModules, decimals: 2 }).faults);
const withRules = (...rules: object[]) => ({ eligibility: KYC, rules });
const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));
const US = [is('country', { allow: ['US'] })];
const NOT_US = [is('country', { deny: ['US'] })];

describe('reading a policy', () => {
  test('gives every fault at once, each with its path', () => {
    expect(
      faultsOf({
        eligibility: [option('a', is('contry'), is('kyc-level', { min: 4, max: 1 }), is('lockup')), option('b')],
        rules: [
          rule('max-holder', {}, { when: { sender: [is('accredited', { is: 'yes' })], spender: [] } }),
          rule('max-balance', { max: '1.001' }, { on: ['burn'], exempt: [7] }),
          rule('max-holders', { max: 1, among: [is('kyc-level', { min: 1 })] }, { exempt: ['A'] }),
          rule('max-holders'),
        ],
        checkSpender: 1,
        version: 2,
      }),
    ).toEqual([
      'version is unknown; the fields here are eligibility, rules, checkSpender',
      'eligibility[0].require[0].module "contry" is not a module; did you mean "country"?',
      'eligibility[0].require[1].params.min must be at most 3',
      'eligibility[0].require[1].params.max is unknown; the fields here are min',
      'eligibility[0].require[2].module "lockup" is a rule on a move, so it belongs in "rules"',
      'eligibility[1].require must have at least 1 item',
      'rules[0].module "max-holder" is not a module; did you mean "max-holders"?',
      'rules[0].when.spender is unknown; the fields here are sender, receiver',
      'rules[0].when.sender[0].params.is must be true or false',
      'rules[1].params.max has 3 decimals, and the token has 2',
      'rules[1].exempt[0] must be a string',
      'rules[1].on[0] must be "transfer" or "mint"',
      'rules[2].params.among[0].module "kyc-level" cannot define a group; use country, accredited, allowlist',
      'rules[2].exempt is not taken by max-holders, which has no subject',
      'rules[3].params.max is required',
      'rules[3].id must be unique, and rules[2] is also "max-holders"; give one of them another id',
      'checkSpender must be true or false',
    ]);
  });

  test.each([
    ['kyc', 'kyc-level'],
    ['Sanctions', 'sanctions-oracle'],
    ['sbt-token', 'sbt'],
    ['acredited', 'accredited'],
  ])('takes the unknown module %j for %j', (typed, meant) => {
    expect(faultsOf({ eligibility: [option('a', is(typed))] })).toEqual([
      `eligibility[0].require[0].module "${typed}" is not a module; did you mean "${meant}"?`,
    ]);
  });

  const accredited = () => is('accredited');
  test.each([
    ['eligibility', 8, (n: number) => ({ eligibility: times(n, () => KYC[0]) })],
    ['eligibility[0].require', 8, (n: number) => ({ eligibility: [option('a', ...times(n, accredited))] })],
    ['rules', 24, (n: number) => withRules(...times(n, (i) => rule('lockup', {}, { id: `r${i}` })))],
    [
      'rules[0].when.receiver',
      4,
      (n: number) => withRules(rule('deny', {}, { when: { receiver: times(n, accredited) } })),
    ],
    ['rules[0].exempt', 64, (n: number) => withRules(rule('deny', {}, { exempt: times(n, String) }))],
    [
      'rules[0].params.among',
      4,
      (n: number) => withRules(rule('min-holders', { min: 1, among: times(n, accredited) })),
    ],
    [
      'rules[0].params.terms',
      4,
      (n: number) => withRules(rule('holding-period', { terms: times(n, () => ({ seconds: 1 })) })),
    ],
    [
      'eligibility[0].require[0].params.attesters',
      8,
      (n: number) => ({ eligibility: [option('a', is('claim', { topic: 't', attesters: times(n, String) }))] }),
    ],
  ])('%s takes %i items and no more', (path, limit, policyOf) => {
    expect(faultsOf(policyOf(limit))).toEqual([]);
    expect(faultsOf(policyOf(limit + 1))).toEqual([
      expect.stringContaining(`${path} must have at most ${limit} items`),
    ]);
  });

  test.each([
    [rule('transfer-limits'), 'params must have "min", "max" or both'],
    [rule('transfer-limits', { min: '2', max: '1.99' }), 'params.min must not be above "max"'],
    [rule('granularity', { step: '0' }), 'params.step must be above 0'],
    [rule('max-ownership', { percent: '100.1' }), 'params.percent must be at most 100'],
    [rule('group-ownership', { percent: '1', among: [] }), 'params.among must have at least 1 item'],
    [rule('max-holders', { max: 1.5 }), 'params.max must be a whole number'],
    [rule('volume-limit', { max: '1', percent: '1' }), 'params must have either "max" or "percent"'],
    [rule('volume-limit', { max: '1', periods: 2 }), 'params.periods needs a "period"'],
    [rule('volume-limit', { max: '1', period: 1, periods: 367 }), 'params.periods must be at most 366'],
    [rule('volume-limit', { max: '1', period: 1e30 }), 'params.period must be at most 31557600000'],
    [rule('blackout', { start: '2030-01-01', end: '2030-01-01' }), 'params.end must be after "start"'],
    [rule('lockup', { days: 1 }), 'params.days is unknown; no field belongs here'],
    [rule('lockup', {}, { on: ['mint'] }), 'on[0] must be "transfer"'],
    [rule('lockup', {}, { on: [] }), 'on must have at least 1 item'],
    [rule('manual-approval', { mode: 'optional' }), 'params.mode must be "required" or "waiver"'],
    [rule('deny', {}, { exempt: ['a\0'] }), 'exempt[0] must not hold control characters or broken Unicode'],
    [
      rule('deny', {}, { when: { sender: [is('country')] } }),
      'when.sender[0].params must have either "allow" or "deny"',
    ],
    [rule('constructor'), expect.stringContaining('"constructor" is not a module')],
  ])('refuses %j', (entry, fault) => {
    expect(faultsOf(withRules(entry)).map((line) => line.replace('rules[0].', ''))).toEqual([fault]);
  });

  test('takes one holding period', () => {
    const period = (id: string) => rule('holding-period', { terms: [{ seconds: 1 }] }, { id });
    expect(faultsOf(withRules(period('a'), period('b')))).toEqual([
      'rules[1].module may be used once in a policy, and rules[0] already uses it',
    ]);
  });

  test('answers any JSON in any place with faults, and never with an exception', () => {
    const junk = fc.jsonValue({ maxDepth: 2 });
    const entry = fc.constantFrom(...catalogue(builtInModules)).chain(({ name, example, paramsSchema }) => {
      const fields = Object.keys(paramsSchema.properties ?? {}).map((key) => [key, junk]);
      const params = fc
        .record(Object.fromEntries(fields), { requiredKeys: [] })
        .map((some) => ({ ...example, ...some }));
      return fc.record(
        { module: fc.constant(name), params, id: junk, on: junk, when: junk },
        { requiredKeys: ['module', 'params'] },
      );
    });
    const property = fc.property(fc.oneof(junk, entry, entry, entry), (value) => {
      expect(faultsOf({ eligibility: [option('a', value as object)], rules: [value] }).length).toBeGreaterThan(0);
    });
    fc.assert(property, { seed: 1, numRuns: 1500 });
    for (const value of [null, undefined, [], 'policy']) expect(faultsOf(value)).toEqual([' must be an object']);
  });

  test('caps the faults of a huge policy', () => {
    const fields = Object.fromEntries(times(50_000, (index) => [`field${index}`, 1]));
    expect(faultsOf(withRules(rule('lockup', fields)))).toHaveLength(500);
  });

  test('knows only the modules of its registry', () => {
    const registry = builtInModules.filter(({ name }) => name !== 'lockup');
    expect(parsePolicy(withRules(rule('lockup')), { registry, decimals: 0 }).faults).toHaveLength(1);
  });
});

test.each([
  [
    { eligibility: [option('a', ...US, ...NOT_US)] },
    'eligibility[0].require holds conditions that contradict each other',
  ],
  [withRules(rule('deny', { until: '2030-01-01' })), 'rules[0].params.until is in the past'],
  [withRules(rule('deny')), 'rules[0] has no "until", "when" or "exempt", so it refuses every transfer'],
  [withRules(rule('blackout', { start: '2030-01-01', end: '2030-01-02', every: DAY })), 'so it never ends'],
  [withRules(rule('deny', {}, { on: ['mint'], when: { sender: US } })), 'so the rule can never apply'],
  [
    { eligibility: [option('a', ...NOT_US)], rules: [rule('deny', {}, { when: { receiver: US } })] },
    'matches no eligible wallet',
  ],
  [
    withRules(rule('max-holders', { max: 2 }), rule('min-holders', { min: 3 })),
    'rules[1] contradicts the rule "max-holders"',
  ],
  [withRules(rule('min-holding', { min: '11' }), rule('max-balance', { max: '10' })), 'on a holding'],
  [withRules(rule('max-ownership', { percent: '10' }, { on: ['mint'] })), "refuses a token's first mint"],
])('what is only unwise gets a warning: %j', (json, warning) => {
  expect(lines(policyWarnings(parsed(json), START))).toEqual([expect.stringContaining(warning)]);
});

test('a policy lists what it refers to, with paths', () => {
  const policy = parsed({
    eligibility: [option('a', is('claim', { topic: 'kyb', attesters: ['bank'] }))],
    rules: [
      rule('holding-period', { terms: [{ seconds: 1 }, { seconds: 2, among: [is('allowlist', { list: 'staff' })] }] }),
      rule('deny', {}, { exempt: ['A'], when: { sender: [is('sbt', { contract: addressOf('sbt').toLowerCase() })] } }),
    ],
  });
  expect(policyReferences(policy).filter(({ kind }) => kind !== 'module')).toEqual([
    { kind: 'topic', name: 'kyb', path: 'eligibility[0].require[0].params.topic' },
    { kind: 'attester', name: 'bank', path: 'eligibility[0].require[0].params.attesters[0]' },
    { kind: 'list', name: 'staff', path: 'rules[0].params.terms[1].among[0].params.list' },
    { kind: 'contract', name: addressOf('sbt'), path: 'rules[1].when.sender[0].params.contract' },
    { kind: 'investor', name: 'A', path: 'rules[1].exempt[0]' },
  ]);
});

describe('the catalogue', () => {
  const entries = catalogue(builtInModules);

  test('has 7 KYC and 18 regulatory modules, and describes each parameter', () => {
    expect(['kyc', 'regulatory'].map((kind) => entries.filter((entry) => entry.kind === kind).length)).toEqual([7, 18]);
    const parameters = entries.flatMap(({ paramsSchema }) => Object.values(paramsSchema.properties ?? {}));
    expect(parameters.filter(({ type, description }) => !type || !description)).toEqual([]);
  });

  test.each([0, 18])('has examples and templates that are valid and wise with %i decimals', (decimals) => {
    const examples = entries.map(({ name, kind, example }) =>
      kind === 'kyc' ? { eligibility: [option(name, is(name, example))] } : withRules(rule(name, example)),
    );
    for (const json of [...examples, ...policyTemplates(START).map(({ policy }) => policy)]) {
      expect(policyWarnings(parsed(json, decimals), START)).toEqual([]);
    }
  });

  test('gives OpenAPI components whose references all resolve', () => {
    const schemas = policySchemas(builtInModules);
    const referenced = [...JSON.stringify(schemas).matchAll(/"\$ref":"#\/components\/schemas\/(\w+)"/g)].map(
      (m) => m[1],
    );
    expect(new Set(['Policy', ...referenced])).toEqual(new Set(Object.keys(schemas)));
    expect(schemas.LockupRule.required).toEqual(['module']);
    expect(Object.keys(schemas.SupplyCapRule.properties!)).toEqual(['module', 'params', 'id', 'on']);
  });
});

describe('activation', () => {
  const volume = (params: object, id = 'constructor') =>
    rule('volume-limit', { max: '5', period: DAY, ...params }, { id });
  const first = assignGenerations(parsed(withRules(rule('lockup'), volume({}))), {}, 1);
  const next = (...rules: object[]) => Object.values(assignGenerations(parsed(withRules(...rules)), first, 2));

  test('keeps the state of a rule whose id and window stay, wherever it moves in the list', () => {
    expect(next(volume({ max: '9', periods: 1 }))).toEqual(Object.values(first));
  });

  test.each([
    [volume({ periods: 2 })],
    [volume({ period: undefined })],
    [volume({}, 'other')],
    [rule('holding-period', { terms: [{ seconds: 1 }] }, { id: 'constructor' })],
  ])('starts %j afresh', (entry) => {
    expect(next(entry)).toEqual([{ generation: 64, signature: expect.any(String) }]);
  });

  test('hashes the compiled form, which holds no name or reference', () => {
    const compile = (name: string, max = '5') => {
      const policy = parsed({
        eligibility: [option(name, is('allowlist', { list: name }))],
        rules: [rule('max-balance', { max }, { exempt: [name] })],
      });
      return compilePolicy(policy, {
        token: 1,
        list: () => 3,
        topic: () => 1,
        attester: () => 1,
        investor: () => 7n,
        generations: {},
      });
    };
    expect(compile('alice')).toEqual(compile('bob'));
    expect(compile('alice', '6').hash).not.toBe(compile('alice').hash);
  });
});
