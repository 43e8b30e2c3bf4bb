import { TypedDataEncoder, type TypedDataField } from 'ethers';
import { Settler__factory } from '../generated';
import { withArguments } from './create2';

export const settlerAbi = Settler__factory.createInterface();

export function settlerInitCode(registry: string): string {
  return withArguments(Settler__factory.bytecode, settlerAbi.encodeDeploy([registry]));
}

/** What both parties sign. Amounts are base units, and the time is Unix seconds, all in decimal text. */
export type SettlementTerms = Record<
  'id' | 'token' | 'seller' | 'buyer' | 'amount' | 'paymentToken' | 'payment' | 'expiresAt',
  string
>;

/** The argument of `eth_signTypedData_v4`. */
export interface SettlementTypedData {
  domain: { name: string; version: string; chainId: number; verifyingContract: string };
  types: Record<'EIP712Domain' | 'Settlement', TypedDataField[]>;
  primaryType: 'Settlement';
  message: SettlementTerms;
}

const fields = (types: Record<string, string>): TypedDataField[] =>
  Object.entries(types).map(([name, type]) => ({ name, type }));

const TYPES = {
  EIP712Domain: fields({ name: 'string', version: 'string', chainId: 'uint256', verifyingContract: 'address' }),
  Settlement: fields({
    id: 'bytes32',
    token: 'address',
    seller: 'address',
    buyer: 'address',
    amount: 'uint256',
    paymentToken: 'address',
    payment: 'uint256',
    expiresAt: 'uint256',
  }),
};

/** What the contract knows the terms by. */
export function hashOfTerms(terms: SettlementTerms): string {
  return TypedDataEncoder.hashStruct('Settlement', { Settlement: TYPES.Settlement }, terms);
}

export function settlementTypedData(chainId: number, contract: string, terms: SettlementTerms): SettlementTypedData {
  const domain = { name: 'Gatehouse Settlement', version: '1', chainId, verifyingContract: contract };
  return { domain, types: TYPES, primaryType: 'Settlement', message: terms };
}
