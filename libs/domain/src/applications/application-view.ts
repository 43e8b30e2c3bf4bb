import type { EntityManager } from 'typeorm';
import { type AnyRole, mayCall } from '../access';
import type { Actor } from '../common';
import type { ListStamp } from '../lists';
import { type Applicant, type Application, findApplication } from './application';
import { type IdentityStatus, identityStatus } from './identity';
import type { Tier, TierReason } from './tier';

/** Who asks, and with which roles. */
export interface Requester {
  actor: Actor;
  roles: readonly AnyRole[];
}

type Progress = 'id' | 'ref' | 'status' | 'waitingFor' | 'refusal' | 'createdAt' | 'updatedAt' | 'admittedAt';

export interface ApplicationView extends Applicant, Pick<Application, Progress | 'reviewDueAt'> {
  provenWallets: string[];
  identity: {
    status: IdentityStatus;
    provider: string | null;
    url: string | null;
    problem: string | null;
    details?: object;
  };
  tier?: Tier | null;
  reasons?: TierReason[];
  screenedAt?: string | null;
  lists?: ListStamp[];
  caseId?: string | null;
}

/** A `kyc-provider` faces the applicant, and so learns nothing of what screening found. */
export function applicationView(application: Application, roles: readonly AnyRole[]): ApplicationView {
  const { id, ref, status, applicant, identity, proofs, assessment, waitingFor, refusal, caseId } = application;
  const { createdAt, updatedAt, admittedAt, reviewDueAt } = application;
  const { recorded, vendor, verification, verificationId } = identity;
  const view: ApplicationView = {
    id,
    ref,
    status,
    waitingFor,
    refusal,
    ...applicant,
    provenWallets: applicant.wallets.filter((wallet) => proofs[wallet]?.provenAt),
    identity: {
      status: identityStatus(identity),
      provider: recorded ? 'issuer' : (vendor ?? null),
      url: identity.url ?? null,
      problem: identity.problem ?? null,
    },
    createdAt,
    updatedAt,
    admittedAt,
    reviewDueAt,
  };
  if (!mayCall(roles, ['compliance', 'auditor'])) return view;

  const isUndetermined = assessment?.tier === 'low' && admittedAt === null && view.identity.status !== 'verified';
  return {
    ...view,
    identity: { ...view.identity, details: { verificationId, verification, recorded } },
    tier: isUndetermined ? null : (assessment?.tier ?? null),
    reasons: assessment?.reasons ?? [],
    screenedAt: assessment?.screening.at ?? null,
    lists: assessment?.screening.lists ?? [],
    caseId,
  };
}

export async function readApplicationView(
  manager: EntityManager,
  { actor, roles }: Requester,
  id: string,
): Promise<ApplicationView> {
  return applicationView(await findApplication(manager, actor.issuerId, id), roles);
}
