import { formatAmount } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { conflict, type DomainError } from '../common';
import { sql } from '../database';
import type { WalletConflict } from '../investors';

export const BLOCK_CAUSES = ['wallet', 'investor', 'lost'] as const;

export interface WalletView {
  address: string;
  /** The investor that it is linked to. */
  ref: string | null;
  blocked: boolean;
  blockedBy: (typeof BLOCK_CAUSES)[number][];
  /** What a registry last reported. Without `blocked`, it is a block that someone made by hand. */
  blockedOnChain: boolean;
  replacedBy: string | null;
  unlinking: boolean;
  balances: { token: string; balance: string }[];
}

interface WalletRow extends Pick<WalletView, 'ref' | 'replacedBy' | 'unlinking'> {
  wallet: boolean;
  investor: boolean;
  lost: boolean;
}

const UNKNOWN_WALLET: WalletRow = {
  ref: null,
  replacedBy: null,
  unlinking: false,
  wallet: false,
  investor: false,
  lost: false,
};

export const LOST: WalletConflict = {
  code: 'wallet-lost',
  message: 'was recovered, and stays linked and blocked for good',
};

export function walletConflict(address: string, { code, message }: WalletConflict): DomainError {
  return conflict(code, `The wallet ${address} ${message}.`);
}

/** Those of the wallets that a registry of the issuer has as blocked. */
export async function blockedOnChain(manager: EntityManager, issuerId: string, addresses: string[]): Promise<string[]> {
  const rows = await sql<{ subject: string }>(
    manager,
    `select distinct subject from registry join chain_fact on scope = registry.id
     where issuer_id = $1 and kind = 'record' and subject = any($2) and (value->'blocked')::boolean`,
    [issuerId, addresses],
  );
  return rows.map(({ subject }) => subject);
}

/** Every address is a wallet: one that the issuer has never heard of is nobody's, and not blocked. */
export async function readWallet(manager: EntityManager, issuerId: string, address: string): Promise<WalletView> {
  const [row = UNKNOWN_WALLET] = await sql<WalletRow>(
    manager,
    `select ref, replaced_by as "replacedBy", unlinking,
       wallet.blocked as wallet, investor.blocked is true as investor, replaced_by is not null as lost
     from wallet left join investor on investor.id = investor_id where wallet.issuer_id = $1 and address = $2`,
    [issuerId, address],
  );
  const balances = await sql<{ symbol: string; decimals: number; amount: string }>(
    manager,
    `select symbol, decimals, amount from token join balance on token_id = token.id
     where issuer_id = $1 and wallet = $2 order by symbol`,
    [issuerId, address],
  );
  const blockedBy = BLOCK_CAUSES.filter((cause) => row[cause]);
  return {
    address,
    ref: row.ref,
    blocked: blockedBy.length > 0,
    blockedBy,
    blockedOnChain: (await blockedOnChain(manager, issuerId, [address])).length > 0,
    replacedBy: row.replacedBy,
    unlinking: row.unlinking,
    balances: balances.map(({ symbol, decimals, amount }) => ({
      token: symbol,
      balance: formatAmount(BigInt(amount), decimals),
    })),
  };
}
