import { z } from 'zod';
import { defineAdapter } from '../adapter';
import { VendorError } from '../errors';
import { choice, distinct, fingerprintOf, identifier, sameAddress, secret } from '../fields';
import { type Grade, GRADE_SCORES, worstOf } from '../grades';
import type { VendorClient } from '../http/client';
import { type Chain, CHAINS, type Risk, type Transfer, type WalletVendor } from '../types';

const TRANSFERS = '/public/v2/tm/transfers';
const SANCTIONS = '69';
const GRADES = { 0: 'none', 1: 'low', 5: 'medium', 10: 'high', 15: 'severe' } as const;

const Level = z.literal([0, 1, 5, 10, 15]).transform((level): Grade => GRADES[level]);
const Category = z.object({ category: z.string(), categoryId: z.string() });

const Screening = z.object({
  addressRiskIndicators: z.array(
    Category.extend({ categoryRiskScoreLevel: Level, riskType: z.enum(['OWNERSHIP', 'COUNTERPARTY', 'INDIRECT']) }),
  ),
  entities: z.array(Category.extend({ riskScoreLevel: Level })),
});

const Monitored = z.discriminatedUnion('screenStatus', [
  z.object({ screenStatus: z.enum(['PROCESSING', 'FAILED']) }),
  z.object({ screenStatus: z.literal('SUCCEEDED'), riskScoreLevel: Level.nullable() }),
]);

async function screenWallet(client: VendorClient, chain: Chain, address: string): Promise<Risk> {
  const [{ addressRiskIndicators: indicators, entities }] = await client.call({
    method: 'POST',
    path: '/public/v2/screening/addresses',
    body: [{ address, chain }],
    repeatable: true,
    answer: z.tuple([Screening.extend({ addressSubmitted: sameAddress(address) })]),
  });
  const grade = worstOf([
    ...indicators.map((indicator) => indicator.categoryRiskScoreLevel),
    ...entities.map((entity) => entity.riskScoreLevel),
  ]);
  // Exposure to a sanctioned party reads Severe too, however indirect it is.
  const own = [...entities, ...indicators.filter(({ riskType }) => riskType === 'OWNERSHIP')];
  return {
    score: GRADE_SCORES[grade],
    sanctioned: own.some(({ categoryId }) => categoryId === SANCTIONS),
    native: grade,
    categories: distinct([...entities, ...indicators].map(({ category }) => category)),
  };
}

async function screenTransfer(client: VendorClient, transfer: Transfer): Promise<Risk> {
  const { chain, hash, direction, to, asset, amount, account } = transfer;
  const { uuid } = await client.call({
    method: 'POST',
    path: TRANSFERS,
    body: {
      // TRM answers a known id with the transfer that it has, so a corrected request needs another.
      externalId: fingerprintOf(chain, hash, direction, to, asset, amount, account),
      accountExternalId: account,
      asset: asset.toLowerCase(),
      assetAmount: amount,
      chain,
      destinationAddress: to,
      // The field is required, and there is no price here.
      fiatCurrency: 'USD',
      fiatValue: '0',
      onchainReference: hash,
      timestamp: transfer.at.toISOString(),
      transferType: direction === 'received' ? 'CRYPTO_DEPOSIT' : 'CRYPTO_WITHDRAWAL',
    },
    repeatable: true,
    answer: z.object({ uuid: identifier }),
  });
  const grade = await client.poll(async (): Promise<Grade | undefined> => {
    const result = await client.get(`${TRANSFERS}/${uuid}`, Monitored);
    if (result.screenStatus === 'FAILED') throw new VendorError('rejected', 'TRM could not screen the transfer.');
    return result.screenStatus === 'SUCCEEDED' ? (result.riskScoreLevel ?? 'none') : undefined;
  });
  return { score: GRADE_SCORES[grade], sanctioned: false, native: grade, categories: [] };
}

export const trm = defineAdapter({
  title: 'TRM',
  defaultUrl: 'https://api.trmlabs.com',
  credentials: z.strictObject({ apiKey: secret }),
  options: z.strictObject({ chain: choice(CHAINS).default('ethereum') }),
  perSecond: 10,
  authenticate: (_, { apiKey }) => ({
    authorization: `Basic ${Buffer.from(`${apiKey}:${apiKey}`).toString('base64')}`,
  }),
  create: (client, { chain }): WalletVendor => ({
    screenWallet: (address) => screenWallet(client, chain, address),
    screenTransfer: (transfer) => screenTransfer(client, transfer),
  }),
});
