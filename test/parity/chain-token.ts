import {
  type CallAnswer,
  type Generations,
  type InvestorState,
  type Move,
  OPERATION_BITS,
  type OutsideCall,
  type Policy,
  type Reason,
  compilePolicy,
  countryNumber,
} from '@gatehouse/modules';
import { AbiCoder, type Interface, MaxUint256, ZeroAddress, concat, id, toQuantity } from 'ethers';
import * as contracts from '../../libs/chain/src/generated';
import { type ResolvedPolicy, resolvePolicy } from '../../libs/chain/src/policy-plan';
import { type Book, START, addressOf } from '../modules/book';
import type { TestChain } from '../support/chain';
import { LISTS } from './arbitraries';

export const OPERATOR = addressOf('operator');
/** The most that one transaction may use under EIP-7825. */
const GAS = toQuantity(2 ** 24);
const DEPLOYMENTS_AT_ONCE = 6;
const coder = AbiCoder.defaultAbiCoder();

/** Every account may send, and pays nothing. */
export const ANVIL_FLAGS = ['--auto-impersonate', '--base-fee', '0', '--gas-price', '0', '--disable-min-priority-fee'];

const numberOf = (name: string, bits: number) => BigInt.asUintN(bits, BigInt(id(name)));

export const NAMES = {
  token: 7,
  list: (name: string) => (name === LISTS[0] ? 0 : 127),
  topic: (name: string) => Number(numberOf(name, 32)),
  attester: (name: string) => Number(numberOf(name, 32)),
  investor: (ref: string) => numberOf(ref, 63),
};

const GATE_CODES = [
  ...['', 'no-policy', 'paused', 'blocked sender', 'blocked receiver', 'blocked spender'],
  ...['not-eligible sender', 'not-eligible receiver', 'not-eligible spender'],
  ...['insufficient-balance sender', 'frozen sender', 'zero-address', 'supply-limit'],
];
const FIRST_RULE_CODE = 32;

/** Refusals by name, as the contract's mask can give them too. */
export function namesOf(reasons: Reason[]): string[] {
  return [...new Set(reasons.map(({ code, rule, party }) => rule ?? [code, party].join(' ').trim()))].sort();
}

/** A deployed contract, called over bare JSON-RPC, which is several times faster than a typed contract. */
export class Deployed {
  constructor(
    private readonly chain: TestChain,
    readonly abi: Interface,
    readonly address: string,
  ) {}

  static async create(
    chain: TestChain,
    factory: { bytecode: string; createInterface(): Interface },
    ...args: unknown[]
  ) {
    const abi = factory.createInterface();
    const { contractAddress } = await transact(chain, {
      from: OPERATOR,
      data: factory.bytecode + abi.encodeDeploy(args).slice(2),
    });
    return new Deployed(chain, abi, contractAddress);
  }

  async view(name: string, args: unknown[] = [], time?: number) {
    const call = { to: this.address, data: this.abi.encodeFunctionData(name, args), gas: GAS };
    const overrides = time === undefined ? [] : [{}, { time: toQuantity(time) }];
    return this.abi.decodeFunctionResult(name, await this.chain.rpc<string>('eth_call', call, 'latest', ...overrides));
  }

  /** Whether the transaction succeeded. */
  async attempt(name: string, args: unknown[], from = OPERATOR) {
    const { status } = await transact(this.chain, {
      from,
      to: this.address,
      data: this.abi.encodeFunctionData(name, args),
    });
    return status === '0x1';
  }

  async send(name: string, ...args: unknown[]) {
    if (await this.attempt(name, args)) return;
    await this.chain.rpc('eth_call', {
      from: OPERATOR,
      to: this.address,
      data: this.abi.encodeFunctionData(name, args),
    });
    throw new Error(`${name} reverted`);
  }
}

async function transact(chain: TestChain, transaction: object) {
  const paid = { ...transaction, gas: GAS, gasPrice: '0x0' };
  return chain.rpc<{ status: string; contractAddress: string }>('eth_sendTransactionSync', paid);
}

/** A registry and a token on a chain whose clock stands still, kept equal to a book by hand. */
export class ChainToken {
  factory!: Deployed;
  registry!: Deployed;
  token!: Deployed;
  terms!: Deployed;
  manager!: Deployed;
  active?: ResolvedPolicy;

  constructor(readonly chain: TestChain) {}

