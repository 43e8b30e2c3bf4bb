import { isUUID } from 'class-validator';
import type { EntityManager } from 'typeorm';
import type { Finding, Matter, Party } from '../cases';
import { conflict, notFound } from '../common';
import { sql } from '../database';
import type { InvestorType } from '../investors';
import type { ListStamp } from '../lists';
import type { Identity } from './identity';
import type { Signal, Tier, TierReason } from './tier';

export const APPLICATION_STATUSES = [
  'pending',
  'in-review',
  'admitted',
  'refused',
  'withdrawn',
  'expired',
  'revoked',
  'replaced',
] as const;
export type ApplicationStatus = (typeof APPLICATION_STATUSES)[number];

export const NEEDS = ['screening', 'identity', 'wallet-proof', 'review', 'unblock'] as const;
export type Need = (typeof NEEDS)[number];

export const MAX_BENEFICIAL_OWNERS = 25;

export interface Person {
  name: string;
  country: string;
  birthDate?: string;
  /** Declared, or known to the issuer. They add to what screening finds. */
  pep?: boolean;
  adverseMedia?: boolean;
}

export interface Applicant extends Person {
  type: InvestorType;
  firstName?: string;
  lastName?: string;
  email?: string;
  wallets: string[];
  accredited?: boolean;
  kycLevel?: number;
  requireWalletProof?: boolean;
  beneficialOwners: Person[];
}

export interface WalletProof {
  message: string;
  expiresAt: string;
  provenAt?: string;
  signature?: string;
  /** Where a contract wallet accepted the signature. */
  network?: string;
}

/** A piece of evidence, with what it means for the tier. */
export interface Risk extends Finding {
  signals: Signal[];
}

export interface Screening {
  at: string;
  /** A digest of who and what was screened. */
  basis: string;
  lists: ListStamp[];
  /** Some source did not answer, and may later. */
  incomplete: boolean;
  risks: Risk[];
}

export interface Assessment {
  /** The latest. */
  screening: Screening;
  /** All that this round has found and that still counts. */
  found: Risk[];
  round: number;
  tier: Tier;
  reasons: TierReason[];
}

/** It may be shown to the applicant, so `declined` stands for every cause that comes of screening or review. */
export interface Refusal {
  code: string;
  message: string;
}

export interface Application {
  id: string;
  issuerId: string;
  ref: string;
  /** The investor that had the reference when it was submitted, or that it admitted. */
  investorId: string | null;
  status: ApplicationStatus;
  applicant: Applicant;
  identity: Identity;
  proofs: Partial<Record<string, WalletProof>>;
  assessment: Assessment | null;
  waitingFor: Need[];
  refusal: Refusal | null;
  round: number;
  turn: number;
  createdAt: Date;
  updatedAt: Date;
  admittedAt: Date | null;
  reviewDueAt: Date | null;
  /** The latest. */
  caseId: string | null;
}

export const APPLICATION_COLUMNS = `id, issuer_id as "issuerId", ref, investor_id as "investorId", status, applicant,
  identity, proofs, assessment, waiting_for as "waitingFor", refusal, round, turn, created_at as "createdAt",
  updated_at as "updatedAt", admitted_at as "admittedAt", review_due_at as "reviewDueAt",
  (select id from compliance_case where application_id = application.id order by position desc limit 1) as "caseId"`;

/** An assignment that has the worker look at once, and voids a step that is under way. */
export const WAKE = 'due_at = now(), turn = turn + 1';

export function isOpen({ status }: Application): boolean {
  return status === 'pending' || status === 'in-review';
}

export async function findApplication(manager: EntityManager, issuerId: string, id: string): Promise<Application> {
  const [found] = await sql<Application>(
    manager,
    `select ${APPLICATION_COLUMNS} from application where issuer_id = $1 and id = $2`,
    [issuerId, isUUID(id) ? id : null],
  );
  if (!found) throw notFound('application', id);
  return found;
}

export async function findOpenApplication(manager: EntityManager, issuerId: string, id: string): Promise<Application> {
  const found = await findApplication(manager, issuerId, id);
  if (!isOpen(found)) throw conflict('application-closed', `The application is ${found.status}.`);
  return found;
}

/** The review that decides on its admission, or on the next renewal. */
export function reviewMatter({ id, ref, round }: Application): Matter {
  return { kind: round === 0 ? 'application' : 'periodic-review', ref, about: [id, round], applicationId: id };
}

/** The applicant, and then its beneficial owners. */
export function partiesOf(applicant: Applicant): [Party, ...Party[]] {
  const party = ({ name, birthDate, country }: Person, role: Party['role'], type: InvestorType): Party => ({
    role,
    name,
    type,
    birthDate: birthDate ?? null,
    country,
  });
  return [
    party(applicant, 'investor', applicant.type),
    ...applicant.beneficialOwners.map((owner) => party(owner, 'beneficial-owner', 'person')),
  ];
}
