import { Contract, formatUnits, parseUnits, toBeHex, zeroPadValue } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { type Issuer, KYC_ONLY, type TestToken, newIssuer } from '../support/issuer';
import { Sandbox } from '../support/sandbox';

export const DAY = 86_400;

const TOKEN_ABI = [
  'function balanceOf(address) view returns (uint256)',
  'function detectTransferRestriction(address, address, uint256) view returns (uint8)',
  'function approve(address, uint256)',
  'function transfer(address, uint256)',
  'function transferFrom(address, address, uint256)',
];

/** EVM code that answers any call with the storage slot that its first argument names. */
const ANSWER_FROM_STORAGE = '0x600435545f5260205ff3';
const ALWAYS_REVERT = '0x5f5ffd';
const reason = 'scenario';

type Amount = string | number;

/** The refusal's codes, none for an allowed move, and what else the check has to answer. */
type Expected = (string | { maxAmount?: string | null; allowedFrom?: string | null })[];

interface Cast {
  decimals?: number;
  /** Facts by reference, where they differ from a German retail investor with KYC level 1. */
  investors: Record<string, { wallets?: string[]; [fact: string]: unknown }>;
}

let sandbox: Sandbox;

/** Starts the sandbox of all scenarios, whose clock moves only when one of them says so. */
export function useStage(): void {
  beforeAll(async () => {
    const env = { GATEHOUSE_NETWORK_LOCAL_POLL_MS: '10', GATEHOUSE_NETWORK_LOCAL_COMPARE_EVERY_MS: '3600000' };
    sandbox = await Sandbox.start({ env });
    await sandbox.rpc('anvil_setBlockTimestampInterval', 0);
  });
  afterAll(() => sandbox?.stop());
}

export const stage = (cast: Cast) => Stage.open(sandbox, cast);

/**
 * A new issuer and token. Wallets go by name: an investor's is its reference unless the cast lists others, and any
 * other name is a wallet of nobody. Every move is asked of the API and made on chain, and the two have to agree.
 */
export class Stage {
  private readonly addresses = new Map<string, string>();
  private readonly contract: Contract;

  private constructor(
    readonly issuer: Issuer,
    readonly token: TestToken,
    private readonly start: number,
  ) {
    this.contract = new Contract(token.contracts.token, TOKEN_ABI, issuer.sandbox.provider);
  }

  static async open(sandbox: Sandbox, { decimals, investors }: Cast): Promise<Stage> {
    // Midnight, so that daily periods begin with the scenario; and ahead of the wall clock, so that the chain's counts.
    const { timestamp } = (await sandbox.provider.getBlock('latest'))!;
    const start = (Math.ceil(timestamp / DAY) + 1) * DAY;
    const issuer = await newIssuer(sandbox);
    const stage = new Stage(issuer, await issuer.createToken({ decimals }), start);
    for (const [ref, { wallets = [ref], ...facts }] of Object.entries(investors)) {
      await issuer.addInvestor(ref, { ...facts, wallets: wallets.map((name) => stage.address(name)) });
    }
    await stage.travelTo(0);
    return stage;
  }

  address(name: string): string {
    if (!this.addresses.has(name)) this.addresses.set(name, randomAddress());
    return this.addresses.get(name)!;
  }

  /** A time counted from the scenario's start. */
  day(days: number, seconds = 0): string {
    return new Date((this.start + days * DAY + seconds) * 1000).toISOString();
  }

  async travelTo(days: number, seconds = 0) {
    await this.issuer.sandbox.rpc('evm_setNextBlockTimestamp', this.start + days * DAY + seconds);
    await this.mine();
  }

  /** Makes a change through the API, and waits until the chain has it. */
  async write(method: string, path: string, body: object): Promise<Json> {
    const answer = await this.issuer.api(method, path.startsWith('/') ? path : `${this.token.path}/${path}`, body);
    await this.issuer.settle();
    return answer;
  }

  rules = (...rules: object[]) => this.policy({ rules });
  policy = (policy: object) => this.issuer.activate(this.token, { ...KYC_ONLY, ...policy });
  update = (ref: string, facts: object) => this.write('PATCH', `/v1/investors/${ref}`, facts);
  block = (ref: string) => this.write('POST', `/v1/investors/${ref}/block`, { reason });
  unblock = (ref: string) => this.write('POST', `/v1/investors/${ref}/unblock`, { reason });
  pause = () => this.write('POST', 'pause', { reason });
  unpause = () => this.write('POST', 'unpause', { reason });
  freeze = (name: string, amount: Amount) =>
    this.write('PUT', `freezes/${this.address(name)}`, { amount: `${amount}`, reason });
  dates = (ref: string, dates: object) => this.write('PUT', `holders/${ref}`, dates);

  lock(ref: string, amount: Amount, schedule: object) {
    return this.write('POST', `holders/${ref}/lockups`, { amount: `${amount}`, start: this.day(0), ...schedule });
  }

  recover(ref: string, lost: string, replacement: string) {
    const wallets = { lost: this.address(lost), replacement: this.address(replacement) };
    return this.write('POST', `/v1/investors/${ref}/recoveries`, { ...wallets, reason });
  }

