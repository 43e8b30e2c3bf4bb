import {
  type Generations,
  type InvestorState,
  type Move,
  type OutsideCall,
  type Policy,
  type Verdict,
  countryNumber,
  refusals,
} from '@gatehouse/modules';
import { id, toBeHex, toQuantity } from 'ethers';
import { IStatefulModule__factory, MaxHoldersRule__factory } from '../../libs/chain/src/generated';
import type { ResolvedPolicy } from '../../libs/chain/src/policy-plan';
import { type Book, addressOf } from '../modules/book';
import { HORIZON, ORACLES, type StepOf, WALLETS } from './arbitraries';
import { type ChainToken, Deployed, NAMES, namesOf } from './chain-token';
import type { Change, Player, Witness } from './player';

const [ACTIVE, LOST, UNLINKED] = [0, 2, 3];
const NEVER = 2 ** 40 - 1;
const STATEFUL = IStatefulModule__factory.createInterface();
const TALLY = MaxHoldersRule__factory.createInterface();
const ADDRESSES = WALLETS.map(addressOf);

/** Five words of storage, from slot 5 if asked for `decimals()` and from slot 0 otherwise. */
const FEED_CODE =
  '0x5f3560e01c63313ce56714600502' +
  [0, 1, 2, 3, 4].map((index) => `8060${toBeHex(index).slice(2)}015460${toBeHex(index * 32).slice(2)}52`).join('') +
  '60a05ff3';

export const OUTSIDE_CODE = {
  // Answers any call with the storage word at its argument.
  ...Object.fromEntries(ORACLES.map((name) => [name, '0x6004355460005260206000f3'])),
  feed: FEED_CODE,
  reverting: '0x60015f5260205ffd',
  looping: '0x5b5f56',
  terse: '0x601f5ff3',
};

/** What a run has seen, to show that it reached every kind of case. */
export type Coverage = Record<string, number>;

/** Repeats a history on a real chain, and holds the contracts to every answer of the evaluator. */
export class ChainWitness implements Witness {
  private readonly book: Book;
  private staged!: ResolvedPolicy;

  constructor(
    protected readonly onChain: ChainToken,
    private readonly player: Player,
    private readonly coverage: Coverage,
  ) {
    this.book = player.book;
  }

  answer = (calls: OutsideCall[]) => this.onChain.probe(calls);

  protected count(...cases: (string | false)[]) {
    for (const name of cases) if (name) this.coverage[name] = (this.coverage[name] ?? 0) + 1;
  }

  private async agree(move: Move, passes?: boolean) {
    const names = await this.onChain.refusals(move);
    const { policy, state } = this.book;
    expect({ move, names }).toEqual({ move, names: namesOf(refusals(policy, state, move)) });
    if (passes !== undefined) expect({ move, passes: names.length === 0 }).toEqual({ move, passes });
  }

  async judged(move: Move, { allowed, reasons, maxAmount, allowedFrom }: Verdict) {
    const { at } = move;
    const sender = move.from ? this.book.state.wallets.get(move.from) : undefined;
    const larger = maxAmount === null ? [] : [maxAmount + 1n, maxAmount + this.player.units(1), sender?.balance ?? 0n];
    const tooEarly = allowedFrom === null ? [at + HORIZON] : [allowedFrom - 1, Math.floor((at + allowedFrom) / 2)];
    await Promise.all([
      this.agree(move, allowed),
      maxAmount !== 0n && this.agree({ ...move, amount: maxAmount ?? this.player.units(6000) }, true),
      ...[...new Set(larger)].map((amount) => amount > maxAmount! && this.agree({ ...move, amount }, false)),
      allowedFrom !== null && this.agree({ ...move, at: allowedFrom }, true),
      ...tooEarly.map((time) => !allowed && this.agree({ ...move, at: time }, false)),
    ]);
    expect({ move, made: await this.onChain.move(move) }).toEqual({ move, made: allowed });
    this.count('moves', allowed && `allowed ${move.operation}`, allowedFrom !== null && 'allowed later');
    this.count(...new Set(reasons.map(({ code }) => `refused ${code}`)));
  }

