import { foreignAbis } from '@gatehouse/chain';
import { ZeroAddress } from 'ethers';
import { connecting } from './connect';
import { inspectErc20 } from './inspect-erc20';
import { type Asked, type Inspection, requireViews, type Target, unfit, view } from './inspection';
import { type Link, type Linking, STOPS_UNTIL_POLICY } from './links';

const abi = foreignAbis.erc3643;

const CALLS: Record<Link, [name: string, change: string]> = {
  agent: ['addAgent', 'an agent, which can mint, burn, force, freeze and pause.'],
  compliance: ['setCompliance', `the compliance, in place of the present one and its modules. ${STOPS_UNTIL_POLICY}`],
  identity: ['setIdentityRegistry', 'the identity registry, in place of the present one and its claims.'],
};

export const erc3643Linking: Linking = {
  links: [
    {
      link: 'agent',
      lack: "The adapter is not an agent of the token: the token's owner has to call addAgent(adapter).",
      stops: ['mint', 'burn', 'forced', 'pause', 'unpause', 'freeze'],
    },
    {
      link: 'compliance',
      lack: "The adapter is not the token's compliance: the token's owner has to call setCompliance(adapter).",
      stops: ['mint', 'burn', 'forced'],
    },
    {
      link: 'identity',
      lack: "The adapter is not the token's identity registry: the token's owner has to call setIdentityRegistry(adapter).",
      stops: ['mint', 'forced'],
    },
  ],

  async ownerCalls({ client, head }, { attachedAddress: address, symbol }, adapter, lacking) {
    const owner = await view<string>({ client, address, block: head }, abi, 'owner');
    const calls = lacking.map((link) => ({
      to: address,
      data: abi.encodeFunctionData(CALLS[link][0], [adapter]),
      changes: [`${symbol}: make the adapter ${adapter} ${CALLS[link][1]}`],
    }));
    return { account: owner === undefined || owner === ZeroAddress ? null : owner, calls };
  },
};

export async function inspectErc3643(target: Target, asked: Asked): Promise<Inspection> {
  const { address, operator } = target;
  const views = { identityRegistry: [], compliance: [], owner: [], paused: [] };
  const ofWallet = { isAgent: [operator], isFrozen: [operator], getFrozenTokens: [operator] };
  await requireViews(target, abi, 'an ERC-3643 token', { ...views, ...ofWallet });
  const owner = await view<string>(target, abi, 'owner');
  if (owner === ZeroAddress)
    throw unfit(address, ['has no owner, so nobody can call setCompliance and setIdentityRegistry']);

  const token = await inspectErc20(target, asked);
  const details = { ...token.details, formerRegistry: await view<string>(target, abi, 'identityRegistry') };
  const message = `loses its present compliance modules and identity checks when it takes the adapter. ${STOPS_UNTIL_POLICY}`;
  const warnings = [{ path: 'attach.address', message }];
  return connecting(erc3643Linking, { ...token, details, warnings, operatorHasRights: owner === operator });
}
