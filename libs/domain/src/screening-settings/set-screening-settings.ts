import { isDeepStrictEqual } from 'node:util';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { readScreeningSettings, type ScreeningSettings } from './screening-settings';

export class SetScreeningSettings extends Command<ScreeningSettings> {
  constructor(
    readonly actor: Actor,
    readonly given: Partial<ScreeningSettings>,
  ) {
    super();
  }
}

/** Whether anyone could get more under `after` than under `before`. */
function weakens(before: ScreeningSettings, after: ScreeningSettings): boolean {
  return (
    (['enabled', 'blockOnNameHit', 'requireWalletProof'] as const).some((name) => before[name] && !after[name]) ||
    before.highRiskCountries.some((country) => !after.highRiskCountries.includes(country)) ||
    after.kycLevel > before.kycLevel
  );
}

@CommandHandler(SetScreeningSettings)
export class SetScreeningSettingsHandler implements ICommandHandler<SetScreeningSettings> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, given }: SetScreeningSettings): Promise<ScreeningSettings> {
    return this.changes.run(actor, async (change) => {
      const previous = await readScreeningSettings(change.manager, actor.issuerId);
      const settings: ScreeningSettings = {
        enabled: given.enabled ?? previous.enabled,
        blockOnNameHit: given.blockOnNameHit ?? previous.blockOnNameHit,
        highRiskCountries: [...(given.highRiskCountries ?? previous.highRiskCountries)].sort(),
        kycLevel: given.kycLevel ?? previous.kycLevel,
        requireWalletProof: given.requireWalletProof ?? previous.requireWalletProof,
      };
      if (isDeepStrictEqual(settings, previous)) return settings;

      const { enabled, blockOnNameHit, highRiskCountries, kycLevel, requireWalletProof } = settings;
      await sql(
        change.manager,
        `insert into screening_settings
           (issuer_id, enabled, block_on_name_hit, high_risk_countries, kyc_level, require_wallet_proof)
         values ($1, $2, $3, $4, $5, $6)
         on conflict (issuer_id) do update set enabled = $2, block_on_name_hit = $3, high_risk_countries = $4,
           kyc_level = $5, require_wallet_proof = $6`,
        [actor.issuerId, enabled, blockOnNameHit, highRiskCountries, kycLevel, requireWalletProof],
      );
      const action = weakens(previous, settings) ? 'screening.weakened' : 'screening.strengthened';
      change.audit(action, 'screening', { settings, previous });
      return settings;
    });
  }
}
