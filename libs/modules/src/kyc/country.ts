import { defineKyc } from '../definition';
import { COUNTRIES, countryNumber } from '../values';
import { onGroup } from './checks';

const MOST_NAMED = 6;
const EVERY_NUMBER = (1n << 1024n) - 1n;
/** Bit 0 tells the contracts that a country is needed. */
const NO_COUNTRY = 1n;

function inWords(codes: readonly string[]): string {
  return codes.length > MOST_NAMED ? `the ${codes.length} listed countries` : codes.join(' or ');
}

export const country = defineKyc({
  name: 'country',
  description:
    "The investor's country is on an `allow` list, or off a `deny` list. Give one of the two. " +
    'With no country on record the condition is unknown, so it passes neither.',
  definesGroups: true,
  params: ({ z, country: code }) => {
    const list = z.array(code).min(1).max(COUNTRIES.length).optional();
    return z
      .strictObject({
        allow: list.describe('Only these countries pass.'),
        deny: list.describe('Every country but these passes.'),
      })
      .refine(({ allow, deny }) => !allow !== !deny, 'must have either "allow" or "deny"')
      .transform(({ allow, deny }) => ({ listed: new Set(allow ?? deny), allow: allow !== undefined }));
  },
  example: { deny: ['KP', 'IR'] },
  prepare: ({ listed, allow }) =>
    onGroup(
      {
        by: { country: true },
        label: `${allow ? 'in' : 'outside'} ${inWords([...listed])}`,
        has: (facts) => (facts.country === null ? null : listed.has(facts.country) === allow),
      },
      (facts) =>
        facts.country === null
          ? 'it has no country on record'
          : `its country, ${facts.country}, is ${allow ? 'not among those allowed' : 'denied'}`,
    ),
  compatible: (uses) => COUNTRIES.some((code) => uses.every(({ listed, allow }) => listed.has(code) === allow)),
  encode({ listed, allow }) {
    const bits = [...listed].reduce((all, code) => all | (1n << BigInt(countryNumber(code))), 0n);
    return { facts: { barredCountries: (allow ? EVERY_NUMBER ^ bits : bits) | NO_COUNTRY } };
  },
});
