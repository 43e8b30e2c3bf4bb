import { RpcRefusal, RpcUnavailable } from '@gatehouse/chain';
import { type Policy, policyReferences, type Reference } from '@gatehouse/modules';
import { DomainError, type FieldFault } from '../common';
import type { Networks } from '../networks';
import { namesOf } from '../policies';

/** The SBTs and oracles that a policy's eligibility asks. A rule's own contracts are no mirror's concern. */
export function outsideContractsOf(policy: Policy): Reference[] {
  return policyReferences(policy).filter(({ kind, path }) => kind === 'contract' && path.startsWith('eligibility'));
}

/** Without code there, an option would silently admit nobody on that network and everyone it should at home. */
export async function requireCode(
  networks: Networks,
  names: string[],
  references: Reference[],
  policyTitle: string,
): Promise<void> {
  const errors: FieldFault[] = [];
  const addresses = namesOf(references, 'contract');
  for (const network of new Set(names)) {
    const present = await Promise.all(addresses.map((address) => hasCode(networks, network, address)));
    for (const { name, path } of references) {
      if (!present[addresses.indexOf(name)]) errors.push({ path, message: `${name} has no code on ${network}` });
    }
  }
  if (errors.length === 0) return;
  const message = `${policyTitle} asks a contract that a mirror could not: ${errors.map((it) => it.message).join('; ')}.`;
  throw new DomainError('refused', 'contract-missing', message, { errors });
}

/** A node's refusal says nothing about the policy, so a scheduled activation must be tried again. */
function hasCode(networks: Networks, network: string, address: string): Promise<boolean> {
  return networks
    .client(network)
    .hasCode(address)
    .catch((error: unknown) => {
      throw error instanceof RpcRefusal ? new RpcUnavailable(error.message) : error;
    });
}
