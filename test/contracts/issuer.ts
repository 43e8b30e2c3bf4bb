import {
  type Generations,
  assignGenerations,
  builtInModules,
  compilePolicy,
  countryNumber,
  parsePolicy,
} from '@gatehouse/modules';
import { type Contract, ZeroHash, getCreate2Address, id, keccak256 } from 'ethers';
import { resolvePolicy } from '../../libs/chain/src/policy-plan';
import { NEVER, OPERATOR, OWNER, address, as, attach, deploy, initCodeOf } from './network';

export const Status = { Active: 0, Blocked: 1, Lost: 2, Unlinked: 3 };
export const Operation = { Mint: 1, Transfer: 2, Burn: 4, Forced: 8 };
export const Flag = { Blocked: 1n << 117n, Lost: 1n << 118n };
export const [A, A2, A3, B, C, D] = ['A', 'A2', 'A3', 'B', 'C', 'D'].map(address);

export const is = (module: string, params?: object) => ({ module, params });
export const rule = (module: string, params?: object, more?: object) => ({ module, params, ...more });
export const option = (...require: object[]) => ({ name: id(JSON.stringify(require)).slice(0, 10), require });
export const KYC = option(is('kyc-level', { min: 1 }));
export const US = [is('country', { allow: ['US'] })];

/** An investor's number, as wide as the real ones. */
export const numberOf = (ref: string) => BigInt(id(ref).slice(0, 18)) >> 1n;

/** The argument of `setInvestors` for a German with KYC. A wallet is an address, or a pair with its status. */
export function investor(ref: string, wallets: (string | [string, number])[] = [address(ref)], facts = {}) {
  const { country, ...rest } = {
    country: 'DE',
    kycLevel: 1,
    kycExpiresAt: NEVER,
    accredited: false,
    lists: 0,
    ...facts,
  };
  const entries = wallets.map((wallet) => (typeof wallet === 'string' ? [wallet, Status.Active] : wallet));
  return { number: numberOf(ref), country: countryNumber(country), ...rest, wallets: entries };
}

/** An issuer's contracts, deployed and written to in the order that the worker follows. */
export class Issuer {
  constructor(
    readonly factory: Contract,
    readonly registry: Contract,
  ) {}

  /** With investors A, B, C and D, each of one wallet. */
  static async create(): Promise<Issuer> {
    const issuer = new Issuer(
      await deploy('Create2Factory', OPERATOR),
      await deploy('IdentityRegistry', OWNER, OPERATOR),
    );
    await issuer.registry.setInvestors(['A', 'B', 'C', 'D'].map((ref) => investor(ref)));
    return issuer;
  }

  write(...args: Parameters<typeof investor>) {
    return this.registry.setInvestors([investor(...args)]);
  }

  async deployment(name: string, ...args: unknown[]) {
    const initCode = await initCodeOf(name, ...args);
    return { salt: ZeroHash, initCode, address: getCreate2Address(this.factory.target, ZeroHash, keccak256(initCode)) };
  }

  async tokenDeployments(symbol: string, decimals = 0) {
    const token = await this.deployment('Token', this.registry.target, `Token ${symbol}`, symbol, decimals);
    const parts = ['TokenTerms', 'TransferManager'].map((name) => this.deployment(name, token.address));
    return [token, ...(await Promise.all(parts))];
  }

  /** A token with no policy yet. Amounts in its policies are base units. */
  async addToken(symbol = 'ACME', decimals = 0): Promise<Security> {
    const deployments = await this.tokenDeployments(symbol, decimals);
    await this.factory.deploy(deployments);
    const [token, terms, manager] = ['Token', 'TokenTerms', 'TransferManager'].map((name, i) =>
      attach(name, deployments[i].address),
    );
    await token.initialize(terms, manager);
    await this.registry.addToken(token);
    return new Security(this, token, terms, manager);
  }
}

export class Security {
  constructor(
    readonly issuer: Issuer,
    readonly token: Contract,
    readonly terms: Contract,
    readonly manager: Contract,
  ) {}

  /** Compiles a policy and deploys what it needs. A stateful rule in the same place of a policy keeps its state. */
  async prepare(rules: object[] = [], more: object = {}) {
    const json = JSON.parse(JSON.stringify({ eligibility: [KYC], rules, ...more }));
    const { policy, faults } = parsePolicy(json, { registry: builtInModules, decimals: 0 });
    if (faults) throw new Error(JSON.stringify(faults));
    const generations: Generations = assignGenerations(policy, null, 1);
    const [topic, attester, list] = [Number, Number, Number];
    const plan = compilePolicy(policy, { token: 7, list, topic, attester, investor: numberOf, generations });
    const { factory, registry } = this.issuer;
    const resolved = resolvePolicy(plan, {
      factory: factory.target,
      registry: registry.target,
      token: this.token.target,
    });
    await factory.deploy(resolved.deployments);
    const modules: string[] = resolved.policy.rules.map(({ module }) => module);
    return { policy: { ...resolved.policy, version: 1 }, tallies: resolved.tallies, modules };
  }

  /** For a policy whose tallies need no seeding. Answers with the addresses of the rules' contracts. */
  async activate(rules?: object[], more?: object): Promise<string[]> {
    const { policy, modules } = await this.prepare(rules, more);
    await this.manager.setPolicy(policy);
    return modules;
  }

  async mintAll(...amounts: [string, number][]) {
    for (const [wallet, amount] of amounts) await this.token.mint(wallet, amount);
  }

  transfer(from: string, to: string, amount: number | bigint, overrides = {}) {
    return as(from, this.token).transfer(to, amount, overrides);
  }

  /** Locks the amount from the epoch to the end of time, unless the schedule says otherwise. */
  lock(ref: string, name: string, amount: number, schedule = {}) {
    const forever = { amount, start: 0, duration: NEVER, step: NEVER, cliff: 0 };
    return this.terms.setLockup(numberOf(ref), id(name), { ...forever, ...schedule });
  }

  /** Makes many mints in few transactions. */
  async mintMany(to: string, amount: number, count: number) {
    const step = { id: ZeroHash, data: this.token.interface.encodeFunctionData('mint', [to, amount]) };
    for (let left = count; left > 0; left -= 128) await this.token.executeOnce(Array(Math.min(left, 128)).fill(step));
  }
}

/** The holders of a tally's only group, and what they hold. */
export async function totalsOf(tally: string, group = 1): Promise<number[]> {
  return [...(await attach('MaxHoldersRule', tally).totalsOf(group))].map(Number);
}
