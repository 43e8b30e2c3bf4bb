import type { Application } from './application';

const [HOUR, DAY] = [3_600_000, 86_400_000];

const REVIEW_MONTHS = 12;
/** The review opens this long before the KYC ends, so that an investor need not lapse while it is done. */
const REVIEW_LEAD_MS = 30 * DAY;
/** How often a vendor is asked about an admitted investor, in case its webhook was lost. */
const FOLLOW_UP_MS = 7 * DAY;
/** How long an application waits for its applicant. */
const PATIENCE_MS = 90 * DAY;

/** In Unix seconds. From 29 February it is the 28th. */
export function reviewDate(admitted: number): number {
  const date = new Date(admitted * 1000);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + REVIEW_MONTHS);
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  return date.getTime() / 1000;
}

function reviewOpensAt({ reviewDueAt }: Application): number {
  return (reviewDueAt?.getTime() ?? Infinity) - REVIEW_LEAD_MS;
}

export function isReviewDue(application: Application): boolean {
  return reviewOpensAt(application) <= Date.now();
}

export function isAbandoned({ round, createdAt }: Application): boolean {
  return round === 0 && createdAt.getTime() + PATIENCE_MS <= Date.now();
}

/** Of an admitted application that is not under review. */
export function nextLook(application: Application): Date {
  const { verificationId, problem } = application.identity;
  const followUp = verificationId === undefined ? Infinity : Date.now() + (problem ? HOUR : FOLLOW_UP_MS);
  return new Date(Math.min(followUp, reviewOpensAt(application)));
}

/** Of one that waits for something: soon at first, and ever less often while nothing happens. */
export function nextPoll({ updatedAt }: Application, shortestMs: number): Date {
  const quietMs = Date.now() - updatedAt.getTime();
  return new Date(Date.now() + Math.max(shortestMs, Math.min(quietMs / 10, HOUR)));
}
