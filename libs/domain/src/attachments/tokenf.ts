import { foreignAbis } from '@gatehouse/chain';
import { id, ZeroAddress, ZeroHash } from 'ethers';
import { sql } from '../database';
import { connecting } from './connect';
import { inspectErc20 } from './inspect-erc20';
import { type Asked, type Inspection, requireViews, type Target, unfit, view, type Viewed } from './inspection';
import { type Linking, type OwnerCalls, STOPS_UNTIL_POLICY } from './links';

const abi = foreignAbis.tokenf;
const [ADMIN_ROLE, AGENT_ROLE] = [ZeroHash, id('AGENT_ROLE')];
/** Of `canTransfer` with the context of version 0.2. Later versions put a token id in it. */
const CAN_TRANSFER = '0x12aeca0f';

async function hasRole(target: Viewed, role: string, account: string): Promise<boolean> {
  return (await view<boolean>(target, abi, 'hasRole', role, account)) === true;
}

export const tokenfLinking: Linking = {
  links: [
    {
      link: 'compliance',
      lack: 'The adapter is not a regulatory module: an account with AGENT_ROLE has to call addRegulatoryModules([adapter]).',
      stops: ['mint', 'burn', 'forced', 'pause', 'freeze'],
    },
    {
      link: 'identity',
      lack: 'The adapter is not a KYC module: an account with AGENT_ROLE has to call addKYCModules([adapter]).',
      stops: [],
    },
    {
      link: 'agent',
      lack: "The adapter is not an agent: the token's administrator has to call grantRole(AGENT_ROLE, adapter).",
      stops: ['mint', 'burn', 'forced'],
    },
  ],

  /** The token has no `owner()`, so its logs say who has its roles. */
  async ownerCalls({ manager, client, head, operator }, token, adapter, lacking) {
    const { attachedAddress: address, symbol } = token;
    const target = { client, address, block: head };
    const holders = await sql<{ account: string; admin: boolean }>(
      manager,
      `select subject as account, key = 0 as admin from chain_fact
       where scope = $1 and kind = 'attachment.role' and key in (0, $2) and subject <> $3 order by key, subject`,
      [token.id, BigInt(AGENT_ROLE).toString(), adapter],
    );
    const addsModules = lacking.some((link) => link !== 'agent');
    const byOperator =
      (await hasRole(target, ADMIN_ROLE, operator)) || (addsModules && (await hasRole(target, AGENT_ROLE, operator)));
    const account = byOperator ? operator : holders.find(({ admin }) => admin || addsModules)?.account;
    if (account === undefined) return { account: null, calls: [] };

    const calls: OwnerCalls['calls'] = [];
    const add = (name: string, args: unknown[], change: string): number =>
      calls.push({ to: address, data: abi.encodeFunctionData(name, args), changes: [`${symbol}: ${change}`] });
    if (addsModules && !(await hasRole(target, AGENT_ROLE, account))) {
      add('grantRole', [AGENT_ROLE, account], `grant AGENT_ROLE to ${account}, which adding modules needs.`);
    }
    if (lacking.includes('compliance')) {
      add(
        'addRegulatoryModules',
        [[adapter]],
        `add the adapter ${adapter} as a regulatory module. ${STOPS_UNTIL_POLICY}`,
      );
    }
    if (lacking.includes('identity')) add('addKYCModules', [[adapter]], `add the adapter ${adapter} as a KYC module.`);
    if (lacking.includes('agent') && (await hasRole(target, ADMIN_ROLE, account))) {
      add(
        'grantRole',
        [AGENT_ROLE, adapter],
        `make the adapter ${adapter} an agent, which can mint, burn, force and recover.`,
      );
    }
    return { account, calls };
  },
};

export async function inspectTokenF(target: Target, asked: Asked): Promise<Inspection> {
  const { address, operator } = target;
  const views = { getKYCModules: [], getRegulatoryModules: [], AGENT_ROLE: [], hasRole: [AGENT_ROLE, operator] };
  await requireViews(target, abi, 'a TokenF token', views);
  if (((await view<string>(target, abi, 'facetAddress', CAN_TRANSFER)) ?? ZeroAddress) === ZeroAddress) {
    throw unfit(address, [`does not ask its modules as TokenF 0.2 does: it has no function ${CAN_TRANSFER}`]);
  }

  const token = await inspectErc20(target, asked);
  const warnings = [`is governed once it has the adapter as a module. ${STOPS_UNTIL_POLICY}`];
  for (const list of ['getKYCModules', 'getRegulatoryModules']) {
    for (const module of (await view<string[]>(target, abi, list)) ?? []) {
      warnings.push(`keeps its module ${module}, which can refuse what a check allows, until an agent removes it`);
    }
  }
  return connecting(tokenfLinking, {
    ...token,
    warnings: warnings.map((message) => ({ path: 'attach.address', message })),
    operatorHasRights: (await hasRole(target, AGENT_ROLE, operator)) || (await hasRole(target, ADMIN_ROLE, operator)),
  });
}
