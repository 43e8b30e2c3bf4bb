import { type SettlementTypedData, settlementTypedData, settlerAbi } from '@gatehouse/chain';
import { formatAmount, formatTime } from '@gatehouse/modules';
import type { Networks } from '../networks';
import type { Failure } from '../operations';
import { approval, type WalletCall, walletCall } from '../payments';
import { type PaidIn, paidIn } from '../token-contracts';
import { PARTIES, type Party, securityOf, type Settlement, type SettlementStatus, statusOf } from './settlement';
import type { Outcome } from './settler';

export { SETTLEMENT_STATUSES } from './settlement';

/** The terms as people read them. */
export interface SettlementFacts extends PaidIn {
  id: string;
  /** Its symbol. */
  token: string;
  isin: string | null;
  seller: string;
  buyer: string;
  amount: string;
  payment: string;
  expiresAt: string;
}

export interface SettlementView extends SettlementFacts {
  status: SettlementStatus;
  description: string | null;
  signed: Record<Party, boolean>;
  /** Null until the token's first settlement has deployed it, and so are the next two. */
  contract: string | null;
  typedData: SettlementTypedData | null;
  transactions: Record<Party, Record<'approve' | 'cancel', WalletCall>> | null;
  outcome: Outcome | null;
  lastOperationId: string | null;
  failure: Failure | null;
  createdAt: Date;
}

export function factsOf({ id, token, terms, asset }: Settlement): SettlementFacts {
  return {
    id,
    token: token.symbol,
    isin: token.isin,
    seller: terms.seller,
    buyer: terms.buyer,
    amount: formatAmount(BigInt(terms.amount), token.decimals),
    payment: formatAmount(BigInt(terms.payment), asset.decimals),
    ...paidIn(asset),
    expiresAt: formatTime(Number(terms.expiresAt)),
  };
}

function partyCalls(settlement: Settlement, to: string): SettlementView['transactions'] {
  const { terms, asset } = settlement;
  const data = settlerAbi.encodeFunctionData('cancel', [terms]);
  const cancel = (from: string): WalletCall => walletCall(from, to, data, 'Cancel the settlement');
  const security = securityOf(settlement);
  return {
    seller: { approve: approval(terms.seller, security, to, terms.amount), cancel: cancel(terms.seller) },
    buyer: { approve: approval(terms.buyer, asset, to, terms.payment), cancel: cancel(terms.buyer) },
  };
}

export function settlementView(settlement: Settlement, networks: Networks): SettlementView {
  const { token, terms, contract, signatures, description, outcome, failure, createdAt } = settlement;
  const [seller = false, buyer = false] = PARTIES.map((party) => signatures[party] !== undefined);
  return {
    ...factsOf(settlement),
    status: statusOf(settlement),
    description,
    signed: { seller, buyer },
    contract,
    typedData: contract === null ? null : settlementTypedData(networks.client(token.network).chainId, contract, terms),
    transactions: contract === null ? null : partyCalls(settlement, contract),
    outcome,
    lastOperationId: settlement.operationId,
    failure,
    createdAt,
  };
}
