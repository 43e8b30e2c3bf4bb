import { NEVER } from '@gatehouse/chain';
import { parseConditions, standingOf } from '../../libs/domain/src/sbts/conditions';
import { KYC, is } from './outside';

const claimOf = (params: object) => is('claim', { topic: 'kyb', attesters: ['a', 'b', 'c'], ...params });
const held = (...expiries: (number | null)[]) =>
  expiries.map((expiresAt, index) => ({ topic: 'kyb', attester: 'abc'[index], expiresAt }));

test.each([
  ['KYC, a second before its expiry', [KYC], [], 899, { met: true, until: 900 }],
  ['KYC, at its expiry', [KYC], [], 900, { met: false, until: NEVER }],
  ['a fact that never expires', [is('accredited')], [], 0, { met: true, until: NEVER }],
  ['one of three claims, by the last to expire', [claimOf({})], held(100, 300, 200), 0, { met: true, until: 300 }],
  [
    'two of three claims, by the last but one',
    [claimOf({ min: 2 })],
    held(100, null, 200),
    0,
    { met: true, until: 200 },
  ],
  ['KYC and a claim, by the earlier', [KYC, claimOf({})], held(2000), 0, { met: true, until: 900 }],
  [
    'an absent claim, once all have expired',
    [KYC, claimOf({ absent: true })],
    held(100, 200),
    0,
    { met: false, until: 200 },
  ],
  [
    'an absent claim that outlasts the KYC',
    [KYC, claimOf({ absent: true })],
    held(1000),
    0,
    { met: false, until: NEVER },
  ],
])('the term of an SBT: %s', (_name, require, claims, now, standing) => {
  const facts = { country: 'DE', accredited: true, lists: [], kycLevel: 1, kycExpiresAt: 900, claims };
  expect(standingOf(parseConditions(JSON.parse(JSON.stringify(require))), facts, now)).toEqual(standing);
});
