import { time } from '@gatehouse/files';
import { type Approval, formatAmount, formatTime } from '@gatehouse/modules';
import { queueApprovals, readApprovals } from '../../approvals';
import type { Change } from '../../changes';
import { tokenNow, tokenSubject } from '../../tokens';
import { address, AMOUNT_SYNONYMS, EXPIRY_SYNONYMS, REASON, required, sameToken, units } from '../columns';
import { batchesOf, differences, type Importer, type ImportJob } from '../import-job';
import { mergeRows } from '../merge-rows';
import { warnIfUnbound } from '../unbound';

export interface ApprovalRow extends Approval {
  row: number;
  reason?: string;
}

/** An allowance of 0 removes the approval. */
export async function applyApprovals(job: ImportJob, change: Change, rows: ApprovalRow[]): Promise<void> {
  const { token } = job;
  const now = await tokenNow(change.manager, token);
  const spelled = ({ allowance, expiresAt }: Approval): object => ({
    allowance: formatAmount(allowance, token.decimals),
    expiresAt: allowance === 0n ? undefined : formatTime(expiresAt),
  });
  const keyOf = ({ from, to }: Approval): string => from + to;
  const approvals = await mergeRows(job, rows, { about: 'two wallets', keyOf, fields: ['allowance', 'expiresAt'] });
  for (const batch of batchesOf(approvals)) {
    const existing = await readApprovals(change.manager, token, batch);
    const outcomes = await queueApprovals(change, token, batch);
    batch.forEach((approval, index) => {
      const { row, from, to, allowance, expiresAt, reason } = approval;
      const [before, outcome = 'unchanged'] = [existing[index], outcomes[index]];
      if (allowance > 0n && expiresAt <= now) job.warn(row, 'expiresAt', 'has passed, so the approval covers nothing');
      if (before && before.allowance < allowance) {
        const left = formatAmount(before.allowance, token.decimals);
        job.warn(row, 'allowance', `replaces the ${left} that was left of an earlier approval`);
      }
      job.record(row, outcome, `${from} to ${to}`, () => differences(before && spelled(before), spelled(approval)));
      if (outcome === 'unchanged') return;
      const action = allowance === 0n ? 'approval.removed' : 'approval.set';
      change.audit(action, tokenSubject(token), { from, to, ...spelled(approval), reason });
    });
  }
  await warnIfUnbound(job, change, 'manual-approval');
}

export const importApprovals: Importer = async (job) => {
  const party = (...names: string[]): string[] => names.flatMap((name) => [name, `${name} wallet`, `${name} address`]);
  const rows = await job.read({
    from: required({ type: address, synonyms: party('from', 'sender', 'seller') }),
    to: required({ type: address, synonyms: party('to', 'receiver', 'recipient', 'buyer') }),
    allowance: required({ type: units(job.token), synonyms: ['amount', 'limit', ...AMOUNT_SYNONYMS] }),
    expiresAt: required({ type: time, synonyms: EXPIRY_SYNONYMS }),
    token: sameToken(job.token),
    reason: REASON,
  });
  return (change) => applyApprovals(job, change, rows);
};
