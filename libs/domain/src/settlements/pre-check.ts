import { Injectable } from '@nestjs/common';
import { type ChainClient, decodeRevert, describeRevert, RpcRefusal, RpcUnavailable } from '@gatehouse/chain';
import { formatAmount, formatTime, type Reason } from '@gatehouse/modules';
import { CheckQueries } from '../checks';
import { Networks } from '../networks';
import { money, readFunds } from '../payments';
import { type Deployed, PARTIES, type Party, securityOf, settleCall, statusOf } from './settlement';
import { isSignedBy } from './settler';

export const LACK_KINDS = ['rule', 'balance', 'allowance', 'signature', 'status', 'contract'] as const;

/** Something that keeps a settlement from going through. */
export interface Lack {
  kind: (typeof LACK_KINDS)[number];
  /** For a rule, as in a check. */
  code: string;
  rule?: string;
  party?: Party | 'spender';
  message: string;
}

export interface PreCheck {
  ready: boolean;
  reasons: Lack[];
  policyVersion: number | null;
  block: number;
  inSync: boolean;
}

const PARTY_OF_TRANSFER = { sender: 'seller', receiver: 'buyer', spender: 'spender' } as const;

function lackOfReason({ code, rule, party, message }: Reason, contract: string): Lack {
  const kind = code === 'insufficient-balance' || code === 'frozen' ? 'balance' : 'rule';
  const hint =
    party === 'spender' && code === 'not-eligible'
      ? ` The policy checks spenders, so link the settlement contract ${contract} to an investor who meets it.`
      : '';
  return { kind, code, rule, party: party && PARTY_OF_TRANSFER[party], message: message + hint };
}

function lackOfTime(settlement: Deployed): Lack[] {
  const { outcome, cancelRequested, now, terms } = settlement;
  const status = statusOf(settlement);
  if (outcome || cancelRequested) {
    const code = status === 'settled' ? status : 'cancelled';
    return [{ kind: 'status', code, message: `The settlement has been ${code}.` }];
  }
  if (now < Number(terms.expiresAt)) return [];
  return [
    { kind: 'status', code: 'expired', message: `The settlement expired at ${formatTime(Number(terms.expiresAt))}.` },
  ];
}

/** The seller's balance is the policy's matter, which knows what is frozen. */
async function lackOfFunds(client: ChainClient, settlement: Deployed): Promise<Lack[]> {
  const { terms, asset, contract } = settlement;
  const [seller, buyer] = await Promise.all([
    readFunds(client, terms.token, terms.seller, contract),
    readFunds(client, terms.paymentToken, terms.buyer, contract),
  ]);
  const needs = [
    { party: 'seller', kind: 'allowance', has: seller.allowance, needed: terms.amount, of: securityOf(settlement) },
    { party: 'buyer', kind: 'balance', has: buyer.balance, needed: terms.payment, of: asset },
    { party: 'buyer', kind: 'allowance', has: buyer.allowance, needed: terms.payment, of: asset },
  ] as const;
  return needs
    .filter(({ has, needed }) => has < BigInt(needed))
    .map(({ party, kind, has, needed, of }) => {
      const state = kind === 'balance' ? 'holds' : `lets ${contract} take`;
      const message = `The ${party} ${state} ${money(has, of)}, and the settlement needs ${money(needed, of)}.`;
      return { kind, code: `insufficient-${kind}`, party, message };
    });
}

/** A contract wallet may stop accepting a signature that it once did. */
async function lackOfSignature(client: ChainClient, settlement: Deployed, party: Party): Promise<Lack[]> {
  const signature = settlement.signatures[party];
  if (signature === undefined) {
    return [{ kind: 'signature', code: 'missing-signature', party, message: `The ${party} has not signed.` }];
  }
  if (await isSignedBy(client, settlement, settlement.terms[party], signature)) return [];
  return [
    {
      kind: 'signature',
      code: 'invalid-signature',
      party,
      message: `The ${party}'s wallet no longer accepts its signature.`,
    },
  ];
}

const REVERTS: Partial<Record<string, { code: string; message: string }>> = {
  PaymentFailed: { code: 'payment-refused', message: 'The payment token refuses the payment' },
  InexactPayment: {
    code: 'inexact-payment',
    message: 'The payment token would not move the exact amount, as with a fee',
  },
};

/** What only a trial shows: a payment token with a list or a fee, or an attached token's own rules. */
async function lackInTrial(client: ChainClient, settlement: Deployed, operator: string): Promise<Lack[]> {
  try {
    await client.call({ ...settleCall(settlement), from: operator }, 'pending');
    return [];
  } catch (error) {
    if (!(error instanceof RpcRefusal)) throw error;
    if (error.revertData === undefined) throw new RpcUnavailable(error.message);
    const revert = decodeRevert(error.revertData);
    const { code, message } = REVERTS[revert.name] ?? { code: 'reverted', message: 'The chain refuses it' };
    return [{ kind: 'contract', code, message: `${message}: ${describeRevert(revert)}.` }];
  }
}

@Injectable()
export class SettlementJudge {
  constructor(
    private readonly checks: CheckQueries,
    private readonly networks: Networks,
  ) {}

  /** The policy is asked on accepted facts, so a block counts before the chain has it. */
  async judge(settlement: Deployed): Promise<PreCheck> {
    const { token, terms, contract } = settlement;
    const client = this.networks.client(token.network);
    const amount = formatAmount(BigInt(terms.amount), token.decimals);
    const delivery = { from: terms.seller, to: terms.buyer, amount, spender: contract };
    const [{ reasons: refusals, policyVersion, block, inSync }, ...others] = await Promise.all([
      this.checks.check(token.issuerId, token.symbol, delivery),
      lackOfFunds(client, settlement),
      ...PARTIES.map((party) => lackOfSignature(client, settlement, party)),
    ]);
    const ended = lackOfTime(settlement);
    const reasons = settlement.outcome
      ? ended
      : [...ended, ...refusals.map((reason) => lackOfReason(reason, contract)), ...others.flat()];
    // Out of sync, the chain may still refuse what the writes ahead of this one will allow.
    if (reasons.length === 0 && inSync) {
      const operator = (await this.networks.list()).find(({ name }) => name === token.network)?.operator;
      if (operator) reasons.push(...(await lackInTrial(client, settlement, operator)));
    }
    return { ready: reasons.length === 0, reasons, policyVersion, block, inSync };
  }
}

/** The same for a request that is refused at once and for an operation that fails. */
export function refusalOf(reasons: Lack[]): { code: string; message: string; reasons: Lack[] } {
  return { code: 'transfer-refused', message: reasons.map(({ message }) => message).join(' '), reasons };
}
