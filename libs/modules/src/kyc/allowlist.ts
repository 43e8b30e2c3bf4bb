import { defineKyc } from '../definition';
import { onGroup } from './checks';

const FIRST_LIST_BIT = 128n;

export const allowlist = defineKyc({
  name: 'allowlist',
  description: "The investor is on one of the issuer's named lists or, with `absent`, is off it.",
  definesGroups: true,
  params: ({ z, name }) =>
    z.strictObject({
      list: name.describe("The list's name."),
      absent: z.boolean().default(false).describe('The investor must be off the list.'),
    }),
  example: { list: 'board-approved' },
  references: ({ list }) => [{ kind: 'list', name: list, path: 'list' }],
  prepare: ({ list, absent }) =>
    onGroup(
      {
        by: { lists: [list] },
        label: `${absent ? 'off' : 'on'} the list "${list}"`,
        has: (facts) => facts.lists.includes(list) !== absent,
      },
      () => `it is ${absent ? 'on' : 'not on'} the list "${list}"`,
    ),
  compatible: (uses) => !uses.some((a) => uses.some((b) => a.list === b.list && a.absent !== b.absent)),
  encode({ list, absent }, names) {
    const bit = 1n << (FIRST_LIST_BIT + BigInt(names.list(list)));
    return { facts: absent ? { mustClear: bit } : { mustSet: bit } };
  },
});
