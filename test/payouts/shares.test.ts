import { SimpleMerkleTree } from '@openzeppelin/merkle-tree';
import { id } from 'ethers';
import fc from 'fast-check';
import { buildPage, proofIn } from '@gatehouse/chain';
import { AMOUNT_LIMIT, sum, WHOLE } from '@gatehouse/modules';
import { Apportionment } from '../../libs/domain/src/distributions/apportionment';

const amount = fc.oneof(fc.bigInt(1n, 1000n), fc.bigInt(1n, AMOUNT_LIMIT - 1n));
const rate = fc.oneof(fc.constantFrom(0n, WHOLE), fc.bigInt(0n, WHOLE)).map(String);
const holding = fc.record({
  investorId: fc.constantFrom('1', '2', null),
  country: fc.constantFrom('DE', 'US', null),
  balance: amount.map(String),
  excluded: fc.boolean(),
});

test('shares, tax and dust add up to the amount, and nobody loses a whole unit to rounding', () => {
  const property = fc.property(
    amount,
    fc.array(holding, { maxLength: 30 }),
    rate,
    rate,
    rate,
    (total, holdings, own, german, others) => {
      const entitled = holdings.filter(({ excluded }) => !excluded);
      fc.pre(entitled.length > 0);
      const supply = sum(entitled.map(({ balance }) => BigInt(balance)));
      const apportionment = new Apportionment(total, supply, {
        investors: { 1: own },
        countries: { DE: german },
        others,
      });
      const shares = holdings.map((each) => ({ ...each, ...apportionment.add(each) }));

      for (const { investorId, country, balance, excluded, gross, tax } of shares) {
        const exact = excluded ? 0n : total * BigInt(balance);
        expect(gross * supply <= exact && exact < (gross + 1n) * supply).toBe(true);
        const due = gross * BigInt(investorId === '1' ? own : country === 'DE' ? german : others);
        expect(tax * WHOLE <= due && due < (tax + 1n) * WHOLE).toBe(true);
      }
      const { net, tax, dust } = apportionment;
      expect([net, tax].map(String)).toEqual(
        [sum(shares.map((share) => share.gross - share.tax)), sum(shares.map((share) => share.tax))].map(String),
      );
      expect(net + tax + dust === total && dust >= 0n && dust < BigInt(entitled.length)).toBe(true);
    },
  );
  fc.assert(property, { seed: 10, numRuns: 200 });
});

test.each([[[1]], [[2]], [[7, 1]], [[5, 5, 3]], [[8, 8, 8, 8, 1]]])(
  'pages of %j leaves prove each of them',
  (sizes) => {
    const leaves = sizes.map((size, page) => Array.from({ length: size }, (_, offset) => id(`${page} ${offset}`)));
    const pages = leaves.map(buildPage);
    const top = buildPage(pages.map(({ root }) => root));
    leaves.forEach((own, page) =>
      own.forEach((leaf, offset) => {
        const proof = [...proofIn(pages[page].nodes, offset), ...proofIn(top.nodes, page)];
        expect(SimpleMerkleTree.verify(top.root, leaf, proof)).toBe(true);
      }),
    );
  },
);
