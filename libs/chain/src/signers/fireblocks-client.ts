import { type KeyObject, sign } from 'node:crypto';
import { createRequire } from 'node:module';
import { z } from 'zod';
import type { ContractCall } from './safe-batch';

const TIMEOUT_MS = 10_000;
/** Fireblocks documents a limit of 30 seconds, and its SDK asks for 55. */
const TOKEN_SECONDS = 25;
const DUPLICATE_EXTERNAL_ID = 1438;

export interface FireblocksAccess {
  /** With `/v1`. */
  url: string;
  apiKey: string;
  secretKey: KeyObject;
  vaultId: string;
  /** The chain's gas asset. */
  assetId: string;
}

const transactionSchema = z.object({
  id: z.string(),
  status: z.string(),
  subStatus: z.string().nullish(),
  errorDescription: z.string().nullish(),
  txHash: z.string().nullish(),
});
const addressesSchema = z.object({ addresses: z.array(z.object({ address: z.string() })) });

export type FireblocksTransaction = z.infer<typeof transactionSchema>;

/** Holds no more than status and message: the SDK's own errors carry the request, with its credentials. */
export class FireblocksFault extends Error {
  constructor(
    message: string,
    readonly status?: number,
    readonly code?: number,
  ) {
    super(message);
  }
}

type Request = (parameters: object) => Promise<{ data: unknown }>;

/** The part of the SDK in use. Its own declarations are thousands of files, and every answer is checked anyway. */
interface Sdk {
  transactions: Record<'createTransaction' | 'getTransactionByExternalId' | 'cancelTransaction', Request>;
  vaults: Record<'getVaultAccountAssetAddressesPaginated', Request>;
}

interface SdkError {
  message?: string;
  response?: { statusCode?: number; data?: { code?: number } };
}

/** One vault account's contract calls on one chain. Making one loads the SDK. */
export class FireblocksClient {
  private readonly sdk: Sdk;

  constructor(private readonly access: FireblocksAccess) {
    const { Fireblocks } = createRequire(__filename)('@fireblocks/ts-sdk') as {
      Fireblocks: new (configuration: object) => Sdk;
    };
    const { url, apiKey, secretKey } = access;
    const baseOptions = {
      timeout: TIMEOUT_MS,
      maxRedirects: 0,
      // Plain HTTP is for this machine only, so it must not go to a proxy that the environment names.
      ...(url.startsWith('http:') && { proxy: false }),
      transformRequest: (body: unknown, headers: { Authorization: string }): unknown => {
        headers.Authorization = shortLived(headers.Authorization, secretKey);
        return body;
      },
    };
    this.sdk = new Fireblocks({
      basePath: url,
      apiKey,
      secretKey: secretKey.export({ type: 'pkcs8', format: 'pem' }),
      additionalOptions: { isAnonymousPlatform: true, baseOptions },
    });
  }

  /** Safe to repeat with the same id. After a fault the transaction may exist all the same. */
  async create(externalTxId: string, call: ContractCall & { gas: string }, note: string): Promise<void> {
    const transactionRequest = {
      operation: 'CONTRACT_CALL',
      assetId: this.access.assetId,
      amount: '0',
      source: { type: 'VAULT_ACCOUNT', id: this.access.vaultId },
      destination: { type: 'ONE_TIME_ADDRESS', oneTimeAddress: { address: call.to } },
      extraParameters: { contractCallData: call.data },
      externalTxId,
      feeLevel: 'MEDIUM',
      gasLimit: call.gas,
      note,
    };
    try {
      await answerOf(z.unknown(), this.sdk.transactions.createTransaction({ transactionRequest }));
    } catch (error) {
      if (!(error instanceof FireblocksFault && error.code === DUPLICATE_EXTERNAL_ID)) throw error;
    }
  }

  async find(externalTxId: string): Promise<FireblocksTransaction | undefined> {
    try {
      return await answerOf(transactionSchema, this.sdk.transactions.getTransactionByExternalId({ externalTxId }));
    } catch (error) {
      if (error instanceof FireblocksFault && error.status === 404) return undefined;
      throw error;
    }
  }

  async cancel(txId: string): Promise<void> {
    await answerOf(z.unknown(), this.sdk.transactions.cancelTransaction({ txId }));
  }

  async addresses(): Promise<string[]> {
    const { vaultId: vaultAccountId, assetId } = this.access;
    const request = this.sdk.vaults.getVaultAccountAssetAddressesPaginated({ vaultAccountId, assetId });
    return (await answerOf(addressesSchema, request)).addresses.map(({ address }) => address);
  }
}

async function answerOf<Answer>(schema: z.ZodType<Answer>, request: Promise<{ data: unknown }>): Promise<Answer> {
  const { data } = await request.catch(({ message, response }: SdkError) => {
    const what = response ? `answered ${response.statusCode}` : 'did not answer';
    throw new FireblocksFault(`Fireblocks ${what}: ${plainText(message)}`, response?.statusCode, response?.data?.code);
  });
  const parsed = schema.safeParse(data);
  if (!parsed.success) throw new FireblocksFault('Fireblocks gave a malformed answer');
  return parsed.data;
}

/** Outside text, made fit to store. */
function plainText(text: unknown): string {
  return String(text)
    .slice(0, 300)
    .replace(/[\p{Cc}\p{Cs}]/gu, ' ');
}

export function describeEnding({ status, subStatus, errorDescription }: FireblocksTransaction): string {
  return plainText([status, subStatus, errorDescription].filter(Boolean).join(': '));
}

/** Signs the SDK's token again with a shorter life. */
function shortLived(authorization: string, secretKey: KeyObject): string {
  const [header = '', payload = ''] = authorization.replace('Bearer ', '').split('.');
  const claims = JSON.parse(Buffer.from(payload, 'base64url').toString()) as { iat: number };
  const shortened = JSON.stringify({ ...claims, exp: claims.iat + TOKEN_SECONDS });
  const signed = `${header}.${Buffer.from(shortened).toString('base64url')}`;
  return `Bearer ${signed}.${sign('sha256', Buffer.from(signed), secretKey).toString('base64url')}`;
}
