import { id } from 'ethers';
import { booleanOf, callAbout } from '../answers';
import { defineKyc } from '../definition';
import { onAnswer } from './checks';

const IS_SANCTIONED = id('isSanctioned(address)').slice(0, 10);

export const sanctionsOracle = defineKyc({
  name: 'sanctions-oracle',
  description: 'An on-chain oracle answers `isSanctioned` with false for the wallet. One that fails clears nobody.',
  params: ({ z, address }) =>
    z.strictObject({ contract: address.describe("The oracle's contract, on the token's network.") }),
  example: { contract: '0x2222222222222222222222222222222222222222' },
  references: ({ contract }) => [{ kind: 'contract', name: contract, path: 'contract' }],
  prepare: ({ contract }) =>
    onAnswer({
      call: (address) => callAbout(contract, IS_SANCTIONED, address),
      read(answer) {
        const sanctioned = booleanOf(answer);
        return sanctioned === null ? null : !sanctioned;
      },
      source: `the sanctions oracle ${contract}`,
      whyFalse: `the oracle ${contract} lists it as sanctioned`,
    }),
  encode: ({ contract }) => ({ contract: 'SanctionsOracleModule', params: [['address', contract]] }),
});
