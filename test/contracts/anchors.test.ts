import { AbiCoder, type Contract, id, keccak256 } from 'ethers';
import { anchorRegistryOf } from '../../libs/chain/src';
import { Issuer } from './issuer';
import { OPERATOR, START, attach, described, eventsOf, expectError, useChain } from './network';

let registry: Contract;
let anchors: Contract;

useChain(async () => {
  ({ registry } = await Issuer.create());
  anchors = attach('AnchorRegistry', await registry.anchorRegistry());
});

const hashes = (output: string, asset = 'asset') =>
  ['in', output, 'issuer', 'contract', asset, 'model', 'witness'].map(id);
const ASSET = keccak256(AbiCoder.defaultAbiCoder().encode(['bytes32[3]'], [hashes('').slice(2, 5)]));

test("its address follows from the identity registry's", () => {
  expect(anchors.target).toBe(anchorRegistryOf(String(registry.target)));
});

test('an anchor is logged and kept with its submitter and time', async () => {
  expect(await eventsOf(anchors.anchor(...hashes('first')))).toEqual([
    described('Anchored', 1, ASSET, ...hashes('first'), OPERATOR),
  ]);
  expect([...(await anchors.getAnchor(1))]).toEqual([...hashes('first'), OPERATOR, BigInt(START)]);
  expect(await anchors.computeCanonicalAssetId(...hashes('').slice(2, 5))).toBe(ASSET);
  for (const unknown of [0, 2]) await expectError(anchors.getAnchor(unknown), 'UnknownAnchor', unknown, 1);
});

test("an asset's anchors are added to, and read in pages", async () => {
  expect(await anchors.latestAnchorForAsset(ASSET)).toBe(0n);
  for (const added of [hashes('first'), hashes('other', 'other'), hashes('second'), hashes('first')])
    await anchors.anchor(...added);
  expect(await anchors.latestAnchorForAsset(ASSET)).toBe(4n);
  const page = async (skip: number, count: number | bigint) => [
    ...(await anchors.anchorsForAsset(ASSET, skip, count))[0],
  ];
  expect([await page(0, 2), await page(2, 2n ** 256n - 1n), await page(3, 1), await page(4, 1)]).toEqual([
    [1n, 3n],
    [4n],
    [],
    [],
  ]);
});
