import type { Contract, Signer } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { compile } from '../../scripts/solidity.cjs';
import { deployArtifact, mined } from '../peers/deploy.cjs';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { type Issuer, KYC_ONLY, type TestToken } from '../support/issuer';

export { mined };
export const REASON = { reason: 'Court order' };
export const withRules = (...rules: object[]) => ({ ...KYC_ONLY, rules });

export function anyone(issuer: Issuer) {
  return issuer.sandbox.impersonate(randomAddress());
}

/** A plain ERC-20 that can also misbehave. */
export function deployPlainToken(signer: Signer, decimals = 2): Promise<Contract> {
  return deployArtifact(signer, compile(['test/attach/PlainToken.sol']).PlainToken, decimals);
}

/** A contract of someone else's as a token of an issuer's. */
export class Attached {
  token: TestToken;
  /** What attaching answered. */
  answer: Json;

  private constructor(
    readonly issuer: Issuer,
    readonly contract: Contract,
  ) {}

  static async to(issuer: Issuer, standard: string, contract: Contract, { symbol = 'OLD', ...more }: Json = {}) {
    const attached = new Attached(issuer, contract);
    const attach = { standard, address: contract.target, ...more };
    attached.answer = await issuer.api('POST', '/v1/tokens', { symbol, name: 'An old token', attach });
    attached.token = { ...attached.answer, path: `/v1/tokens/${symbol}` };
    return attached;
  }

  api(method: string, route = '', body?: unknown) {
    return this.issuer.api(method, this.token.path + route, body);
  }

  /** The status and code of a request that is refused. */
  async refusal(method: string, route: string, body?: unknown) {
    const answer = await this.issuer.request(method, this.token.path + route, body);
    return [answer.status, answer.body.code];
  }

  /** A write that has to end confirmed. */
  async write(method: string, route: string, body?: unknown) {
    await this.operation((await this.api(method, route, body)).operation.id, 'confirmed');
  }

  async operation(id: string, status: string) {
    const operation = await until(`an operation to be ${status}`, async () => {
      const found = await this.issuer.api('GET', `/v1/operations/${id}`);
      return [status, 'confirmed', 'failed'].includes(found.status) && found;
    });
    expect(operation).toMatchObject({ status });
    return operation;
  }

  settle() {
    return this.issuer.settle(this.token);
  }

  activate(policy?: object) {
    return this.issuer.activate(this.token, policy);
  }

  /** For changes by hand that leave the token out of sync. */
  async indexed() {
    const head = await this.issuer.sandbox.provider.getBlockNumber();
    await until('the head to be indexed', async () => (await this.api('GET', '/sync')).indexedBlock >= head);
  }

  drift(holds: (drift: Json) => boolean = () => true) {
    return until('drift', async () => (await this.api('GET', '/sync')).drift.find(holds));
  }

  /** Makes the calls that an operation offers, and gives what they said they change. */
  async sign(id: string, owner: Signer): Promise<string[]> {
    await this.operation(id, 'awaiting-signature');
    const [request] = (await this.issuer.api('GET', `/v1/operations/${id}/signatures`)).items;
    expect(request.signer).toBe(await owner.getAddress());
    for (const { to, data } of request.file.transactions) await mined(owner.sendTransaction({ to, data }));
    await this.operation(id, 'confirmed');
    return request.changes;
  }

  async as(wallet: string) {
    return this.contract.connect(await this.issuer.sandbox.impersonate(wallet)) as Contract;
  }

  /** Checks a transfer and then tries it. The two must agree; the answer is the check's codes. */
  async attempt(from: string, to: string, amount: number): Promise<string[]> {
    await this.indexed();
    const { allowed, reasons } = await this.api('POST', '/checks', { from, to, amount: String(amount) });
    const units = BigInt(amount) * 10n ** BigInt(this.token.decimals);
    const passed = await mined((await this.as(from)).transfer(to, units)).then(
      () => true,
      (error) => (error.code === 'CALL_EXCEPTION' ? false : Promise.reject(error)),
    );
    expect({ passed, reasons }).toEqual({ passed: allowed, reasons });
    return reasons.map(({ code }: Json) => code);
  }

  async holders() {
    await this.indexed();
    const { items } = await this.api('GET', '/holders');
    return Object.fromEntries(items.map(({ ref, wallet, balance }: Json) => [ref ?? wallet, balance]));
  }

  async kindsOfTransfers() {
    await this.indexed();
    return (await this.api('GET', '/transfers')).items.map(({ kind }: Json) => kind);
  }

  async refusedTransfers() {
    await this.settle();
    return (await this.api('GET', '/violations?kind=transfer')).items;
  }
}
