import { Contract } from 'ethers';
import { type Issuer, Security } from '../contracts/issuer';
import { as, attach, OWNER } from '../contracts/network';

/** An adapter with its terms and manager, wired as the worker wires them. The token does not know of it yet. */
export async function adapt(issuer: Issuer, adapterName: string, foreign: Contract): Promise<Security> {
  const first = await issuer.deployment(adapterName, issuer.registry.target, foreign.target);
  const names = ['TokenTerms', 'AttachedManager'];
  const parts = await Promise.all(names.map((name) => issuer.deployment(name, first.address)));
  await issuer.factory.deploy([first, ...parts]);
  const adapter = attach(adapterName, first.address);
  const [terms, manager] = names.map((name, index) => attach(name, parts[index].address));
  await adapter.initialize(terms, manager);
  await issuer.registry.addToken(adapter);
  return new Security(issuer, adapter, terms, manager);
}

/** The owner's three calls. */
export async function connectTrex(token: Contract, { token: adapter }: Security) {
  const owned = as(OWNER, token);
  await owned.addAgent(adapter);
  await owned.setCompliance(adapter);
  await owned.setIdentityRegistry(adapter);
}
