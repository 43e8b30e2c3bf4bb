import { defineRule } from '../definition';
import { FACT_TEST } from '../encoding';
import type { GroupFacts } from '../state';
import { countOf, holdersIn, optionalGroup, tally } from './census';
import { warnOfZero } from './limits';

const countryOf = (facts: GroupFacts | null): string | null => facts?.country ?? null;

export const maxHolders = defineRule({
  name: 'max-holders',
  description:
    'Refuses a move that would raise the number of holders above `max`. ' +
    'A holder who leaves in the same move frees a seat in its own group.',
  on: ['transfer', 'mint'],
  subject: null,
  params: (kit) =>
    kit.z.strictObject({
      max: kit.z.int().min(0).describe('The most holders there may be.'),
      among: optionalGroup(kit, 'Count only these investors.'),
      perCountry: kit.z.boolean().default(false).describe('Count each country by itself; unknown is one more country.'),
    }),
  example: { max: 1999 },
  prepare: ({ max, among, perCountry }) => ({
    grouping: { ...among.by, country: among.by.country || perCountry },
    limits(move) {
      const { holding, facts } = move.receiver.investor;
      if (holding > 0n || !among.has(facts)) return [];
      const country = countryOf(facts);
      const counts = (other: GroupFacts | null): boolean =>
        among.has(other) && (!perCountry || countryOf(other) === country);
      const { holders } = tally(move, counts);
      if (holders < max) return [];

      const seller = move.sender?.investor;
      const place = perCountry ? `country ${country ?? 'unknown'}` : '';
      return [
        {
          allows: seller && counts(seller.facts) ? [{ min: seller.holding }] : [],
          message: () => `The token would have ${holdersIn(holders + 1, among.label, place)}, and the cap is ${max}.`,
        },
      ];
    },
    groupExcess(census) {
      const counts = new Map<string, number>();
      for (const { facts, holders } of census.filter((row) => among.has(row.facts))) {
        const group = perCountry ? (countryOf(facts) ?? 'unknown') : '';
        counts.set(group, (counts.get(group) ?? 0) + holders);
      }
      return [...counts]
        .filter(([, holders]) => holders > max)
        .map(([group, holders]) => ({
          group,
          message: `The token has ${holdersIn(holders, among.label, group && `country ${group}`)}, and the cap is ${max}.`,
        }));
    },
  }),
  warnings: ({ max }) => warnOfZero(max, 'max', 'nobody whom it counts can become a holder'),
  bounds: ({ max, among, perCountry }) => (perCountry ? [] : [{ on: countOf(among), max: BigInt(max) }]),
  encode: ({ max, among, perCountry }, context) => ({
    contract: 'MaxHoldersRule',
    tally: true,
    constructorArgs: [
      [FACT_TEST, context.group(among)],
      ['bool', perCountry],
    ],
    params: [['uint256', max]],
  }),
});
