import { z } from 'zod';
import { defineAdapter } from '../adapter';
import { distinct, identifier, sameAddress, secret } from '../fields';
import { GRADE_SCORES, isSanctionsCategory, worstOf } from '../grades';
import type { VendorClient } from '../http/client';
import type { Chain, Risk, Transfer, WalletVendor } from '../types';

const ENTITIES = '/api/risk/v2/entities';
const KYT = '/api/kyt/v2';
const RISKS = { Low: 'low', Medium: 'medium', High: 'high', Severe: 'severe' } as const;
const ALERT_LEVELS = { LOW: 'low', MEDIUM: 'medium', HIGH: 'high', SEVERE: 'severe' } as const;
const NETWORKS: Record<Chain, string> = {
  ethereum: 'Ethereum',
  arbitrum: 'Arbitrum',
  base: 'Base',
  optimism: 'Optimism',
  polygon: 'Polygon',
};

const Categorised = z.object({ category: z.string().nullable() });

const Entity = z.object({
  risk: z.enum(['Low', 'Medium', 'High', 'Severe']),
  cluster: Categorised.nullish(),
  addressIdentifications: z.array(Categorised),
  triggers: z.array(Categorised).nullish(),
});

const Registration = z.object({ externalId: identifier, updatedAt: z.string().nullish() });

const Alerts = z.object({
  alerts: z.array(
    z.object({ alertLevel: z.enum(['LOW', 'MEDIUM', 'HIGH', 'SEVERE']), category: z.string().nullish() }),
  ),
});

function categoriesOf(items: ({ category?: string | null } | null | undefined)[]): string[] {
  return distinct(items.flatMap((item) => item?.category ?? []));
}

async function screenWallet(client: VendorClient, address: string): Promise<Risk> {
  await client.call({ method: 'POST', path: ENTITIES, body: { address }, repeatable: true, answer: z.unknown() });
  const entity = await client.get(`${ENTITIES}/${address}`, Entity.extend({ address: sameAddress(address) }));
  // These two say who the address is; triggers say whom it has dealt with.
  const own = [entity.cluster, ...entity.addressIdentifications];
  return {
    score: GRADE_SCORES[RISKS[entity.risk]],
    sanctioned: categoriesOf(own).some(isSanctionsCategory),
    native: entity.risk,
    categories: categoriesOf([...own, ...(entity.triggers ?? [])]),
  };
}

async function screenTransfer(client: VendorClient, transfer: Transfer): Promise<Risk> {
  const { chain, asset, hash, to, direction, account } = transfer;
  const { externalId } = await client.call({
    method: 'POST',
    path: `${KYT}/users/${encodeURIComponent(account)}/transfers`,
    body: { network: NETWORKS[chain], asset, transferReference: `${hash}:${to}`, direction },
    repeatable: false,
    answer: Registration,
  });
  // Until `updatedAt` is set, the list of alerts is empty whatever the transfer is.
  const path = `${KYT}/transfers/${externalId}`;
  await client.poll(async () => (await client.get(path, Registration)).updatedAt || undefined);
  const { alerts } = await client.get(`${path}/alerts`, Alerts);
  const grade = worstOf(alerts.map(({ alertLevel }) => ALERT_LEVELS[alertLevel]));
  const native = grade === 'none' ? 'no alert' : grade.toUpperCase();
  return { score: GRADE_SCORES[grade], sanctioned: false, native, categories: categoriesOf(alerts) };
}

/** Address Screening for wallets, and KYT for transfers. */
export const chainalysis = defineAdapter({
  title: 'Chainalysis',
  defaultUrl: 'https://api.chainalysis.com',
  credentials: z.strictObject({ apiKey: secret }),
  options: z.strictObject({}),
  authenticate: (_, { apiKey }) => ({ token: apiKey }),
  create: (client): WalletVendor => ({
    screenWallet: (address) => screenWallet(client, address),
    screenTransfer: (transfer) => screenTransfer(client, transfer),
  }),
});
