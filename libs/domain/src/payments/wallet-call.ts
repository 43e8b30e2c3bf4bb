import { formatAmount } from '@gatehouse/modules';
import { erc20, type PaymentAsset } from './payment-asset';

/** A transaction for somebody to send from a wallet of their own. */
export interface WalletCall {
  from: string;
  to: string;
  data: string;
  /** In wei. */
  value: string;
  purpose: string;
}

export function walletCall(from: string, to: string, data: string, purpose: string): WalletCall {
  return { from, to, data, value: '0', purpose };
}

export function money(units: bigint | string, { decimals, symbol, address }: PaymentAsset): string {
  return `${formatAmount(BigInt(units), decimals)} ${symbol ?? `of ${address}`}`;
}

export function approval(from: string, asset: PaymentAsset, spender: string, units: bigint | string): WalletCall {
  const data = erc20.encodeFunctionData('approve', [spender, units]);
  return walletCall(from, asset.address, data, `Let ${spender} take ${money(units, asset)}`);
}
