import {
  type Cells,
  type CensusRow,
  type InvestorState,
  investorState,
  type TokenState,
  type WalletState,
} from '@gatehouse/modules';
import { approvalFrom } from '../approvals';
import { lockupsFrom } from '../lockups';
import type { PartyRow, StateRow } from './state-statement';

/** The evaluator's view of a row, without the answers of outside contracts. */
export function tokenStateFrom(row: StateRow, decimals: number): TokenState {
  return {
    decimals,
    paused: row.paused,
    supply: BigInt(row.supply),
    wallets: walletsFrom(row.parties ?? []),
    approvals: (row.approvals ?? []).flatMap((approval) => approvalFrom(approval) ?? []),
    census:
      row.census?.map(({ linked, holders, total, ...facts }): CensusRow => ({
        facts: linked ? facts : null,
        holders,
        total: BigInt(total),
      })) ?? null,
    answers: new Map(),
  };
}

function walletsFrom(parties: PartyRow[]): Map<string, WalletState> {
  const investors = new Map<string, InvestorState>();
  const wallets = new Map<string, WalletState>();
  for (const party of parties) {
    const { address, blocked } = party;
    const investor = (party.investor && investors.get(party.investor.ref)) ?? investorFrom(party);
    if (investor.ref !== null) investors.set(investor.ref, investor);
    wallets.set(address, { address, blocked, balance: BigInt(party.balance), frozen: BigInt(party.frozen), investor });
  }
  return wallets;
}

function investorFrom({ investor, balance, cells: cellRows }: PartyRow): InvestorState {
  const cells = new Map<string, Cells>();
  for (const [rule, key, value] of cellRows ?? []) {
    cells.set(rule, (cells.get(rule) ?? new Map<bigint, bigint>()).set(BigInt(key), BigInt(value)));
  }
  if (!investor) return investorState({ holding: BigInt(balance), cells });

  const { ref, holding, dates, lockups, claims, ...facts } = investor;
  return {
    ref,
    facts: { ...facts, claims: claims ?? [] },
    holding: BigInt(holding),
    canSendAfter: dates?.[0] ?? null,
    canReceiveAfter: dates?.[1] ?? null,
    lockups: lockupsFrom(lockups),
    cells,
  };
}
