import type { ModuleDefinition } from './definition';
import { accredited } from './kyc/accredited';
import { allowlist } from './kyc/allowlist';
import { claim } from './kyc/claim';
import { country } from './kyc/country';
import { kycLevel } from './kyc/kyc-level';
import { sanctionsOracle } from './kyc/sanctions-oracle';
import { sbt } from './kyc/sbt';
import { blackout } from './regulatory/blackout';
import { deny } from './regulatory/deny';
import { granularity } from './regulatory/granularity';
import { groupOwnership } from './regulatory/group-ownership';
import { holderDates } from './regulatory/holder-dates';
import { holdingPeriod } from './regulatory/holding-period';
import { lockup } from './regulatory/lockup';
import { manualApproval } from './regulatory/manual-approval';
import { maxBalance } from './regulatory/max-balance';
import { maxHolders } from './regulatory/max-holders';
import { maxOwnership } from './regulatory/max-ownership';
import { minHolders } from './regulatory/min-holders';
import { minHolding } from './regulatory/min-holding';
import { reserveCap } from './regulatory/reserve-cap';
import { supplyCap } from './regulatory/supply-cap';
import { transferLimits } from './regulatory/transfer-limits';
import { volumeLimit } from './regulatory/volume-limit';
import { wholeBalance } from './regulatory/whole-balance';

/** In the order of the catalogue. */
export const BUILT_IN: readonly ModuleDefinition[] = [
  kycLevel,
  country,
  accredited,
  allowlist,
  claim,
  sbt,
  sanctionsOracle,
  transferLimits,
  granularity,
  wholeBalance,
  maxBalance,
  minHolding,
  maxOwnership,
  groupOwnership,
  maxHolders,
  minHolders,
  supplyCap,
  reserveCap,
  volumeLimit,
  holderDates,
  lockup,
  holdingPeriod,
  blackout,
  deny,
  manualApproval,
];
