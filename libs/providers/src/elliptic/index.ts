import { z } from 'zod';
import { defineAdapter } from '../adapter';
import { VendorError } from '../errors';
import { distinct, secret } from '../fields';
import { isSanctionsCategory } from '../grades';
import type { VendorClient } from '../http/client';
import type { Risk, Transfer, WalletVendor } from '../types';
import { signEllipticRequest } from './signing';

const EVERY_ASSET = { asset: 'holistic', blockchain: 'holistic' };
const UNSEEN: Risk = { score: null, sanctioned: false, native: 'NotInBlockchain', categories: [] };

const Categories = z.array(z.object({ category: z.string().nullish() }));
const Evaluations = z.array(z.object({ matched_elements: Categories.default([]) }));

/** A null score means that no rule fired, but only once the analysis is complete. */
const Analysis = z.object({ process_status: z.literal('complete'), risk_score: z.number().min(0).max(10).nullable() });
const Unfinished = z.object({ process_status: z.literal('running') }).transform(() => 'running' as const);
const NotInBlockchain = z.object({ name: z.literal('NotInBlockchain') }).transform(() => UNSEEN);

function namesOf(categories: z.infer<typeof Categories>): string[] {
  return categories.flatMap(({ category }) => category ?? []);
}

function riskOf(score: number | null, own: string[], evaluations: z.infer<typeof Evaluations>): Risk {
  return {
    score: Math.round((score ?? 0) * 1000) / 100,
    sanctioned: own.some(isSanctionsCategory),
    native: score === null ? 'no rule fired' : String(score),
    categories: distinct([...own, ...evaluations.flatMap((evaluation) => namesOf(evaluation.matched_elements))]),
  };
}

const OfWallet = Analysis.extend({
  cluster_entities: Categories,
  evaluation_detail: z.object({ source: Evaluations.default([]), destination: Evaluations.default([]) }).nullish(),
}).transform(({ risk_score: score, cluster_entities: own, evaluation_detail: detail }) =>
  riskOf(score, namesOf(own), [...(detail?.source ?? []), ...(detail?.destination ?? [])]),
);

const OfTransfer = Analysis.extend({ evaluation_detail: Evaluations.nullish() }).transform(
  ({ risk_score: score, evaluation_detail: detail }) => riskOf(score, [], detail ?? []),
);

async function analyse(client: VendorClient, path: string, body: object, finished: z.ZodType<Risk>): Promise<Risk> {
  const risk = await client.call<Risk | 'running'>({
    method: 'POST',
    path,
    body,
    repeatable: true,
    answer: z.union([finished, Unfinished]),
    expected: { 404: NotInBlockchain },
  });
  if (risk === 'running') throw new VendorError('pending', 'Elliptic has not finished yet. Ask again.');
  return risk;
}

function screenWallet(client: VendorClient, address: string): Promise<Risk> {
  const body = { subject: { ...EVERY_ASSET, type: 'address', hash: address }, type: 'wallet_exposure' };
  return analyse(client, '/v2/wallet/synchronous', body, OfWallet);
}

async function screenTransfer(client: VendorClient, { hash, to, direction, account }: Transfer): Promise<Risk> {
  const body = {
    subject: { ...EVERY_ASSET, type: 'transaction', hash, output_type: 'address', output_address: to },
    type: direction === 'received' ? 'source_of_funds' : 'destination_of_funds',
    customer_reference: account,
  };
  const risk = await analyse(client, '/v2/analyses/synchronous', body, OfTransfer);
  // A wallet may have no history, but a transaction that cannot be found has not been judged.
  if (risk.score === null) throw new VendorError('pending', 'Elliptic has not seen the transaction on chain.');
  return risk;
}

export const elliptic = defineAdapter({
  title: 'Elliptic',
  defaultUrl: 'https://aml-api.elliptic.co',
  credentials: z.strictObject({ apiKey: secret, apiSecret: secret }),
  options: z.strictObject({}),
  perSecond: 15,
  authenticate(request, { apiKey, apiSecret }) {
    const milliseconds = Date.now();
    return {
      'x-access-key': apiKey,
      'x-access-timestamp': String(milliseconds),
      'x-access-sign': signEllipticRequest(apiSecret, milliseconds, request),
    };
  },
  create: (client): WalletVendor => ({
    screenWallet: (address) => screenWallet(client, address),
    screenTransfer: (transfer) => screenTransfer(client, transfer),
  }),
});
