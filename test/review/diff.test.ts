import { diffPolicies, policyWarnings } from '@gatehouse/modules';
import { is, KYC, option, parsed, rule, START } from '../modules/book';

const source = (body: object) => ({ body, policy: parsed(body, 2) });
const diff = (from: object, to: object) => diffPolicies(source(from), source(to));
const withRules = (...rules: object[]) => ({ eligibility: KYC, rules });
const withOptions = (...eligibility: object[]) => ({ eligibility });
const [US, LEVEL_1, RICH] = [is('country', { allow: ['US'] }), is('kyc-level', { min: 1 }), is('accredited')];
const NOT_US = is('country', { deny: ['US'] });

test('order, defaults and spelling are no changes', () => {
  const terse = {
    eligibility: [option('a', LEVEL_1, is('country', { deny: ['KP', 'IR'] })), option('b', RICH)],
    rules: [
      rule('lockup'),
      rule('deny', { until: '2031-01-01' }, { exempt: ['x', 'y'] }),
      rule('max-holders', { max: 5, among: [US, RICH] }),
      rule('max-balance', { max: '50' }),
    ],
  };
  const spelt = {
    checkSpender: false,
    rules: [
      rule('max-balance', { max: '50.00' }, { on: ['mint', 'transfer'], when: {}, exempt: [] }),
      rule('max-holders', { among: [is('accredited', { is: true }), US], perCountry: false, max: 5 }),
      rule('deny', { until: '2031-01-01T01:00:00+01:00' }, { exempt: ['y', 'x'] }),
      rule('lockup', {}, { id: 'lockup' }),
    ],
    eligibility: [option('b', RICH), option('a', is('country', { deny: ['ir', 'KP'] }), LEVEL_1)],
  };
  expect([diff(terse, spelt), diff(spelt, terse)]).toEqual([[], []]);
});

test.each([
  [
    withRules(rule('transfer-limits', { min: '1.0', max: '9' })),
    withRules(rule('transfer-limits', { min: '1' })),
    ['Rule "transfer-limits": max was 9, and becomes not set.'],
  ],
  [
    withOptions(option('a', is('country', { deny: ['KP', 'IR'] }), RICH)),
    withOptions(option('a', is('country', { deny: ['KP', 'US'] }), LEVEL_1)),
    [
      'Option "a" no longer requires accredited.',
      'Option "a" now requires kyc-level (min: 1).',
      'Option "a", country: deny gains US and loses IR.',
    ],
  ],
  [
    withOptions(option('a', US)),
    withOptions(option('a', NOT_US)),
    [
      'Option "a", country: allow was [US], and becomes not set.',
      'Option "a", country: deny was not set, and becomes [US].',
    ],
  ],
  [
    withOptions(option('a', US), option('b', RICH)),
    withOptions(option('c', US), option('d', LEVEL_1)),
    [
      'Option "b" is removed: accredited.',
      'Option "d" is added: kyc-level (min: 1).',
      'Option "a": name was a, and becomes c.',
    ],
  ],
  [
    withRules(rule('deny', {}, { exempt: ['x'], when: { sender: [US] } })),
    withRules(rule('deny', {}, { on: ['transfer', 'mint'], when: { receiver: [US] } })),
    [
      'Rule "deny": on gains mint.',
      'Rule "deny", when.sender no longer requires country (allow: [US]).',
      'Rule "deny", when.receiver now requires country (allow: [US]).',
      'Rule "deny": exempt loses x.',
    ],
  ],
  [
    withRules(rule('volume-limit', { max: '5', period: 60 })),
    withRules(rule('volume-limit', { max: '5', period: 120 })),
    [
      'Rule "volume-limit": period was 60, and becomes 120.',
      'Rule "volume-limit" starts afresh: what it has recorded is dropped.',
    ],
  ],
  [
    withRules(rule('holding-period', { terms: [{ seconds: 9, among: [US] }] }, { id: 'hold' })),
    withRules(rule('lockup', undefined, { id: 'hold', exempt: ['x'] })),
    [
      'Rule "hold" is removed: holding-period (terms: [(seconds: 9, among: [country (allow: [US])])]). What it has recorded is dropped.',
      'Rule "hold" is added: lockup, exempt [x].',
    ],
  ],
  [
    withRules(rule('max-holders', { max: 5, among: [US] })),
    withRules(rule('max-holders', { max: 5, among: [NOT_US] })),
    ['Rule "max-holders": among was [country (allow: [US])], and becomes [country (deny: [US])].'],
  ],
  [withRules(), { ...withRules(), checkSpender: true }, ['The caller of transferFrom must now be eligible.']],
])('a change is put in words: %#', (from, to, messages) => {
  expect(diff(from, to).map(({ message }) => message)).toEqual(messages);
});

test('values that only trade places between parameters are changes', () => {
  const volume = (params: object) => withRules(rule('volume-limit', { max: '5', ...params }));
  expect(diff(volume({ period: 2, periods: 3 }), volume({ period: 3, periods: 2 }))).toHaveLength(3);
});

test('a version whose module has gone is compared as text', () => {
  const gone = (seconds: number) => ({ body: withRules(rule('cooling-off', { seconds })), policy: null });
  expect(diffPolicies(gone(1), gone(1))).toEqual([]);
  expect(diffPolicies(gone(1), gone(2))).toMatchObject([{ path: 'rules[cooling-off].params.seconds', from: 1, to: 2 }]);
  expect(diffPolicies(gone(1), source(withRules()))).toMatchObject([{ kind: 'removed', path: 'rules[cooling-off]' }]);
});

describe('warnings', () => {
  const warnings = (json: object) =>
    policyWarnings(parsed(json), START).map(({ path, message }) => `${path} ${message}`);
  const floor = (more: object) => rule('transfer-limits', { min: '11' }, { id: 'floor', ...more });
  const ceiling = (more: object) => rule('transfer-limits', { max: '10' }, more);
  const lots = (min: string, max: string) =>
    withRules(rule('granularity', { step: '10' }), rule('transfer-limits', { min, max }));

  test.each([
    [
      withRules(floor({ when: { sender: [US] } }), ceiling({})),
      'rules[1] contradicts the rule "floor" where both apply',
    ],
    [withRules(floor({ exempt: ['x'] }), ceiling({ exempt: ['x'] })), 'where both apply'],
    [lots('11', '19'), "no multiple of one's step is within the other's limits"],
    [
      { eligibility: [option('a', NOT_US)], rules: [rule('max-holders', { max: 5, among: [US] })] },
      'rules[0].params.among matches no eligible wallet, so the rule can never apply',
    ],
    [
      {
        eligibility: [option('a', NOT_US)],
        rules: [
          rule('manual-approval', { mode: 'waiver' }),
          rule('deny', {}, { when: { sender: [US], receiver: [US] } }),
        ],
      },
      'rules[1].when.sender matches no eligible wallet',
    ],
  ])('there is one: %#', (json, warning) => {
    expect(warnings(json)).toEqual([expect.stringContaining(warning)]);
  });

  test.each([
    withRules(floor({ when: { sender: [US] } }), ceiling({ when: { sender: [NOT_US] } })),
    withRules(floor({ on: ['mint'] }), ceiling({})),
    lots('11', '20'),
    lots('10', '19'),
  ])('there is none: %#', (json) => expect(warnings(json)).toEqual([]));
});
