import type { Sheet } from '@gatehouse/files';
import type { Apply, ImportJob } from '../import-job';
import { readApprovals, readRevokedApprovals } from './approvals';
import { readAccredited, readFlags, readWhitelist } from './investors';
import { readLockupInvestors, readLockupSchedules } from './lockups';
import { readMultiMint } from './mints';
import { readPartialSaleExemptions, readPercentageExemptions } from './exemptions';
import { readBlackoutInvestors, readBlackouts } from './blackouts';
import { readCustomRestrictions, readDailyRestrictions } from './restrictions';

export type ImportKind =
  'investors' | 'mints' | 'lockups' | 'holder-dates' | 'allowlists' | 'claims' | 'approvals' | 'policies';

interface Description {
  /** Polymath's name for the file, without `_data.csv`. */
  stem: string;
  /** The value of `layout`, where the stem is not Polymath's only file of that name. */
  layout?: string;
  /** Reads on from "Polymath's". */
  title: string;
  /** Matches a letter for each column: Address, Boolean, Number, Date or Text. */
  shape: RegExp;
}

export interface ReadableFile extends Description {
  kind: ImportKind;
  read(job: ImportJob, sheet: Sheet): Promise<Apply>;
}

interface RefusedFile extends Description {
  kind?: undefined;
  /** Why it is not imported, and what to do instead. */
  advice: string;
}

export type PolymathFile = ReadableFile | RefusedFile;

const ADDRESS = /^A$/;
const SWITCH = /^AB$/;
const AMOUNT = /^AN$/;
const NAMED = /^A[TN]$/;
const NAME = /^T$/;
const LOCKUP = /^N[ND]NN[TN]$/;
const BLACKOUT = /^[ND][ND][TN]N$/;
const CUSTOM = /^AN[ND]N[ND]T$/;
const DAILY = /^AN[ND][ND]T$/;

const EDIT = 'it edits what an earlier file added, so import the state after the edit instead';
const EDIT_LOCKUPS = `${EDIT}, or change or remove the investors' lockups through the API`;
const EDIT_POLICY = `${EDIT}, or edit the draft policy and its allowlists`;
const NO_OFFERING = 'an offering here has one limit for all of them, its nonAccreditedLimit';
const PER_DISTRIBUTION = 'these are terms of each distribution; give them as its exclude and withholding';
const NO_ESCROW = 'Gatehouse has no escrow wallet; mint the tokens to the investors, and import lockups that vest them';

function refused(advice: string, files: [stem: string, title: string, shape: RegExp][]): RefusedFile[] {
  return files.map(([stem, title, shape]) => ({ stem, title, shape, advice }));
}

function readable(
  kind: ImportKind,
  files: [stem: string, title: string, shape: RegExp, read: ReadableFile['read'], layout?: string][],
): ReadableFile[] {
  return files.map(([stem, title, shape, read, layout]) => ({ stem, title, shape, read, layout, kind }));
}

/** Every file of the Polymath CLI, v2 and v3. Where a kind has two of one shape, the first is the usual one. */
export const POLYMATH_FILES: PolymathFile[] = [
  ...readable('investors', [
    ['whitelist', 'whitelist', /^A[ND]{3}[BN]?$/, readWhitelist],
    ['flag', 'file of investor flags', /^ANB$/, readFlags],
    ['accredited', 'list of accredited investors', SWITCH, readAccredited],
  ]),
  ...readable('mints', [['multi_mint', 'multi-mint file', AMOUNT, readMultiMint]]),
  ...readable('lockups', [
    ['add_lockup', 'file of lockup schedules', LOCKUP, readLockupSchedules],
    ['add_lockup_investor', 'list of investors under lockups', NAMED, readLockupInvestors],
  ]),
  ...readable('approvals', [
    ['add_manualapproval', 'file of manual approvals', /^AAN[ND][TN]?$/, readApprovals],
    ['revoke_manualapproval', 'list of manual approvals to revoke', /^AA$/, readRevokedApprovals],
  ]),
  ...readable('policies', [
    [
      'whitelist',
      'list of exemptions from the percentage cap',
      SWITCH,
      readPercentageExemptions,
      'percentage_whitelist',
    ],
    ['change_exempt_list', 'list of exemptions from the ban on partial sales', SWITCH, readPartialSaleExemptions],
    ['add_custom_restriction', 'file of rolling volume restrictions', CUSTOM, readCustomRestrictions],
    ['add_daily_restriction', 'file of daily volume restrictions', DAILY, readDailyRestrictions],
    ['add_blacklist', 'file of blackout periods ("blacklists")', BLACKOUT, readBlackouts],
    ['add_investor_blacklist', 'list of investors under blackouts', NAMED, readBlackoutInvestors],
  ]),
  ...refused(EDIT_LOCKUPS, [
    ['modify_lockup', 'file of changes to lockup schedules', LOCKUP],
    ['delete_lockup', 'list of lockup schedules to delete', NAME],
    ['remove_lockup_investor', 'list of investors to release from lockups', NAMED],
  ]),
  ...refused(EDIT_POLICY, [
    ['modify_blacklist', 'file of changes to blackout periods', BLACKOUT],
    ['delete_blacklist', 'list of blackout periods to delete', NAME],
    ['remove_investor_blacklist', 'list of investors to release from blackouts', NAMED],
    ['modify_custom_restriction', 'file of changes to rolling volume restrictions', CUSTOM],
    ['modify_daily_restriction', 'file of changes to daily volume restrictions', DAILY],
    ['remove_custom_restriction', 'list of rolling volume restrictions to remove', ADDRESS],
    ['remove_daily_restriction', 'list of daily volume restrictions to remove', ADDRESS],
  ]),
  ...refused('it holds differences and not allowances, so import the allowances that remain', [
    ['modify_manualapproval', 'file of changes to manual approvals', /^AA[ND]N[TN][NB]$/],
  ]),
  ...refused(NO_OFFERING, [
    ['nonAccreditedLimits', "file of an offering's limits for non-accredited investors", AMOUNT],
  ]),
  ...refused(PER_DISTRIBUTION, [
    ['tax_withholding', 'file of tax withholding rates for dividends', AMOUNT],
    ['exclusions', 'list of exclusions from dividends', ADDRESS],
  ]),
  ...refused('reserve each ticker through /v1/ticker-reservations, or just create the token', [
    ['ticker', 'file of ticker reservations', /^ATT[AT]$/],
  ]),
  ...refused(NO_ESCROW, [
    ['add_schedule', 'file of vesting schedules', /^ATNNNN$/],
    ['add_schedule_from_template', 'file of vesting schedules from templates', /^ATN$/],
    ['modify_schedule', 'file of changes to vesting schedules', /^ATN$/],
    ['revoke_schedule', 'list of vesting schedules to revoke', ADDRESS],
  ]),
];

export function layoutOf({ layout, stem }: PolymathFile): string {
  return layout ?? stem;
}

export const POLYMATH_LAYOUTS = POLYMATH_FILES.filter(({ kind }) => kind).map(layoutOf);
