import { ZeroAddress } from 'ethers';
import { CompliantDepositRegistry__factory } from '../generated';
import type { ChainClient, StateAt } from '../rpc/chain-client';
import { planDeployment, type PlannedContract, withArguments } from './create2';

export const depositAbi = CompliantDepositRegistry__factory.createInterface();

export interface DepositRegistryArguments {
  registry: string;
  checker: string | null;
  /** With it, the checker is whichever manager this token has. */
  token: string | null;
  challengePeriod: number;
  cancellers: string[];
}

export function planDepositRegistry(factory: string, salt: string, given: DepositRegistryArguments): PlannedContract {
  const { registry, checker, token, challengePeriod, cancellers } = given;
  const args = depositAbi.encodeDeploy([
    registry,
    checker ?? ZeroAddress,
    token ?? ZeroAddress,
    challengePeriod,
    cancellers,
  ]);
  return planDeployment(factory, salt, withArguments(CompliantDepositRegistry__factory.bytecode, args));
}

/** How many addresses of the batch with this label the contract has stored so far. */
export async function stagedOf(client: ChainClient, to: string, label: string, block: StateAt): Promise<number> {
  const [staged, length] = await Promise.all([
    client.call({ to, data: depositAbi.encodeFunctionData('stagedLabel') }, block),
    client.call({ to, data: depositAbi.encodeFunctionData('stagedLength') }, block),
  ]);
  return staged === label ? Number(length) : 0;
}

/** At most what storing an address costs: its words, the word that finds it again, and reading it byte by byte. */
export function gasToStore(depositAddress: string): number {
  const words = depositAddress.length < 32 ? 1 : 1 + Math.ceil(depositAddress.length / 32);
  return 23_000 * (words + 1) + 600 * depositAddress.length + 5000;
}
