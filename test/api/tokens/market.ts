import { Contract } from 'ethers';
import type { Json } from '../../support/client';
import { type Issuer, KYC_ONLY, newIssuer, type TestToken } from '../../support/issuer';
import type { Sandbox } from '../../support/sandbox';

export const reason = 'case 17';

/** A token with an active policy, and the investors ann and ben, who have passed KYC, and cy, who has not. */
export class Market {
  private constructor(
    readonly issuer: Issuer,
    readonly token: TestToken,
    readonly ann: string,
    readonly ben: string,
    readonly cy: string,
  ) {}

  static async open({ rules = [] as object[], decimals = 2, sandbox = undefined as Sandbox | undefined } = {}) {
    const issuer = await newIssuer(sandbox);
    const ann = await issuer.addInvestor('ann');
    const ben = await issuer.addInvestor('ben');
    const cy = await issuer.addInvestor('cy', { kycLevel: 0 });
    const token = await issuer.createToken({ decimals });
    await issuer.activate(token, { ...KYC_ONLY, rules });
    return new Market(issuer, token, ann, ben, cy);
  }

  /** `route` goes on from the token's own. */
  request(method: string, route: string, body?: unknown) {
    return this.issuer.request(method, `${this.token.path}/${route}`, body);
  }

  api(method: string, route: string, body?: unknown): Promise<Json> {
    return this.issuer.api(method, `${this.token.path}/${route}`, body);
  }

  /** Makes a change, and waits until the ledger shows it. */
  async write(method: string, route: string, body?: unknown): Promise<Json> {
    const answer = await this.api(method, route, body);
    await this.issuer.settle();
    return answer;
  }

  mint = (to: string, amount: string) => this.write('POST', 'mints', { to, amount });
  check = (from: string, to: string, amount: string) => this.api('POST', 'checks', { from, to, amount });
  refusals = async (from: string, to: string, amount: string) => codesOf(await this.check(from, to, amount));

  /** A holder's own transfer on chain, in base units. */
  async transfer(from: string, to: string, units: bigint) {
    const signer = await this.issuer.sandbox.impersonate(from);
    const token = new Contract(this.token.contracts.token, ['function transfer(address, uint256)'], signer);
    await (await token.transfer!(to, units)).wait();
    await this.issuer.settle();
  }

  /** The details of the audit entries with this action, oldest first. */
  async audited(action: string): Promise<Json[]> {
    const rows = await this.issuer.sandbox.sql(
      'select details from audit_entry where issuer_id = $1 and action = $2 and subject = $3 order by id',
      [this.issuer.id, action, `token:${this.token.symbol}`],
    );
    return rows.map(({ details }: Json) => details);
  }

  /** Every item of a list, read one a page. */
  async walk(route: string): Promise<Json[]> {
    const items: Json[] = [];
    for (let cursor = ''; ;) {
      const page = await this.api('GET', `${route}${route.includes('?') ? '&' : '?'}limit=1${cursor}`);
      items.push(...page.items);
      if (page.nextCursor === null) return items;
      cursor = `&cursor=${page.nextCursor}`;
    }
  }
}

export const codesOf = ({ reasons }: Json): string[] => reasons.map(({ code }: Json) => code);

/** An answer's status and code, such as "404 token-not-found". */
export const outcomeOf = ({ status, body }: Json): string => `${status} ${body.code ?? ''}`.trim();

/** The faults of a 400, by path. */
export function faultsOf({ status, body }: Json): Record<string, string> {
  expect({ status, code: body.code }).toEqual({ status: 400, code: 'invalid-input' });
  return Object.fromEntries(body.errors.map(({ path, message }: Json) => [path, message]));
}
