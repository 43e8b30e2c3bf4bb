import { type Breach, formatAmount, formatTime } from '@gatehouse/modules';

/** When a breach began, in Unix seconds. Where that cannot be known exactly, it began no later. */
export interface Onset {
  since: number;
  sinceExact: boolean;
}

export type DatedBreach = Breach & Onset;

/** A holder or a group with its breaches, as it is stored. */
export interface Violation {
  key: string;
  /** Base units; null for a group. */
  balance: string | null;
  reasons: DatedBreach[];
}

export interface ViolationView {
  kind: 'holder' | 'group';
  /** Null for a group, and for a wallet of nobody. */
  ref: string | null;
  /** Only for a wallet of nobody. */
  wallet?: string;
  balance: string | null;
  since: string;
  reasons: (Breach & { since: string; sinceExact: boolean })[];
}

/** Groups sort before the holders, whose keys begin with `i` or `w`. */
export function groupKey({ rule, group }: Breach): string {
  return `g${rule} ${group}`;
}

/** What stays the same while one breach lasts; its message changes with the amounts. */
export function identityOf({ code, rule, wallet, group }: Breach): string {
  return [code, rule, wallet, group].join(' ');
}

export function violationView({ key, balance, reasons }: Violation, decimals: number): ViolationView {
  return {
    kind: key.startsWith('g') ? 'group' : 'holder',
    ref: key.startsWith('i') ? key.slice(1) : null,
    ...(key.startsWith('w') && { wallet: key.slice(1) }),
    balance: balance === null ? null : formatAmount(BigInt(balance), decimals),
    since: formatTime(Math.min(...reasons.map(({ since }) => since))),
    reasons: reasons.map((reason) => ({ ...reason, since: formatTime(reason.since) })),
  };
}
