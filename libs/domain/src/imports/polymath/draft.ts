import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { NAME_PATTERN, POLICY_LIMITS } from '@gatehouse/modules';
import type { Change } from '../../changes';
import { DomainError, type FieldFault } from '../../common';
import { sql } from '../../database';
import { storeDraft } from '../../policies';
import { withHolders } from '../holders';
import type { ImportJob } from '../import-job';
import { applyEntries } from '../kinds/allowlists';

export interface RuleBody {
  id?: string;
  module: string;
  params?: Record<string, unknown>;
  exempt?: string[];
  when?: object;
}

interface PolicyBody {
  eligibility: unknown;
  rules?: RuleBody[];
}

/** What Polymath's general transfer manager and its lockups ask. */
const POLYMATH_DEFAULTS: PolicyBody = {
  eligibility: [{ name: 'whitelisted', require: [{ module: 'kyc-level', params: { min: 1 } }] }],
  rules: [{ module: 'holder-dates' }, { module: 'lockup' }],
};

/** The newest draft since the active version, so that several files add up; else the active version. */
async function baseOf({ manager }: Change, tokenId: string): Promise<{ version?: number; body: PolicyBody }> {
  const [base] = await sql<{ version: number; body: PolicyBody }>(
    manager,
    `select policy.version, body from policy
     join token on token.id = policy.token_id
     left join policy_activation active on active.id = token.activation_id
     where policy.token_id = $1 and (policy.version = active.version or policy.version > (
       select coalesce(max(version), 0) from policy_activation where token_id = $1))
     order by policy.version desc limit 1`,
    [tokenId],
  );
  return base ?? { body: POLYMATH_DEFAULTS };
}

/** Stores a draft whose rules are those that `amend` leaves, unless it changes nothing. It is never activated here. */
export async function amendPolicy(job: ImportJob, change: Change, amend: (rules: RuleBody[]) => void): Promise<void> {
  const { version, body } = await baseOf(change, job.token.id);
  const rules = structuredClone(body.rules ?? []);
  amend(rules);
  if (job.isFaulty || isDeepStrictEqual(rules, body.rules ?? [])) return;
  const draft = { ...body, rules };
  try {
    const warnings = await job.services.policyReview.review(change.manager, job.token, draft);
    for (const { path, message } of warnings) job.warn(null, null, `in the draft, ${path} ${message}`);
  } catch (error) {
    if (!(error instanceof DomainError) || error.kind !== 'invalid') throw error;
    for (const { path, message } of error.extra.errors as FieldFault[])
      job.fault(null, null, `in the draft, ${path} ${message}`);
    return;
  }
  job.policyVersion = await storeDraft(change, job.token, draft);
  const base = version === undefined ? 'KYC level 1, holder dates and lockups' : `version ${version}`;
  job.warn(null, null, `the draft adds to ${base}, and binds nobody until it is activated`);
}

/** A name that rules and lists may have. Where the words do not fit, a hash keeps different ones apart. */
export function nameFrom(words: string): string {
  if (NAME_PATTERN.test(words)) return words;
  const hash = createHash('sha256').update(words).digest('hex').slice(0, 8);
  return `${words.replace(/[^\w.:-]+/g, '-').slice(0, 55)}-${hash}`;
}

export interface SenderRule {
  row: number;
  wallet: string;
  rule: Required<Pick<RuleBody, 'id' | 'module' | 'params'>>;
}

/** Polymath restricts chosen wallets. Here each distinct rule gets an allowlist, and applies to senders on it. */
export async function restrictSenders(job: ImportJob, change: Change, rows: SenderRule[]): Promise<void> {
  const listOf = (id: string): string => nameFrom(`${job.token.symbol}.${id}`);
  const found = await withHolders(job, change, rows);
  const distinct = new Map(found.map(({ rule }) => [rule.id, rule]));
  if (distinct.size > POLICY_LIMITS.rules) {
    const limit = `a policy has at most ${POLICY_LIMITS.rules} rules`;
    return job.fault(
      null,
      null,
      `the file has ${distinct.size} different terms, each of which takes a rule, and ${limit}`,
    );
  }
  await applyEntries(
    job,
    change,
    found.map(({ row, ref, rule }) => ({ row, ref, list: listOf(rule.id), listed: true, reasonCode: 'polymath' })),
  );
  await amendPolicy(job, change, (rules) => {
    for (const rule of distinct.values()) {
      const index = rules.findIndex(({ id }) => id === rule.id);
      const when = { sender: [{ module: 'allowlist', params: { list: listOf(rule.id) } }] };
      rules[index < 0 ? rules.length : index] = { ...rule, when };
    }
  });
}
