import { type Reference, defineKyc } from '../definition';
import type { Claim, Facts } from '../state';
import { earliest, plural } from '../values';
import { onFacts } from './checks';

const MOST_ATTESTERS = 8;

export const claim = defineKyc({
  name: 'claim',
  description:
    'Enough of the trusted attesters hold an unexpired claim of a topic about the investor, ' +
    'for this token or for all. With `absent`, none of them does.',
  params: ({ z, name }) =>
    z
      .strictObject({
        topic: name.describe('What is claimed.'),
        attesters: z
          .array(name)
          .min(1)
          .max(MOST_ATTESTERS)
          .refine((names) => new Set(names).size === names.length, 'must not name an attester twice')
          .describe('Whose claims count.'),
        min: z.int().min(1).max(MOST_ATTESTERS).default(1).describe('How many of them must agree.'),
        absent: z.boolean().default(false).describe('None of them may hold such a claim.'),
      })
      .refine(({ min, attesters }) => min <= Math.max(attesters.length, 1), {
        path: ['min'],
        error: 'must not be above the number of attesters',
      }),
  example: { topic: 'qualified-purchaser', attesters: ['fund-administrator'] },
  references: ({ topic, attesters }) => [
    { kind: 'topic', name: topic, path: 'topic' },
    ...attesters.map((name, index): Reference => ({ kind: 'attester', name, path: `attesters[${index}]` })),
  ],
  prepare({ topic, attesters, min, absent }) {
    const live = ({ claims }: Facts, at: number): Claim[] =>
      claims.filter(
        (held) => held.topic === topic && attesters.includes(held.attester) && at < (held.expiresAt ?? Infinity),
      );
    // One attester may claim a topic twice, for this token and for all.
    const count = (facts: Facts, at: number): number => new Set(live(facts, at).map(({ attester }) => attester)).size;
    return onFacts({
      test: (facts, at) => (absent ? count(facts, at) === 0 : count(facts, at) >= min),
      why: (facts, at) =>
        `it has a live "${topic}" claim from ${plural(count(facts, at), 'trusted attester')}, ` +
        `and ${absent ? 'may have none' : `needs ${min}`}`,
      changesAt: (facts, at) => earliest(live(facts, at).map(({ expiresAt }) => expiresAt)),
    });
  },
  compatible(uses) {
    const barred = (topic: string, attester: string): boolean =>
      uses.some((use) => use.absent && use.topic === topic && use.attesters.includes(attester));
    return uses.every(
      ({ topic, attesters, min, absent }) => absent || attesters.filter((name) => !barred(topic, name)).length >= min,
    );
  },
  encode: ({ topic, attesters, min, absent }, names) => ({
    contract: 'ClaimModule',
    params: [
      ['uint32', names.topic(topic)],
      ['uint32', names.token],
      ['uint32[]', attesters.map((name) => names.attester(name))],
      ['uint8', min],
      ['bool', absent],
    ],
  }),
});