  /** Someone else's contract, which says yes for the wallets given to `attest`. */
  async deploy(name: string, code = ANSWER_FROM_STORAGE): Promise<string> {
    await this.issuer.sandbox.rpc('anvil_setCode', this.address(name), code);
    await this.mine();
    return this.address(name);
  }

  deployBroken = (name: string) => this.deploy(name, ALWAYS_REVERT);

  attest(contract: string, wallet: string, answer = true) {
    return this.store(contract, zeroPadValue(this.address(wallet), 32), Number(answer));
  }

  async store(contract: string, slot: string, value: number | bigint) {
    await this.issuer.sandbox.rpc('anvil_setStorageAt', this.address(contract), slot, toBeHex(value, 32));
    await this.mine();
  }

  async holdings(): Promise<Record<string, string>> {
    const { items } = await this.issuer.api('GET', `${this.token.path}/holders`);
    return Object.fromEntries(items.map(({ ref, balance }: Json) => [ref, balance]));
  }

  async mint(to: string, amount: Amount, ...expected: Expected) {
    await this.check({ operation: 'mint', to: this.address(to), amount: `${amount}` }, expected);
    await this.issuerMove('mints', { to }, amount, expected);
  }

  burn(from: string, amount: Amount, ...expected: Expected) {
    return this.issuerMove('burns', { from }, amount, expected);
  }

  force(from: string, to: string, amount: Amount, ...expected: Expected) {
    return this.issuerMove('forced-transfers', { from, to }, amount, expected);
  }

  async send(sender: string, receiver: string, amount: Amount, ...expected: Expected) {
    const [from, to, units] = [this.address(sender), this.address(receiver), this.units(amount)];
    const allowed = await this.check({ from, to, amount: `${amount}` }, expected);
    const restriction = await this.contract.detectTransferRestriction!(from, to, units);
    const passed = await this.transact(from, 'transfer', to, units);
    expect({ preCheck: restriction === 0n, passed }).toEqual({ preCheck: allowed, passed: allowed });
  }

  async spend(spenderName: string, sender: string, receiver: string, amount: Amount, ...expected: Expected) {
    const [spender, from, to] = [this.address(spenderName), this.address(sender), this.address(receiver)];
    const allowed = await this.check({ spender, from, to, amount: `${amount}` }, expected);
    expect(await this.transact(from, 'approve', spender, this.units(amount))).toBe(true);
    expect(await this.transact(spender, 'transferFrom', from, to, this.units(amount))).toBe(allowed);
  }

  private async check(move: object, expected: Expected): Promise<boolean> {
    const answer = await this.issuer.api('POST', `${this.token.path}/checks`, move);
    const codes = expectedCodes(expected);
    expect({
      ...answer,
      codes: codesOf(answer.reasons),
      allowedFrom: answer.allowedFrom && new Date(answer.allowedFrom).toISOString(),
    }).toMatchObject({ codes, allowed: codes.length === 0, ...expected.find((item) => typeof item === 'object') });
    return answer.allowed;
  }

  private async issuerMove(route: string, names: { from?: string; to?: string }, amount: Amount, expected: Expected) {
    const [from, to] = [names.from, names.to].map((name) => name && this.address(name));
    const balance = (): Promise<bigint> => this.contract.balanceOf!(to ?? from);
    const before = await balance();
    const move = { from, to, amount: `${amount}`, reason: from && reason };
    const { ok, status, body } = await this.issuer.request('POST', `${this.token.path}/${route}`, move);
    const codes = expectedCodes(expected);
    const outcome = ok ? { codes: [] } : { status, code: body.code, codes: codesOf(body.reasons ?? []) };
    expect(outcome).toEqual(codes.length === 0 ? { codes } : { status: 422, code: 'transfer-refused', codes });

    await this.issuer.settle();
    const moved = ok && from !== to ? this.units(amount) : 0n;
    const [actual, wanted] = [await balance(), to ? before + moved : before - moved];
    expect(formatUnits(actual, this.token.decimals)).toBe(formatUnits(wanted, this.token.decimals));
  }

  /** Whether the transaction succeeded. Its gas is stated, so that a refused one is mined too. */
  private async transact(from: string, method: string, ...args: unknown[]): Promise<boolean> {
    const { sandbox } = this.issuer;
    await sandbox.impersonate(from);
    const data = this.contract.interface.encodeFunctionData(method, args);
    const hash = await sandbox.rpc('eth_sendTransaction', {
      from,
      to: this.token.contracts.token,
      data,
      gas: '0x300000',
    });
    const { status } = await until('a receipt', () => sandbox.rpc('eth_getTransactionReceipt', hash));
    await this.issuer.settle();
    return status === '0x1';
  }

  private async mine() {
    await this.issuer.sandbox.rpc('evm_mine');
    await this.issuer.settle();
  }

  private units(amount: Amount): bigint {
    return parseUnits(`${amount}`, this.token.decimals);
  }
}

const codesOf = (reasons: { code: string }[]) => [...new Set(reasons.map(({ code }) => code))].sort();
const expectedCodes = (expected: Expected) => expected.filter((item) => typeof item === 'string').sort();
