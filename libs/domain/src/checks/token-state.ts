import { Cells, type CensusRow, type InvestorState, investorState } from '@gatehouse/modules';
import { lockupsFrom } from '../lockups';
import type { GroupRow, PartyRow } from './state-statement';

export function censusFrom(groups: GroupRow[]): CensusRow[] {
  return groups.map(({ linked, holders, total, ...facts }) => ({
    facts: linked ? facts : null,
    holders,
    total: BigInt(total),
  }));
}

export function investorFrom({ investor, balance, cells: cellRows }: PartyRow): InvestorState {
  const cells = new Cells();
  for (const [rule, key, value] of cellRows ?? []) cells.set(rule, BigInt(key), BigInt(value));
  if (!investor) return investorState({ holding: BigInt(balance), cells });

  const { ref, holding, dates, lockups, claims, country, accredited, lists, kycLevel, kycExpiresAt } = investor;
  return {
    ref,
    facts: { country, accredited, lists, kycLevel, kycExpiresAt, claims: claims ?? [] },
    holding: BigInt(holding),
    canSendAfter: dates?.[0] ?? null,
    canReceiveAfter: dates?.[1] ?? null,
    lockups: lockupsFrom(lockups),
    cells,
  };
}
