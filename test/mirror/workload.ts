import { randomUUID } from 'node:crypto';
import { until } from '../../apps/cli/src/sandbox/wait';
import { KYC_ONLY } from '../support/issuer';
import type { Json } from '../support/client';
import type { Scene } from './rig';
import type { Dice } from './seeded';

const reason = 'simulation';

/** Rules that keep state and counts, with limits that the simulation never reaches. */
export function roomyPolicy(holders: number) {
  const rules = [
    { module: 'max-holders', params: { max: holders, perCountry: holders % 2 === 0 } },
    { module: 'volume-limit', params: { max: '1000000000' } },
    { module: 'lockup' },
  ];
  return { ...KYC_ONLY, rules };
}

/** One issuer's daily work. It remembers what was accepted, which is what the chain must hold in the end. */
export class Workload {
  /** Each mint has an amount of its own. Those to alice must all succeed, as nothing is ever done to her. */
  readonly mints: { amount: number; toAlice: boolean; operation: { id: string } }[] = [];
  readonly wallets = new Map<string, string>();
  readonly frozen = new Map<string, string>();
  lockups = 0;
  version = 1;
  private nextAmount = 1001;

  constructor(
    readonly scene: Scene,
    private readonly dice: Dice,
  ) {}

  async addInvestors() {
    for (const ref of ['carol', 'dave', 'erin']) this.wallets.set(ref, await this.scene.issuer.addInvestor(ref));
  }

  async act() {
    const { dice, scene } = this;
    const { path } = scene.token;
    const [ref, wallet] = dice.pick([...this.wallets]);
    await dice.pick([
      () => this.mint(scene.alice),
      () => this.mint(scene.alice),
      () => this.mint(scene.alice),
      () => this.mint(wallet),
      () =>
        this.write('PATCH', `/v1/investors/${ref}`, { kycLevel: dice.between(0, 3), country: dice.pick(['DE', 'FR']) }),
      () => this.write('POST', `/v1/investors/${ref}/${dice.pick(['block', 'unblock', 'unblock'])}`, { reason }),
      // A reorg can take back the sender's gas money or nonce, and its transfer with them.
      () => scene.transfer(scene.alice, dice.pick([scene.bob, wallet]), dice.between(1, 5)).catch(() => undefined),
      async () => {
        const amount = String(dice.between(0, 50));
        await this.write('PUT', `${path}/freezes/${wallet}`, { amount, reason });
        this.frozen.set(wallet, amount);
      },
      async () => {
        if (this.lockups === 30) return;
        await this.write('POST', `${path}/holders/bob/lockups`, { amount: '1', start: '2090-01-01', duration: 60 });
        this.lockups++;
      },
      async () => {
        ({ version: this.version } = await this.write('POST', `${path}/policies`, roomyPolicy(dice.between(100, 103))));
        await this.write('POST', `${path}/policies/${this.version}/activate`, {});
      },
    ])();
  }

  private async mint(to: string) {
    const amount = this.nextAmount++;
    const { operation } = await this.write('POST', `${this.scene.token.path}/mints`, { to, amount: String(amount) });
    if (operation) this.mints.push({ amount, toAlice: to === this.scene.alice, operation });
  }

  /** Tries until the API gives a real answer, as a careful client does. Any 500 fails the simulation. */
  private async write(method: string, path: string, body: object): Promise<Json> {
    const headers: Record<string, string> = method === 'POST' ? { 'idempotency-key': randomUUID() } : {};
    const answer = await until(`${method} ${path} to be answered`, async () => {
      const reply = await this.scene.issuer.request(method, path, body, { headers }).catch(() => undefined);
      return reply && ![409, 503].includes(reply.status) && reply;
    });
    if (!answer.ok) expect(answer.body).toMatchObject({ code: 'transfer-refused' });
    return answer.body;
  }
}
