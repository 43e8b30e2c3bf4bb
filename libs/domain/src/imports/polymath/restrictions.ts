import { amount, type Entry, oneOf, orNull, type Sheet, time, wholeNumber } from '@gatehouse/files';
import { DAY, formatAmount, formatTime, InvalidValue, parseAmount, parsePercent } from '@gatehouse/modules';
import { tokenNow } from '../../tokens';
import { address, required } from '../columns';
import type { Apply, ImportJob } from '../import-job';
import { nameFrom, restrictSenders, type SenderRule } from './draft';

const BEFORE_DAYS = { wallet: required(address), allowance: required(amount), start: required(orNull(/^0$/, time)) };
const AFTER_DAYS = {
  end: required(time),
  type: required(
    oneOf<'fixed' | 'share'>(
      [
        ['fixed', ['fixed']],
        ['share', ['percentage']],
      ],
      'Fixed or Percentage',
    ),
  ),
};

type Restriction = Entry<typeof BEFORE_DAYS & typeof AFTER_DAYS> & { days?: number };

/** Polymath writes 15% as 0.15. */
function percentOf(share: string): string {
  if (Number(share) > 1) throw new InvalidValue('must be at most 1, since Polymath writes 15% as 0.15');
  return formatAmount(parsePercent(share), 16);
}

function ruleOf(job: ImportJob, { allowance, type, days = 1 }: Restriction): SenderRule['rule'] {
  const { decimals } = job.token;
  if (allowance === '0') throw new InvalidValue('must be above zero');
  const limit =
    type === 'share'
      ? { percent: percentOf(allowance) }
      : { max: formatAmount(parseAmount(allowance, decimals), decimals) };
  const id = nameFrom(`volume-${limit.max ?? `${limit.percent}pct`}-in-${days}d`);
  return { id, module: 'volume-limit', params: { ...limit, period: DAY, periods: days } };
}

function applyRestrictions(job: ImportJob, restrictions: Restriction[]): Apply {
  job.warn(
    null,
    null,
    "Polymath counted each wallet's days from the start of its restriction, and burns too. `volume-limit` counts all of " +
      "an investor's transfers to others by days of UTC, starts from nothing, and adds to any limit for everyone",
  );
  return async (change) => {
    const now = await tokenNow(change.manager, job.token);
    const rows = restrictions.flatMap((restriction) => {
      const { row, wallet, start, end } = restriction;
      const span = `${start === null ? '' : `from ${formatTime(start)} `}until ${formatTime(end)}`;
      const tense = end <= now ? `ended in Polymath (it ran ${span})` : `ran ${span} in Polymath`;
      job.warn(row, 'end', `the restriction ${tense}; here it binds from activation until its rule is removed`);
      try {
        return [{ row, wallet, rule: ruleOf(job, restriction) }];
      } catch (error) {
        if (!(error instanceof InvalidValue)) throw error;
        job.fault(row, 'allowance', error.message);
        return [];
      }
    });
    await restrictSenders(job, change, rows);
  };
}

export async function readCustomRestrictions(job: ImportJob, sheet: Sheet): Promise<Apply> {
  return applyRestrictions(
    job,
    await job.read({ ...BEFORE_DAYS, days: required(wholeNumber(1, 365)), ...AFTER_DAYS }, sheet),
  );
}

export async function readDailyRestrictions(job: ImportJob, sheet: Sheet): Promise<Apply> {
  return applyRestrictions(job, await job.read({ ...BEFORE_DAYS, ...AFTER_DAYS }, sheet));
}
