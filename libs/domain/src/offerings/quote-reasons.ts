import {
  abis,
  type ChainClient,
  type ContractQuote,
  decodeRevert,
  describeRevert,
  type Obstacle,
  OBSTACLES,
  RpcRefusal,
} from '@gatehouse/chain';
import { formatTime, type Reason } from '@gatehouse/modules';
import type { WalletCall } from '../payments';
import { inspectFeed } from './inspect-feed';
import { isClosed, type Offering } from './offering';
import { formatsOf } from './offering-view';

export interface Scene {
  client: ChainClient;
  offering: Offering;
  quote: ContractQuote;
  now: number;
  /** What the buyer's investor has paid so far, or what the contract holds for a redemption. */
  standing: bigint;
}

const RULE_MESSAGE = 'Refused by rule: ';

function messagesOf({ offering, quote, standing }: Scene): Record<Obstacle, () => string> {
  const { start, end, minInvestment, nonAccreditedLimit } = offering.terms;
  const { money } = formatsOf(offering);
  const total = (): string => `With this the investor would have paid ${money(standing + quote.money)}`;
  return {
    'offering-closed': () => 'The offering is closed.',
    'offering-paused': () => 'The offering is paused.',
    'offering-unauthorised': () => "The offering's contract does not have its role in the registry.",
    'not-started': () => `The offering starts at ${formatTime(start)}.`,
    ended: () => `The offering ended at ${formatTime(end)}.`,
    'no-price': () => 'The feed gives no price that can be used.',
    'sold-out': () => 'The offering is sold out.',
    'cannot-buy': () => "The buyer's canBuyFromOffering is false.",
    'payer-refused': () => 'The payer is blocked, is not eligible, or may not buy itself.',
    'too-small': () => 'It is too little to be worth one base unit in return.',
    'min-investment': () => `${total()}, and the minimum is ${money(minInvestment)}.`,
    'non-accredited-limit': () =>
      `${total()}, and the limit without accreditation is ${money(nonAccreditedLimit ?? 0n)}.`,
    'insufficient-liquidity': () => `It is worth ${money(quote.money)}, and the offering holds ${money(standing)}.`,
    'own-investor': () => "The offering's address is linked to the holder's own investor.",
  };
}

/** What the contract objects to, and what was accepted and is not on chain yet. */
export async function offeringReasons(scene: Scene, wanted: Obstacle[]): Promise<Reason[]> {
  const { client, offering, quote, now } = scene;
  const found = new Set([...quote.obstacles, ...wanted]);
  if (isClosed(offering)) found.add('offering-closed');
  else if (offering.paused) found.add('offering-paused');

  const messages = messagesOf(scene);
  const { pricing } = offering.terms;
  const fault = pricing && found.has('no-price') ? await inspectFeed(client, pricing, now) : undefined;
  if (fault) messages['no-price'] = (): string => `The feed ${fault.message}.`;
  return OBSTACLES.filter((code) => found.has(code)).map((code) => ({ code, message: messages[code]() }));
}

/** The token's own words for what it refuses. */
export async function refusalsOnChain({ client, offering, quote }: Scene): Promise<Reason[]> {
  const to = offering.token.address ?? undefined;
  return Promise.all(
    quote.refusals.map(async (code): Promise<Reason> => {
      const data = abis.token.encodeFunctionData('messageForTransferRestriction', [code]);
      const answer = await client.call({ to, data });
      const words = String(abis.token.decodeFunctionResult('messageForTransferRestriction', answer)[0]);
      const rule = words.startsWith(RULE_MESSAGE) ? words.slice(RULE_MESSAGE.length) : undefined;
      return { code: 'refused-on-chain', rule, message: `${words}.` };
    }),
  );
}

/** Tries a transaction that carries no coin, which shows a payment token that takes a fee or refuses a party. */
export async function rehearse(client: ChainClient, { from, to, data }: WalletCall): Promise<Reason[]> {
  try {
    await client.call({ from, to, data }, 'pending');
    return [];
  } catch (error) {
    if (!(error instanceof RpcRefusal) || error.revertData === undefined) throw error;
    const message = `The transaction would revert: ${describeRevert(decodeRevert(error.revertData))}.`;
    return [{ code: 'would-revert', message }];
  }
}
