import { getAddress, isAddress } from 'ethers';
import type { Environment } from './environment';
import { readSigner, type SignerSettings } from './signer-settings';

export interface NetworkSettings {
  name: string;
  chainId: number;
  /** Tried in order; the next one takes over when one fails. */
  rpcUrls: string[];
  /** How many blocks, counting its own, make a transaction final enough. */
  confirmations: number;
  pollMs: number;
  /** The ceiling of fee bumps, in wei for a unit of gas. */
  maxFeePerGas: bigint;
  /** How long a transaction may wait for a block before it is replaced at a higher fee. */
  bumpAfterMs: number;
  /** The rest between two full comparisons of an issuer's contracts with the database. */
  compareEveryMs: number;
  /** The accounts that a rotation may name. An API key alone must not be enough to hand over every issuer's contracts. */
  nextOperators: string[];
  /** Only the worker needs it. */
  signer?: SignerSettings;
}

const GWEI = 1_000_000_000n;

export function networkVariable(network: string, suffix: string): string {
  return `GATEHOUSE_NETWORK_${network.toUpperCase().replaceAll('-', '_')}_${suffix}`;
}

export function readNetworks(environment: Environment): NetworkSettings[] {
  const names = environment.list('GATEHOUSE_NETWORKS');
  if (names.some((name) => !/^[a-z][a-z0-9-]{0,31}$/.test(name)) || new Set(names).size < names.length) {
    environment.fault('GATEHOUSE_NETWORKS', 'must list different names of lower-case letters, digits and hyphens');
    return [];
  }
  const networks = names.map((name) => readNetwork(environment, name));
  for (const network of networks) {
    // Two names for one chain would sign with the same key and fight over its nonces.
    const twin = networks.find(({ chainId }) => chainId === network.chainId);
    if (twin && twin !== network) {
      environment.fault(networkVariable(network.name, 'CHAIN_ID'), `is already that of the network ${twin.name}`);
    }
  }
  return networks;
}

function readNetwork(environment: Environment, name: string): NetworkSettings {
  const integer = (suffix: string, min: number, max: number, fallback?: number): number =>
    environment.integer(networkVariable(name, suffix), { min, max, fallback });

  const rpcUrls = environment.list(networkVariable(name, 'RPC_URL'));
  if (rpcUrls.length === 0 || !rpcUrls.every((url) => /^https?:\/\//.test(url) && URL.canParse(url))) {
    environment.fault(networkVariable(name, 'RPC_URL'), 'must be an http(s) URL, or several separated by commas');
  }
  const nextOperators = environment.list(networkVariable(name, 'NEXT_OPERATORS'));
  const isAccount = (text: string): boolean => text.startsWith('0x') && isAddress(text);
  if (!nextOperators.every(isAccount)) {
    environment.fault(networkVariable(name, 'NEXT_OPERATORS'), 'must list addresses with valid checksums');
  }
  return {
    name,
    rpcUrls,
    chainId: integer('CHAIN_ID', 1, Number.MAX_SAFE_INTEGER),
    confirmations: integer('CONFIRMATIONS', 1, 1000, 12),
    pollMs: integer('POLL_MS', 10, 600_000, 2000),
    maxFeePerGas: BigInt(integer('MAX_FEE_GWEI', 1, 1_000_000, 500) || 0) * GWEI,
    bumpAfterMs: integer('BUMP_AFTER_MS', 50, 86_400_000, 60_000),
    compareEveryMs: integer('COMPARE_EVERY_MS', 100, 604_800_000, 3_600_000),
    nextOperators: nextOperators.filter(isAccount).map((address) => getAddress(address)),
    signer: readSigner(environment, (suffix) => networkVariable(name, suffix)),
  };
}
