import { cellsNeeded, groupingOf, type Move, type TokenState, type WalletState } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { approvalFrom, pairsJson, type WalletPair } from '../approvals';
import { DomainError } from '../common';
import { type HotStatements, preparedSql } from '../database';
import { cellKind } from '../ledger';
import { subjectOfWallet } from '../lots';
import { networkNow } from '../networks';
import type { Activation, Activations } from '../policies';
import { STANDARDS } from '../standards';
import type { TokenRef } from '../tokens';
import { Parties } from './parties';
import { CHANGES_ONLY, type StateRow, WITH_CENSUS, WITH_PARTIES } from './state-statement';

/** After this many readings that each found a known party changed, all are read anew, which cannot fail that way. */
const HOPEFUL_READINGS = 2;

/** Tokens are never deleted, so the database has lost its last writes. The symbol may be another token's by now. */
export class TokenGone extends DomainError {
  constructor({ symbol }: TokenRef) {
    super('unavailable', 'busy', `The database no longer has the token that was known as ${symbol}. Try again.`);
  }
}

export interface Interest {
  moves: Omit<Move, 'at'>[];
  /** The census is wanted, if the policy has a use for one. */
  counts: boolean;
}

/** One moment of a token in the database. */
export interface Reading {
  active: Activation | null;
  state: Omit<TokenState, 'answers'>;
  /** The network's. */
  now: number;
  block: number;
  inSync: boolean;
}

/**
 * Reads a token's state, one reading at a time. Each asks the database, but only for the parties that it does not know
 * and for which of the others have changed.
 */
export class TokenReader {
  readonly parties = new Parties();
  private lastReadAt = 0;

  /** What to load depends on the policy. `active` is only a guess: each reading tells which is active. */
  constructor(
    private readonly token: TokenRef,
    private readonly activations: Activations,
    private active: Activation | null,
    /** For a reader that need not see a transaction's own writes. */
    private readonly hot?: HotStatements,
  ) {}

  async read(manager: EntityManager, interests: Interest[]): Promise<Reading> {
    const moves = interests.flatMap((interest) => interest.moves);
    const counts = interests.some((interest) => interest.counts);
    // No policy judges a burn, so an issuer can burn even where the policy cannot be read.
    const needsPolicy = moves.some(({ operation }) => operation !== 'burn');
    if (!needsPolicy) this.adopt(null);
    const addresses = addressesOf(moves);

    for (let readings = 0; ; readings += 1) {
      if (readings >= HOPEFUL_READINGS) this.parties.clear();
      const row = await this.readRow(manager, addresses, moves, counts);
      if (needsPolicy && row.activationStamp !== (this.active?.stamp ?? null)) {
        this.adopt(row.activationId === null ? null : await this.activations.load(manager, row.activationId));
        continue;
      }
      this.parties.advanceTo(row);
      const wallets = this.walletsAt(addresses);
      const { active } = this;
      const { census } = this.parties;
      if (!wallets || (counts && !census && active && groupingOf(active.policy))) continue;

      const approvals = (row.approvals ?? []).flatMap((approval) => approvalFrom(approval) ?? []);
      const { decimals, standard } = this.token;
      const withoutBalances = standard !== null && STANDARDS[standard].withoutBalances;
      const state = {
        decimals,
        withoutBalances,
        paused: row.paused,
        supply: BigInt(row.supply),
        wallets,
        approvals,
        census,
      };
      return { active, state, now: networkNow(row.time), block: Number(row.block), inSync: row.inSync };
    }
  }

  private adopt(active: Activation | null): void {
    this.active = active;
    this.parties.clear();
  }

  private walletsAt(addresses: string[]): Map<string, WalletState> | undefined {
    const wallets = new Map<string, WalletState>();
    for (const address of addresses) {
      const wallet = this.parties.walletAt(address);
      if (!wallet) return undefined;
      wallets.set(address, wallet);
    }
    return wallets;
  }

  private async readRow(
    manager: EntityManager,
    addresses: string[],
    moves: Interest['moves'],
    counts: boolean,
  ): Promise<StateRow> {
    const { token, parties, active } = this;
    // The network's clock is never behind ours, so the cells that were loaded for our time cover every later one.
    const now = networkNow(null);
    if (now < this.lastReadAt) parties.clear();
    this.lastReadAt = now;

    const unknown = addresses.filter((address) => !parties.walletAt(address));
    const grouping = counts && !parties.census && active ? groupingOf(active.policy) : null;
    const pairs = this.pairsOf(moves);
    const values: unknown[] = [token.id, parties.bookmark?.era, parties.bookmark?.seen];
    const statement = grouping ? WITH_CENSUS : unknown.length + pairs.length > 0 ? WITH_PARTIES : CHANGES_ONLY;
    if (statement !== CHANGES_ONLY) {
      const named = unknown.map((address) => ({ address, subject: subjectOfWallet(address) }));
      values.push(JSON.stringify(named), pairsJson(pairs), JSON.stringify(active ? cellsOf(active, now) : []));
    }
    if (grouping) values.push(JSON.stringify(grouping));
    const [row] = await (this.hot?.run<StateRow>(statement, values) ??
      preparedSql<StateRow>(manager, statement, values));
    return trusted(token, row);
  }

  private pairsOf(moves: Interest['moves']): WalletPair[] {
    const pairs = new Map<string, WalletPair>();
    for (const { operation, from, to } of moves) {
      if (operation === 'transfer' && from && to && this.parties.mayHaveApproved(from))
        pairs.set(from + to, { from, to });
    }
    return [...pairs.values()];
  }
}

function addressesOf(moves: Interest['moves']): string[] {
  const addresses = new Set<string>();
  for (const { from, to, spender } of moves) {
    if (from) addresses.add(from);
    if (to) addresses.add(to);
    if (spender) addresses.add(spender);
  }
  return [...addresses];
}

function cellsOf({ policy, generations }: Activation, at: number): object[] {
  return cellsNeeded(policy, at).map(({ rule, fromKey }) => {
    const generation = generations[rule]?.generation;
    if (generation === undefined) throw new Error(`The rule ${rule} reads state, and its activation gave it none.`);
    return { rule, kind: cellKind(rule, generation), fromKey: fromKey.toString() };
  });
}

function trusted(token: TokenRef, row: StateRow | undefined): StateRow {
  if (!row) throw new TokenGone(token);
  if (row.halted !== null) {
    const message = `The worker has stopped following ${token.network}, so its ledger cannot be trusted: ${row.halted}`;
    throw new DomainError('unavailable', 'network-halted', message);
  }
  if (row.ledgerFault !== null) {
    const message = `The ledger of ${token.symbol} cannot be trusted. ${row.ledgerFault}`;
    throw new DomainError('unavailable', 'ledger-incomplete', message);
  }
  if (row.rebuilding) {
    const message = `The ledger of ${token.symbol} is being read from the chain. Try again shortly.`;
    throw new DomainError('unavailable', 'ledger-rebuilding', message);
  }
  return row;
}
