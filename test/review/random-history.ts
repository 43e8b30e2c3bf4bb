import { Interface } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { Dice } from '../mirror/seeded';
import { is, option, rule } from '../modules/book';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { type Issuer, newIssuer, type TestToken } from '../support/issuer';
import type { Sandbox } from '../support/sandbox';
import type { Person } from './brute-force';
import { iso } from './times';

const HOUR = 3600;
const COUNTRIES = ['DE', 'FR', 'US'];
const ERC20 = new Interface(['function transfer(address, uint256)']);
const reason = 'a random history';

/** Sends a holder's own transfer, and does not wait for its block. */
export async function sendTransfer(sandbox: Sandbox, token: TestToken, from: string, to: string, amount: number) {
  await sandbox.impersonate(from);
  const data = ERC20.encodeFunctionData('transfer', [to, amount]);
  return sandbox.rpc('eth_sendTransaction', { from, to: token.contracts.token, data, gas: '0x80000' });
}

/** A token whose every move is on chain, made under a policy that refuses nothing, and whose facts changed afterwards. */
export class RandomHistory {
  readonly people: Person[] = [];
  private readonly balances = new Map<string, number>();

  private constructor(
    private readonly dice: Dice,
    readonly issuer: Issuer,
    readonly token: TestToken,
    private readonly start: number,
  ) {}

  static async make(sandbox: Sandbox, seed: string) {
    const issuer = await newIssuer(sandbox);
    const start = (await sandbox.provider.getBlock('latest'))!.timestamp;
    const history = new RandomHistory(new Dice(seed), issuer, await issuer.createToken(), start);
    for (const ref of 'abcdefg') await history.addPerson(ref);
    await issuer.activate(history.token);
    for (let round = 0; round < 6; round += 1) await history.playRound(round);
    await history.changeFacts();
    return history;
  }

  policy(): Json {
    const { dice } = this;
    const upTo = (low: number, high: number) => `${dice.between(low, high)}`;
    const group = () =>
      dice.pick([
        [is('country', { deny: [dice.pick(COUNTRIES)] })],
        [is('accredited', { is: this.coin() })],
        [is('allowlist', { list: 'staff' })],
      ]);
    const scope = () =>
      dice.pick([{}, {}, { when: { receiver: group() } }, { when: { sender: group() } }, { exempt: ['a', 'c'] }]);
    const among = () => dice.pick([{}, { among: group() }]);
    const blackout = { start: iso(this.start), end: iso(this.start + dice.between(1, 3) * HOUR), every: 5 * HOUR };
    const rules = [
      rule('transfer-limits', { max: upTo(20, 90) }, scope()),
      rule('max-balance', { max: upTo(40, 160) }, scope()),
      rule('max-ownership', { percent: upTo(20, 60) }, scope()),
      rule('group-ownership', { among: group(), percent: upTo(20, 70) }),
      rule('max-holders', { max: dice.between(1, 4), perCountry: this.coin(), ...among() }),
      rule('min-holders', { min: dice.between(2, 6), ...among() }),
      rule('volume-limit', { max: upTo(30, 150), period: 2 * HOUR, periods: dice.between(1, 4) }, scope()),
      rule('holder-dates', {}),
      rule('lockup', {}, scope()),
      rule('holding-period', { terms: [{ seconds: dice.between(2, 20) * HOUR }] }),
      rule('blackout', blackout, scope()),
    ];
    return {
      eligibility: [option('a', is('kyc-level', { min: dice.between(1, 2) })), option('b', ...group())].slice(
        0,
        dice.between(1, 2),
      ),
      rules: dice
        .shuffled(rules)
        .slice(0, dice.between(1, 6))
        .map((it, index) => ({ ...it, id: `rule-${index}` })),
    };
  }

  private coin = () => this.dice.pick([true, false]);
  private someTime = () => this.start + this.dice.between(1, 24) * HOUR;
  private wallet = () =>
    this.dice.pick(this.people.flatMap(({ wallets }) => wallets).filter((it) => this.balances.has(it)));
  private post = (route: string, body: object) => this.issuer.api('POST', `${this.token.path}/${route}`, body);

