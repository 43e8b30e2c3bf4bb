import { defineKyc } from '../definition';
import { onGroup } from './checks';

const ACCREDITED_BIT = 1n << 116n;

const label = (is: boolean): string => (is ? 'accredited' : 'not accredited');

export const accredited = defineKyc({
  name: 'accredited',
  description: 'The investor is accredited or, with `is: false`, is not.',
  definesGroups: true,
  params: ({ z }) => z.strictObject({ is: z.boolean().default(true).describe("What the investor's flag must be.") }),
  example: { is: true },
  prepare: ({ is }) =>
    onGroup(
      { by: { accredited: true }, label: label(is), has: (facts) => facts.accredited === is },
      () => `it is ${label(!is)}`,
    ),
  compatible: (uses) => new Set(uses.map(({ is }) => is)).size === 1,
  encode: ({ is }) => ({ facts: is ? { mustSet: ACCREDITED_BIT } : { mustClear: ACCREDITED_BIT } }),
});
