import { Interface, parseUnits, toQuantity } from 'ethers';
import * as sample from '@gatehouse/domain/sample';
import type { ApiClient } from '../api-client';
import { rpc } from '../sandbox/rpc';
import { until } from '../sandbox/wait';
import { waitForSync } from '../sync';
import { placePlayMoney } from './play-money';

const { symbol, decimals } = sample.SAMPLE_TOKEN;
const TOKEN = `/v1/tokens/${symbol}`;
const ERC20 = new Interface([
  'function transfer(address, uint256)',
  'function balanceOf(address) view returns (uint256)',
]);

/** Stated, because estimating the gas of a refused transfer fails before it reaches the chain. */
const TRANSFER_GAS = 1_000_000;

type Transfer = Record<'from' | 'to' | 'amount', string>;

interface Check {
  allowed: boolean;
  reasons: { code: string; message: string }[];
  policyVersion: number | null;
}

/**
 * Loads the sample through the API, as an issuer would, then makes its two transfers and describes them. Each step
 * looks before it acts, so a start that was interrupted is completed by the next and doubles nothing.
 */
export async function loadSample(client: ApiClient, rpcUrl: string): Promise<string> {
  const settle = (): Promise<void> => waitForSync(client, rpcUrl, symbol);
  const createUnlessAt = async (path: string, collection: string, body: object): Promise<void> => {
    if ((await client.request('GET', path)).status === 404) await client.api('POST', collection, body);
  };

  await placePlayMoney(rpcUrl);
  await createUnlessAt(TOKEN, '/v1/tokens', sample.SAMPLE_TOKEN);
  for (const [ref, investor] of Object.entries(sample.SAMPLE_INVESTORS)) {
    await client.api('PUT', `/v1/investors/${ref}`, investor);
  }
  await client.api('PUT', `/v1/allowlists/${sample.SAMPLE_ALLOWLIST}`, {});
  await createUnlessAt(`${TOKEN}/policies/1`, `${TOKEN}/policies`, sample.SAMPLE_POLICY);
  await settle();
  const { policyVersion } = await client.api<Check>('POST', `${TOKEN}/checks`, sample.SAMPLE_ALLOWED_TRANSFER);
  if (!policyVersion) await client.api('POST', `${TOKEN}/policies/1/activate`, {});
  await settle();

  const { contracts } = await client.api<{ contracts: { token: string } }>('GET', TOKEN);
  const token = new SampleToken(client, rpcUrl, contracts.token);
  for (const mint of sample.SAMPLE_MINTS) {
    if (!(await token.isHeldBy(mint.to))) await client.api('POST', `${TOKEN}/mints`, mint);
  }
  await settle();

  const allowed = sample.SAMPLE_ALLOWED_TRANSFER;
  const lines = [
    `\nThe token ${symbol} is at ${contracts.token}, with four investors and an active policy. On chain:\n`,
    (await token.isHeldBy(allowed.to)) ? headline(allowed, true) : await token.transfer(allowed),
    await token.transfer(sample.SAMPLE_REFUSED_TRANSFER),
  ];
  await settle();
  return lines.join('\n');
}

class SampleToken {
  constructor(
    private readonly client: ApiClient,
    private readonly rpcUrl: string,
    private readonly address: string,
  ) {}

  async isHeldBy(wallet: string): Promise<boolean> {
    const call = { to: this.address, data: ERC20.encodeFunctionData('balanceOf', [wallet]) };
    return BigInt(await rpc<string>(this.rpcUrl, 'eth_call', call, 'latest')) > 0n;
  }

  /** Asks the API, sends the transfer whatever it answers, and reports what the chain did. */
  async transfer(transfer: Transfer): Promise<string> {
    const { allowed, reasons } = await this.client.api<Check>('POST', `${TOKEN}/checks`, transfer);
    const data = ERC20.encodeFunctionData('transfer', [transfer.to, parseUnits(transfer.amount, decimals)]);
    const transaction = { from: transfer.from, to: this.address, data, gas: toQuantity(TRANSFER_GAS) };
    const hash = await rpc<string>(this.rpcUrl, 'eth_sendTransaction', transaction);
    const { status } = await until('a receipt', () =>
      rpc<{ status: string } | null>(this.rpcUrl, 'eth_getTransactionReceipt', hash),
    );
    const passed = status === '0x1';
    if (passed !== allowed) throw new Error(`The API's check and the chain disagree about transaction ${hash}`);
    const details = [
      ...reasons.map(({ code, message }) => `${code}: ${message}`),
      `transaction ${hash} ${passed ? 'succeeded' : 'reverted'}`,
    ];
    return [headline(transfer, passed), ...details].join('\n           ');
  }
}

function headline({ from, to, amount }: Transfer, passed: boolean): string {
  const nameOf = (wallet: string): string =>
    Object.entries(sample.SAMPLE_WALLETS).find(([, address]) => address === wallet)?.[0] ?? wallet;
  return `  ${passed ? 'allowed' : 'refused'}  ${nameOf(from)} sends ${amount} ${symbol} to ${nameOf(to)}`;
}
