import { id } from 'ethers';
import { booleanOf, callAbout, numberOf } from '../answers';
import { defineKyc } from '../definition';
import { onAnswer } from './checks';

const IS_VALID = id('isVerificationSBTValid(address)').slice(0, 10);
const BALANCE_OF = id('balanceOf(address)').slice(0, 10);

export const sbt = defineKyc({
  name: 'sbt',
  description:
    "The wallet holds someone else's soulbound token: a verification SBT that is valid, or any of an ERC-721.",
  params: ({ z, address }) =>
    z.strictObject({
      contract: address.describe("The SBT's contract, on the token's network."),
      standard: z
        .enum(['verification', 'erc721'])
        .default('verification')
        .describe('Whether to ask `isVerificationSBTValid` or `balanceOf`.'),
    }),
  example: { contract: '0x1111111111111111111111111111111111111111' },
  references: ({ contract }) => [{ kind: 'contract', name: contract, path: 'contract' }],
  prepare: ({ contract, standard }) =>
    onAnswer({
      call: (address) => callAbout(contract, standard === 'erc721' ? BALANCE_OF : IS_VALID, address),
      read(answer) {
        if (standard === 'verification') return booleanOf(answer);
        const balance = numberOf(answer);
        return balance === null ? null : balance > 0n;
      },
      source: `the SBT ${contract}`,
      whyFalse: `it holds no valid SBT of ${contract}`,
    }),
  encode: ({ contract, standard }) => ({
    contract: 'SbtModule',
    params: [
      ['address', contract],
      ['bool', standard === 'erc721'],
    ],
    sbt: standard === 'verification' ? contract : undefined,
  }),
});
