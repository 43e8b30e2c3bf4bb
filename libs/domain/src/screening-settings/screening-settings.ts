import type { EntityManager } from 'typeorm';
import { sql } from '../database';

export interface ScreeningSettings {
  /** Whether the administrator's lists rescreen the register. The issuer's own always do. */
  enabled: boolean;
  /** Whether a possible sanctions match blocks the investor before anyone has looked at it. */
  blockOnNameHit: boolean;
  highRiskCountries: string[];
  /** What an admitted applicant gets. */
  kycLevel: number;
  requireWalletProof: boolean;
}

const DEFAULTS: ScreeningSettings = {
  enabled: true,
  blockOnNameHit: false,
  highRiskCountries: [],
  kycLevel: 1,
  requireWalletProof: false,
};

export async function readScreeningSettings(manager: EntityManager, issuerId: string): Promise<ScreeningSettings> {
  const [stored] = await sql<ScreeningSettings>(
    manager,
    `select enabled, block_on_name_hit as "blockOnNameHit", high_risk_countries as "highRiskCountries",
       kyc_level as "kycLevel", require_wallet_proof as "requireWalletProof"
     from screening_settings where issuer_id = $1`,
    [issuerId],
  );
  return stored ?? DEFAULTS;
}
