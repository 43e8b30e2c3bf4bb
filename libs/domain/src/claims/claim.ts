import { timeOrNull } from '../investors';

export interface ClaimWrite {
  ref: string;
  topic: string;
  attester: string;
  /** The symbol of the one token that it holds for; null for all of the issuer's tokens. */
  token: string | null;
  /** Unix seconds; null for never. */
  expiresAt: number | null;
}

export interface StoredClaim extends ClaimWrite {
  id: string;
  investorId: string;
  createdAt: Date;
}

export interface ClaimView extends Omit<StoredClaim, 'investorId' | 'expiresAt'> {
  expiresAt: string | null;
}

/** The claims of the issuer in $1. Further conditions may follow. */
export const CLAIMS = `select claim.id, investor.id as "investorId", ref, topic.name as topic, attester.name as attester,
    (select symbol from token where id = token_id) as token,
    extract(epoch from expires_at)::float8 as "expiresAt", claim.created_at as "createdAt"
  from claim
  join investor on investor.id = investor_id
  join claim_label topic on topic.number = claim.topic
  join claim_label attester on attester.number = claim.attester
  where investor.issuer_id = $1`;

export function claimView({ id, ref, topic, attester, token, expiresAt, createdAt }: StoredClaim): ClaimView {
  return { id, ref, topic, attester, token, expiresAt: timeOrNull(expiresAt), createdAt };
}

export function claimDetails({ topic, attester, token, expiresAt }: ClaimWrite): object {
  return { topic, attester, token, expiresAt: timeOrNull(expiresAt) };
}
