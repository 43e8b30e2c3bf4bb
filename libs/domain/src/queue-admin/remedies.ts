import type { ChainWork, WorkKind } from '../operations';

/** The task is the only record of these, so without it the database and the chain still agree. */
export const CANCELLABLE: WorkKind[] = ['mint', 'burn', 'forced', 'freeze', 'lockup', 'approval'];

/**
 * These send the difference between what is wanted now and the chain, so doing one again can do no harm. Any other
 * kind is an act: its issuer was told that it failed, and may have asked again or changed their mind since.
 */
export const RETRIABLE: WorkKind[] = ['investor', 'claims', 'block', 'pause', 'holder-dates'];

export function isRetriable(work: ChainWork): boolean {
  return RETRIABLE.includes(work.kind) || 'retriable' in work;
}