  private async addPerson(ref: string) {
    const wallets = this.coin() ? [randomAddress()] : [randomAddress(), randomAddress()];
    for (const wallet of wallets) this.balances.set(wallet, 0);
    await this.issuer.addInvestor(ref, { wallets });
    this.people.push({ ref, wallets } as Person);
  }

  /** Often all that a wallet has, so that holders come and go. */
  private take(): [from: string, amount: number] {
    const [from, balance] = this.dice.pick([...this.balances].filter(([, held]) => held > 0));
    return [from, this.dice.pick([balance, balance, 0, ...[1, 2, 3].map(() => this.dice.between(1, balance))])];
  }

  private book(from: string | null, to: string | null, amount: number) {
    if (from) this.balances.set(from, this.balances.get(from)! - amount);
    if (to) this.balances.set(to, this.balances.get(to)! + amount);
  }

  private async playRound(round: number) {
    const { issuer, dice } = this;
    const [to, amount] = [this.wallet(), dice.between(40, 120)];
    await this.post('mints', { to, amount: `${amount}` });
    this.book(null, to, amount);
    await issuer.settle();
    if (round === 3) await this.recover();
    else if (round > 0) {
      const [from, taken] = this.take();
      const receiver = round % 2 ? this.wallet() : null;
      const move = { from, to: receiver ?? undefined, amount: `${Math.ceil(taken / 2) || 1}`, reason };
      await this.post(receiver ? 'forced-transfers' : 'burns', move);
      this.book(from, receiver, +move.amount);
    }
    await issuer.settle();
    for (let count = 0; count < 8; count += 1) {
      const [[from, sent], receiver] = [this.take(), this.wallet()];
      await issuer.sandbox.rpc('evm_increaseTime', dice.between(0, HOUR));
      const hash = await sendTransfer(issuer.sandbox, this.token, from, receiver, sent);
      await until('the transfer', () => issuer.sandbox.rpc('eth_getTransactionReceipt', hash));
      this.book(from, receiver, sent);
    }
    await issuer.settle();
  }

  private async recover() {
    const [[lost], replacement] = [this.take(), randomAddress()];
    const person = this.people.find(({ wallets }) => wallets.includes(lost))!;
    await this.issuer.api('POST', `/v1/investors/${person.ref}/recoveries`, { lost, replacement, reason });
    person.wallets.push(replacement);
    this.balances.set(replacement, this.balances.get(lost)!).delete(lost);
  }

  private async changeFacts() {
    const { issuer, dice } = this;
    await issuer.api('PUT', '/v1/allowlists/staff', {});
    for (const person of this.people) {
      const facts = { country: dice.pick(COUNTRIES), kycLevel: dice.pick([0, 1, 2, 2, 3]), accredited: this.coin() };
      const kycExpiresAt = dice.pick([this.someTime(), 4e9, 4e9, 4e9]);
      const lockup = dice.pick([undefined, { amount: dice.between(10, 100), end: this.someTime() }]);
      Object.assign(person, facts, { kycExpiresAt, lockup, listed: this.coin(), canSendAfter: this.someTime() });
      const { ref } = person;
      await issuer.api('PATCH', `/v1/investors/${ref}`, { ...facts, kycExpiresAt: iso(kycExpiresAt) });
      await issuer.api('PUT', `${this.token.path}/holders/${ref}`, { canSendAfter: iso(person.canSendAfter) });
      if (person.listed) await issuer.api('POST', '/v1/allowlists/staff/add', { refs: [ref], reasonCode: 'hired' });
      // The contract drops a lockup that has ended, so these end long after the history does.
      if (lockup) lockup.end += 1000 * HOUR;
      const schedule = lockup && {
        amount: `${lockup.amount}`,
        start: iso(this.start),
        duration: lockup.end - this.start,
      };
      if (schedule) await this.post(`holders/${ref}/lockups`, schedule);
    }
    await issuer.api('POST', '/v1/investors/b/block', { reason });
    await issuer.settle();
  }
}
