import { randomBytes } from 'node:crypto';
import { ApiClient } from '../../apps/cli/src/api-client';
import { rpc } from '../../apps/cli/src/sandbox/rpc';
import { until } from '../../apps/cli/src/sandbox/wait';
import { waitForSync } from '../../apps/cli/src/sync';
import { randomAddress } from './chain';
import { Caller, type Json } from './client';
import { type Sandbox, sharedSandbox } from './sandbox';

export const KYC_ONLY = {
  eligibility: [{ name: 'kyc', require: [{ module: 'kyc-level', params: { min: 1 } }] }],
  rules: [],
};

const VERIFIED = { country: 'DE', kycLevel: 1, kycExpiresAt: '2099-01-01T00:00:00Z', accredited: false };

export interface TestToken {
  symbol: string;
  /** The token's route, such as /v1/tokens/ACME. */
  path: string;
  decimals: number;
  contracts: Record<'token' | 'complianceChecker' | 'identityRegistry', string>;
}

/** An issuer of a test's own, which keeps the test apart from all others in the same sandbox. */
export class Issuer extends Caller {
  private readonly symbols: string[] = [];

  constructor(
    readonly sandbox: Sandbox,
    readonly id: string,
    readonly apiKey: string,
  ) {
    super();
  }

  get client(): ApiClient {
    return new ApiClient(this.sandbox.info.apiUrl, this.apiKey);
  }

  /** Creates a token, and waits until it is deployed. */
  async createToken({
    symbol = `T${randomBytes(4).toString('hex').toUpperCase()}`,
    decimals = 0,
  } = {}): Promise<TestToken> {
    await this.api('POST', '/v1/tokens', { symbol, name: `Token ${symbol}`, decimals });
    this.symbols.push(symbol);
    await this.settle({ symbol });
    const path = `/v1/tokens/${symbol}`;
    return { ...(await this.api('GET', path)), path };
  }

  /** Stores an investor who has passed KYC, unless `facts` say otherwise, and gives its first wallet. */
  async addInvestor(ref: string, facts: Json = {}): Promise<string> {
    const investor = { ...VERIFIED, wallets: [randomAddress()], ...facts };
    await this.api('PUT', `/v1/investors/${encodeURIComponent(ref)}`, investor);
    return investor.wallets[0];
  }

  /** Stores a policy, activates it, waits until it is on chain, and gives its version. */
  async activate(token: TestToken, policy: object = KYC_ONLY): Promise<number> {
    const { version } = await this.api('POST', `${token.path}/policies`, policy);
    await this.api('POST', `${token.path}/policies/${version}/activate`, {});
    await this.settle(token);
    return version;
  }

  /** Waits until the token, or every token from `createToken`, is in sync and the newest block is indexed. */
  async settle(token?: { symbol: string }): Promise<void> {
    await sentTransactionsMined(this.sandbox.info.rpcUrl);
    for (const symbol of token ? [token.symbol] : this.symbols) {
      await waitForSync(this.client, this.sandbox.info.rpcUrl, symbol);
    }
  }
}

/** anvil answers a transaction before it mines it, so the newest block may still lack what a test has just sent. */
function sentTransactionsMined(rpcUrl: string) {
  return until('the chain to mine what was sent', async () => {
    const { pending } = (await rpc(rpcUrl, 'txpool_status')) as Json;
    return Number(pending) === 0 || !(await rpc(rpcUrl, 'anvil_getAutomine'));
  });
}

export async function newIssuer(sandbox?: Sandbox): Promise<Issuer> {
  sandbox ??= await sharedSandbox();
  const name = `Issuer ${randomBytes(4).toString('hex')}`;
  const { id, apiKey } = await sandbox.api('POST', '/v1/issuers', { name }, { key: sandbox.info.adminKey });
  return new Issuer(sandbox, id, apiKey);
}