  async announced(policy: Policy, generations: Generations) {
    await this.audit();
    this.staged = await this.onChain.prepare(policy, generations);
    if (this.staged.tallies.length > 0) await this.onChain.manager.send('seed', ADDRESSES.slice(0, 3));
  }

  async changed(change: Change, accepted: boolean) {
    const { book, onChain } = this;
    const { registry, token, terms, manager } = onChain;
    this.count(`${accepted ? 'made' : 'declined'} ${change.kind}`);
    switch (change.kind) {
      case 'wait':
        return onChain.setTime(book.now);
      case 'policy':
        if (this.staged.tallies.length > 0) await manager.send('seed', ADDRESSES.slice(2));
        return onChain.activate(this.staged, book.version);
      case 'facts':
        return registry.send('setInvestors', [this.recordOf(book.investor(change.ref))]);
      case 'claim': {
        const scope = { all: 0, this: NAMES.token, other: NAMES.token + 1 }[change.scope];
        const expiresAt = change.expiresIn === undefined ? NEVER : book.now + change.expiresIn;
        const claim = [
          NAMES.investor(change.ref),
          NAMES.topic(change.topic),
          NAMES.attester(change.attester),
          scope,
          expiresAt,
        ];
        return registry.send('setClaims', [claim]);
      }
      case 'lockup': {
        const key = `${change.ref}/${change.slot}`;
        return terms.send('setLockup', NAMES.investor(change.ref), id(key), this.player.lockups.get(key));
      }
      case 'unlock':
        return terms.send('removeLockup', NAMES.investor(change.ref), id(`${change.ref}/${change.slot}`));
      case 'dates': {
        const { canSendAfter, canReceiveAfter } = book.investor(change.ref);
        return terms.send('setHolderDates', [[NAMES.investor(change.ref), canSendAfter ?? 0, canReceiveAfter ?? 0]]);
      }
      case 'approve': {
        const { from, to, allowance, expiresAt } = book.state.approvals.at(-1)!;
        return terms.send('setApproval', from, to, allowance, expiresAt);
      }
      case 'freeze':
        return token.send('setFrozenTokens', addressOf(change.wallet), book.wallet(change.wallet).frozen);
      case 'block':
        return registry.send(change.blocked ? 'blockWallets' : 'unblockWallets', [addressOf(change.wallet)]);
      case 'pause':
        return token.send(change.paused ? 'pause' : 'unpause');
      case 'oracle':
        return this.store(change.oracle, { [addressOf(change.wallet)]: change.answer });
      case 'feed':
        return this.store('feed', { 1: this.reservesOf(change), 3: book.now - change.age, 5: change.decimals });
      default:
        expect({ change, accepted: await this.rewire(change) }).toEqual({ change, accepted });
    }
  }

  private reservesOf({ reserves, decimals }: StepOf<'feed'>) {
    return (this.player.units(reserves) * 10n ** BigInt(decimals)) / 10n ** BigInt(this.book.state.decimals);
  }

  private async store(contract: string, words: Record<string, number | bigint>) {
    for (const [slot, value] of Object.entries(words)) {
      const word = toBeHex(BigInt.asUintN(256, BigInt(value)), 32);
      await this.onChain.chain.rpc('anvil_setStorageAt', addressOf(contract), toQuantity(BigInt(slot)), word);
    }
  }

  private recordOf(investor: InvestorState, statuses: Record<string, number> = {}) {
    const lost = [...this.player.lost].map((name) => this.book.wallet(name)).filter((it) => it.investor === investor);
    const lostStatuses = Object.fromEntries(lost.map(({ address }) => [address, LOST]));
    return this.onChain.recordOf(this.book, investor, { ...lostStatuses, ...statuses });
  }

