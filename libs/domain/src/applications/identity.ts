import type { Verification } from '@gatehouse/providers';
import { anyAscii } from '@gatehouse/screening';

export const IDENTITY_STATUSES = ['pending', 'retry', 'review', 'verified', 'rejected'] as const;
export type IdentityStatus = (typeof IDENTITY_STATUSES)[number];

export const RECORDED_STATUSES = ['verified', 'rejected'] as const;

/** The issuer's own verification. */
export interface IdentityRecord {
  status: (typeof RECORDED_STATUSES)[number];
  method: string;
}

export interface Identity {
  vendor?: 'sumsub' | 'onfido';
  verificationId?: string;
  url?: string;
  /** What the vendor last said. */
  verification?: Verification;
  /** Why the vendor could not be asked the last time. */
  problem?: string;
  /** The applicant needs a new link. */
  restart?: boolean;
  recorded?: IdentityRecord & { by: string; at: string };
}

/** A rejection by either side stands. A vendor's approval counts only while the vendor can be asked and repeats it. */
export function identityStatus({ recorded, verification, problem }: Identity): IdentityStatus {
  if (recorded?.status === 'rejected' || verification?.status === 'rejected') return 'rejected';
  if (recorded) return 'verified';
  if (!verification || problem !== undefined) return 'pending';
  return verification.status === 'approved' ? 'verified' : verification.status;
}

function wordsOf(name: string): string[] {
  const plain = anyAscii(name).toLowerCase().replace(/['`]/g, '');
  return plain.match(/[a-z0-9]+/g) ?? [];
}

/**
 * Whether two spellings are surely one name: order, case, accents and an omitted middle name aside, they are equal.
 * The sanctions matcher would not do, as it is built to err towards a match.
 */
export function isSameName(one: string, other: string): boolean {
  const [fewer = [], more = []] = [wordsOf(one), wordsOf(other)].sort((a, b) => a.length - b.length);
  if (fewer.length === 0) return one === other;
  if (fewer.length === 1 && more.length > 1) return false;
  return fewer.every((word) => more.includes(word) && more.splice(more.indexOf(word), 1).length > 0);
}

/** What the documents say otherwise than the applicant did. */
export function discrepancies(
  applied: { name: string; birthDate?: string | null },
  { name, birthDate }: NonNullable<Verification['person']> = {},
): string[] {
  const stated = applied.birthDate ?? '';
  const isSameDate = birthDate === undefined || birthDate.startsWith(stated) || stated.startsWith(birthDate);
  return [
    ...(name === undefined || isSameName(applied.name, name) ? [] : [`the name "${name}"`]),
    ...(isSameDate ? [] : [`the birth date ${birthDate}`]),
  ];
}
