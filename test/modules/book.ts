import {
  type CensusRow,
  type Facts,
  type Generations,
  type InvestorState,
  type Move,
  type Policy,
  type TokenState,
  type WalletState,
  applyMove,
  assignGenerations,
  builtInModules,
  check,
  investorState,
  parseAmount,
  parsePolicy,
} from '@gatehouse/modules';
import { getAddress, id } from 'ethers';

/** 2030-01-01T00:00:00Z. */
export const START = 1_893_456_000;

export const is = (module: string, params?: object) => ({ module, ...(params && { params }) });
export const rule = (module: string, params?: object, more?: object) => ({ ...is(module, params), ...more });
export const option = (name: string, ...require: object[]) => ({ name, require });
export const KYC = [option('kyc', is('kyc-level', { min: 1 }))];

export const addressOf = (name: string) => getAddress(id(name).slice(0, 42));

export function parsed(json: unknown, decimals = 0, registry = builtInModules): Policy {
  const { policy, faults } = parsePolicy(json, { registry, decimals });
  if (!policy) throw new Error(`Bad policy: ${JSON.stringify(faults)}`);
  return policy;
}

/** A token in memory. Wallets go by name: 'A2' is a wallet of the investor 'A' once it is linked, and of nobody before. */
export class Book {
  readonly state: TokenState;
  readonly investors = new Map<string, InvestorState>();
  /** What each wallet is while it is linked to nobody. Rule state stays with it, as it does on chain. */
  private readonly alone = new Map<WalletState, InvestorState>();
  policy: Policy | null = null;
  generations: Generations = {};
  version = 0;
  now = START;

  constructor(
    decimals = 0,
    readonly registry = builtInModules,
  ) {
    const wallets = new Map();
    this.state = { decimals, paused: false, supply: 0n, wallets, approvals: [], census: [], answers: new Map() };
  }

  wallet(name: string): WalletState {
    const address = addressOf(name);
    let wallet = this.state.wallets.get(address);
    if (!wallet) {
      wallet = { address, blocked: false, balance: 0n, frozen: 0n, investor: investorState() };
      this.state.wallets.set(address, wallet);
      this.alone.set(wallet, wallet.investor);
    }
    return wallet;
  }

  /** Adds an investor with a wallet of its own name, or changes its facts. */
  investor(ref: string, changes: Partial<Facts> = {}): InvestorState {
    let investor = this.investors.get(ref);
    if (!investor) {
      const facts = { country: 'DE', kycLevel: 1, kycExpiresAt: START + 1e9, accredited: false, lists: [], claims: [] };
      investor = investorState({ ref, facts });
      this.investors.set(ref, investor);
      this.link(ref, ref);
    }
    investor.facts = { ...investor.facts!, ...changes };
    this.recount();
    return investor;
  }

  link(name: string, ref: string | null) {
    const wallet = this.wallet(name);
    wallet.investor.holding -= wallet.balance;
    wallet.investor = ref === null ? this.alone.get(wallet)! : this.investors.get(ref)!;
    wallet.investor.holding += wallet.balance;
    this.recount();
  }

  everyone(): InvestorState[] {
    return [...this.investors.values(), ...this.alone.values()];
  }

  /** The census from the wallets' balances alone. */
  census(): CensusRow[] {
    const totals = new Map<InvestorState, bigint>();
    for (const { investor, balance } of this.state.wallets.values()) {
      if (balance > 0n) totals.set(investor, (totals.get(investor) ?? 0n) + balance);
    }
    return [...totals].map(([{ facts }, total]) => ({ facts, holders: 1, total }));
  }

  recount() {
    this.state.census = this.census();
  }

  activate(json: unknown) {
    this.policy = parsed(json, this.state.decimals, this.registry);
    const before = this.generations;
    this.generations = assignGenerations(this.policy, before, ++this.version);
    for (const [ruleId, { generation }] of Object.entries(before)) {
      if (this.generations[ruleId]?.generation === generation) continue;
      for (const { cells } of this.everyone()) cells.delete(ruleId);
    }
  }

  use(rules: object[] = [], eligibility: object[] = KYC, more = {}) {
    this.activate({ eligibility, rules, ...more });
  }

  moveOf(operation: Move['operation'], parties: Record<string, string | undefined>, amount: bigint | number | string) {
    const addresses = Object.entries(parties).map(([role, name]) => [role, name && this.wallet(name).address]);
    const units = typeof amount === 'bigint' ? amount : parseAmount(String(amount), this.state.decimals);
    return { operation, ...Object.fromEntries(addresses), amount: units, at: this.now } as Move;
  }

  /** Judges a move, and makes it if it passes. */
  attempt(move: Move) {
    const verdict = check(this.policy, this.state, move);
    if (verdict.allowed) applyMove(this.policy, this.state, move);
    return { ...verdict, messages: verdict.reasons.map(({ message }) => message) };
  }

  mint = (to: string, amount: number | string) => this.attempt(this.moveOf('mint', { to }, amount));
  burn = (from: string, amount: number | string) => this.attempt(this.moveOf('burn', { from }, amount));
  force = (from: string, to: string, amount: number) => this.attempt(this.moveOf('forced', { from, to }, amount));
  send = (from: string, to: string, amount: number | string, spender?: string) =>
    this.attempt(this.moveOf('transfer', { from, to, spender }, amount));
}

/** Investors A to D under a KYC-only policy, with the given holdings, and then under the given rules. */
export function bookWith(holdings: Record<string, number | string>, rules: object[] = [], decimals = 0): Book {
  const book = new Book(decimals);
  for (const ref of 'ABCD') book.investor(ref);
  book.use();
  for (const [name, amount] of Object.entries(holdings)) expect(book.mint(name, amount).allowed).toBe(true);
  book.use(rules);
  return book;
}