  private async rewire(change: StepOf<'link' | 'unlink' | 'recover'>) {
    const { registry } = this.onChain;
    if (change.kind === 'recover') {
      const [lost, replacement] = [addressOf(change.lost), addressOf(change.replacement)];
      const investor = this.recordOf(this.book.wallet(change.lost).investor, { [lost]: LOST, [replacement]: ACTIVE });
      return registry.attempt('recover', [investor, [{ lost, replacement }]]);
    }
    const wallet = addressOf(change.wallet);
    const [record] = await registry.view('recordOf', [wallet]);
    const former = [...this.book.investors.values()].find(
      ({ ref }) => NAMES.investor(ref!) === BigInt.asUintN(64, record),
    );
    const investor = change.kind === 'link' ? this.book.investor(change.ref) : former!;
    return registry.attempt('setInvestors', [
      [this.recordOf(investor, { [wallet]: change.kind === 'link' ? ACTIVE : UNLINKED })],
    ]);
  }

  /** Holds all that the chain remembers to the book. */
  async audit() {
    const { token, terms } = this.onChain;
    for (const { address, balance, frozen } of this.book.state.wallets.values()) {
      const views = await Promise.all([token.view('balanceOf', [address]), this.onChain.frozenOf(address)]);
      expect([address, ...views.flat()]).toEqual([address, balance, frozen]);
    }
    for (const { ref, lockups } of this.book.investors.values()) {
      const [stored] = await terms.view('lockupsOf', [NAMES.investor(ref!)]);
      expect([ref, ...stored.map(({ struck }: { struck: bigint }) => struck)]).toEqual([
        ref,
        ...lockups.map(({ struck }) => struck),
      ]);
      this.count(lockups.some(({ struck }) => struck > 0n) && 'struck lockup');
    }
    for (const { from, to, allowance } of this.book.state.approvals) {
      expect([from, to, (await terms.view('approvalOf', [from, to])).flat()[0]]).toEqual([from, to, allowance]);
    }
    if (this.book.policy) await Promise.all([this.auditTallies(), this.auditCells()]);
  }

  private async auditTallies() {
    const { chain, active } = this.onChain;
    for (const [index, { params }] of this.book.policy!.rules.entries()) {
      const address = active!.policy.rules[index].module as string;
      if (!active!.tallies.includes(address)) continue;
      const { among, perCountry } = params as { among: { has(facts: unknown): boolean }; perCountry?: boolean };
      const groups = new Map([[1, [0n, 0n]]]);
      for (const { facts, total } of this.book.census().filter((row) => among.has(row.facts))) {
        const group = 1 + (perCountry ? countryNumber(facts?.country ?? null) : 0);
        const [holders, held] = groups.get(group) ?? [0n, 0n];
        groups.set(group, [holders + 1n, held + total]);
      }
      const tally = new Deployed(chain, TALLY, address);
      for (const [group, totals] of groups)
        expect([group, ...(await tally.view('totalsOf', [group]))]).toEqual([group, ...totals]);
      expect([...(await tally.view('isComplete'))]).toEqual([true]);
      this.count('recounted tally');
    }
  }

  /** The cells as an indexer would read them, from logs. Lots are numbered otherwise on chain, so only their order counts. */
  private async auditCells() {
    const { chain, active } = this.onChain;
    for (const { ruleId, address } of active!.stateful) {
      const logs = await chain.rpc<{ topics: string[]; data: string }[]>('eth_getLogs', { address, fromBlock: '0x0' });
      const events = logs.map((log) => STATEFUL.parseLog(log)!.args);
      const inOrder = (cells: Map<bigint, bigint> = new Map()) =>
        [...cells]
          .filter(([, value]) => value > 0n)
          .sort(([a], [b]) => (a < b ? -1 : 1))
          .map(([key, value]) => [ruleId.startsWith('holding-period') ? key >> 64n : key, value]);
      for (const { address: wallet, investor } of this.book.state.wallets.values()) {
        const subject = investor.ref ? NAMES.investor(investor.ref) : 2n ** 160n + BigInt(wallet);
        const logged = new Map(
          events.filter((event) => event.subject === subject).map(({ key, value }) => [key, value]),
        );
        expect([ruleId, wallet, inOrder(logged)]).toEqual([ruleId, wallet, inOrder(investor.cells.get(ruleId))]);
      }
      this.count(events.length > 0 && 'compared cells');
    }
  }
}
