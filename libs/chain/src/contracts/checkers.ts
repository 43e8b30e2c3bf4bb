import type { PlannedOption } from '@gatehouse/modules';
import { AbiCoder, ZeroAddress, ZeroHash } from 'ethers';
import { CheckerProbe__factory, MirrorChecker__factory } from '../generated';
import { resolvePolicy } from '../policy-plan';
import type { ChainClient, StateAt } from '../rpc/chain-client';
import { RpcRefusal, RpcUnavailable } from '../rpc/errors';
import { planDeployment, type PlannedContract, withArguments } from './create2';

/** Only its published functions are used on a checker of someone else's. */
export const checkerAbi = MirrorChecker__factory.createInterface();

/** Were each of them to use up the gas that it gets, the call would still be within what nodes allow. */
export const CHECKERS_PER_PROBE = 32;
const GAS_PER_CHECKER = 730_000n;
const PROBE_GAS = 2_000_000n;
const READ_GAS = 2_000_000n;
const WRITE_GAS = 8_000_000n;

/** For each option, the SBTs that it requires. */
export type CheckerOptions = string[][];

export interface CheckerSight {
  /** Changes whenever the options do. Null if the contract does not give them. */
  optionsHash: string | null;
  /** Of the accounts asked about, those that have COMPLIANCE_ADMIN_ROLE. */
  writers: string[];
}

export function planMirrorChecker(factory: string, salt: string, registry: string): PlannedContract {
  return planDeployment(
    factory,
    salt,
    withArguments(MirrorChecker__factory.bytecode, checkerAbi.encodeDeploy([registry])),
  );
}

/** The contracts that a policy's options need on one network, and the options that list them. */
export function resolveOptions(
  planned: PlannedOption[],
  site: { factory: string; registry: string },
): { deployments: PlannedContract[]; options: CheckerOptions } {
  const plan = { hash: ZeroHash, checkSpender: false, options: planned, rules: [] };
  const { deployments, policy } = resolvePolicy(plan, { ...site, token: ZeroAddress });
  return { deployments, options: policy.options.map(({ requiredSBTs }) => requiredSBTs as string[]) };
}

export function setOptionsCalldata(options: CheckerOptions): string {
  if (options.some((sbts) => sbts.length === 0)) throw new Error('An empty option would admit everybody.');
  return checkerAbi.encodeFunctionData('setComplianceOptions', [options.map((requiredSBTs) => ({ requiredSBTs }))]);
}

/** Looks at checkers in few calls. A checker that misbehaves spoils only its own sight. */
export async function lookAtCheckers(
  client: ChainClient,
  checkers: string[],
  accounts: string[],
  block: StateAt,
): Promise<CheckerSight[]> {
  const coder = AbiCoder.defaultAbiCoder();
  const sights: CheckerSight[] = [];
  for (let start = 0; start < checkers.length; start += CHECKERS_PER_PROBE) {
    const group = checkers.slice(start, start + CHECKERS_PER_PROBE);
    const data = withArguments(
      CheckerProbe__factory.bytecode,
      coder.encode(['address[]', 'address[]'], [group, accounts]),
    );
    const result = await client.call({ data, gas: PROBE_GAS + GAS_PER_CHECKER * BigInt(group.length) }, block);
    if (result === '0x') throw new RpcUnavailable('The node does not run init code in eth_call');
    const [decoded] = coder.decode(['(bytes32,bool[])[]'], result) as unknown as [[string, boolean[]][]];
    for (const [hash, held] of decoded) {
      sights.push({
        optionsHash: hash === ZeroHash ? null : hash,
        writers: accounts.filter((_, index) => held[index]),
      });
    }
  }
  return sights;
}

/** Null if the contract does not answer as a checker does. */
export async function readOptions(client: ChainClient, to: string, block: StateAt): Promise<CheckerOptions | null> {
  const call = { to, data: checkerAbi.encodeFunctionData('getComplianceOptions'), gas: READ_GAS };
  const answer = await client.call(call, block).catch((error: unknown) => {
    if (error instanceof RpcRefusal && error.revertData !== undefined) return '0x';
    throw error;
  });
  try {
    const [options] = checkerAbi.decodeFunctionResult('getComplianceOptions', answer) as unknown as [[string[]][]];
    return [...options].map(([sbts]) => [...sbts]);
  } catch {
    return null;
  }
}

/** False for a contract that only passes on another's options. One that gives a reason for refusing these does take some. */
export function takesOptions(client: ChainClient, from: string, to: string, block: StateAt): Promise<boolean> {
  return client.call({ from, to, data: setOptionsCalldata([[to]]), gas: WRITE_GAS }, block).then(
    () => true,
    (error: unknown) => {
      if (error instanceof RpcRefusal && error.revertData !== undefined) return error.revertData !== '0x';
      throw error;
    },
  );
}
