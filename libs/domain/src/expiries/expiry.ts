import { formatTime } from '@gatehouse/modules';

export const EXPIRY_KINDS = ['kyc', 'claim'] as const;

export interface ExpiryRow {
  ref: string;
  /** 0 for KYC. */
  claimId: string;
  seconds: number;
  facts: { kycLevel: number } | { topic: string; attester: string; token: string | null };
}

export type ExpiryView = ExpiryRow['facts'] & { kind: (typeof EXPIRY_KINDS)[number]; ref: string; expiresAt: string };

/** The latest of the wall clock and the clocks of the issuer's networks. */
export function issuerNowSql(issuerId: string): string {
  return `(select greatest(now(), to_timestamp(max(indexed_time)))
    from registry join network on network.name = registry.network where registry.issuer_id = ${issuerId})`;
}

/** An issuer's KYC and claims that expire after `from`, and no later than `until`. All three are SQL expressions. */
export function expiriesSql(issuerId: string, from: string, until: string): string {
  return `(
    select id as investor_id, ref, 0::bigint as claim_id, kyc_expires_at as expires_at from investor
    where issuer_id = ${issuerId} and kyc_level > 0 and kyc_expires_at > ${from} and kyc_expires_at <= ${until}
    union all
    select investor_id, ref, claim.id, expires_at from claim join investor on investor.id = investor_id
    where issuer_id = ${issuerId} and expires_at > ${from} and expires_at <= ${until}) expiry`;
}

/** Of a row `expiry`. */
export const EXPIRY_COLUMNS = `ref, claim_id as "claimId", floor(extract(epoch from expires_at))::float8 as seconds,
  case when claim_id = 0 then (select json_build_object('kycLevel', kyc_level) from investor where id = expiry.investor_id)
  else (select json_build_object(
      'topic', (select name from claim_label where number = topic),
      'attester', (select name from claim_label where number = attester),
      'token', (select symbol from token where id = token_id))
    from claim where id = expiry.claim_id) end as facts`;

export function expiryView({ ref, claimId, seconds, facts }: ExpiryRow): ExpiryView {
  return { kind: claimId === '0' ? 'kyc' : 'claim', ref, expiresAt: formatTime(seconds), ...facts };
}