  async deploy(decimals: number) {
    const { chain } = this;
    await chain.rpc('anvil_setBlockTimestampInterval', 0);
    await this.setTime(START);
    this.factory = await Deployed.create(chain, contracts.Create2Factory__factory, OPERATOR);
    this.registry = await Deployed.create(chain, contracts.IdentityRegistry__factory, OPERATOR, OPERATOR);
    await this.deployToken(decimals);
    return this;
  }

  protected async deployToken(decimals: number) {
    const args = [this.registry.address, 'Parity', 'PAR', decimals];
    await this.wire(
      await Deployed.create(this.chain, contracts.Token__factory, ...args),
      contracts.TransferManager__factory,
    );
  }

  protected async wire(token: Deployed, managerCode: Parameters<typeof Deployed.create>[1]) {
    this.token = token;
    this.terms = await Deployed.create(this.chain, contracts.TokenTerms__factory, token.address);
    this.manager = await Deployed.create(this.chain, managerCode, token.address);
    await token.send('initialize', this.terms.address, this.manager.address);
    await this.registry.send('addToken', token.address);
  }

  /** The contract that holders call. */
  protected get erc20() {
    return this.token;
  }

  frozenOf(wallet: string) {
    return this.token.view('getFrozenTokens', [wallet]);
  }

  async setTime(time: number) {
    await this.chain.rpc('evm_setNextBlockTimestamp', time);
    await this.chain.rpc('evm_mine');
  }

  /** An investor as the registry takes it. `statuses` overrides those of the book, by address. */
  recordOf(book: Book, { ref, facts }: InvestorState, statuses: Record<string, number> = {}) {
    const own = [...book.state.wallets.values()].filter(({ investor }) => investor.ref === ref);
    const wallets = {
      ...Object.fromEntries(own.map(({ address, blocked }) => [address, Number(blocked)])),
      ...statuses,
    };
    return {
      ...facts!,
      number: NAMES.investor(ref!),
      kycExpiresAt: facts!.kycExpiresAt ?? 0,
      country: countryNumber(facts!.country),
      lists: facts!.lists.reduce((bits, list) => bits | (1n << BigInt(NAMES.list(list))), 0n),
      wallets: Object.entries(wallets).map(([wallet, status]) => ({ wallet, status })),
    };
  }

  /** Deploys what a policy needs, and stages its tallies. */
  async prepare(policy: Policy, generations: Generations) {
    const site = { factory: this.factory.address, registry: this.registry.address, token: this.token.address };
    const resolved = resolvePolicy(compilePolicy(policy, { ...NAMES, generations }), site);
    for (let start = 0; start < resolved.deployments.length; start += DEPLOYMENTS_AT_ONCE) {
      await this.factory.send('deploy', resolved.deployments.slice(start, start + DEPLOYMENTS_AT_ONCE));
    }
    if (resolved.tallies.length > 0) await this.manager.send('stageTallies', resolved.tallies);
    return resolved;
  }

  async activate(resolved: ResolvedPolicy, version: number) {
    await this.manager.send('setPolicy', { ...resolved.policy, version });
    this.active = resolved;
  }

  async refusals({ operation, spender = ZeroAddress, from = ZeroAddress, to = ZeroAddress, amount, at }: Move) {
    const [mask] = await this.token.view('refusalsOf', [OPERATION_BITS[operation], spender, from, to, amount], at);
    const codes = [...mask.toString(2)].reverse().flatMap((bit, code) => (bit === '1' ? [code] : []));
    return codes.map((code) => GATE_CODES[code] ?? this.active!.policy.rules[code - FIRST_RULE_CODE].id).sort();
  }

  /** Makes the move for real; true if it went through. */
  async move({ operation, spender, from, to, amount }: Move) {
    if (operation === 'mint') return this.token.attempt('mint', [to, amount]);
    if (operation === 'burn') return this.token.attempt('burn', [from, amount]);
    if (operation === 'forced') return this.token.attempt('forcedTransfer', [from, to, amount]);
    if (!spender) return this.erc20.attempt('transfer', [to, amount], from);
    await this.erc20.attempt('approve', [spender, MaxUint256], from);
    return this.erc20.attempt('transferFrom', [from, to, amount], spender);
  }

  async probe(calls: OutsideCall[]): Promise<CallAnswer[]> {
    const argument = coder.encode(['(address to, bytes data)[]'], [calls]);
    const data = concat([contracts.Probe__factory.bytecode, argument]);
    const [answers] = coder.decode(
      ['(bool, bytes)[]'],
      await this.chain.rpc<string>('eth_call', { data, gas: GAS }, 'latest'),
    );
    return answers.map(([success, answer]: [boolean, string]) => ({ success, data: answer }));
  }
}
