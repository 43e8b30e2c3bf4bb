import {
  AttachedManager__factory,
  ERC3643Adapter__factory,
  TokenFAdapter__factory,
  TokenTerms__factory,
} from '../generated';
import { AbiCoder, Interface } from 'ethers';
import { planDeployment, type PlannedContract, withArguments } from './create2';

const ADAPTERS = { erc3643: ERC3643Adapter__factory, tokenf: TokenFAdapter__factory };

export type AdaptedStandard = keyof typeof ADAPTERS;

/** TokenF's has all the events, and all that the worker calls on either. */
export const adapterAbi = new Interface(TokenFAdapter__factory.abi);

/** The contract's `Counts`. */
export const Counts = { stale: 0, seeding: 1, current: 2 } as const;

export function planAdapter(
  factory: string,
  salt: string,
  { standard, registry, token }: { standard: AdaptedStandard; registry: string; token: string },
): Record<'adapter' | 'terms' | 'manager', PlannedContract> {
  const plan = ({ bytecode }: { bytecode: string }, ...addresses: string[]): PlannedContract => {
    const encoded = AbiCoder.defaultAbiCoder().encode(
      addresses.map(() => 'address'),
      addresses,
    );
    return planDeployment(factory, salt, withArguments(bytecode, encoded));
  };
  const adapter = plan(ADAPTERS[standard], registry, token);
  return {
    adapter,
    terms: plan(TokenTerms__factory, adapter.address),
    manager: plan(AttachedManager__factory, adapter.address),
  };
}
