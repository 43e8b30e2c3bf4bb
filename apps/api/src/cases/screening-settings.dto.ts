import { MAX_KYC_LEVEL } from '@gatehouse/domain/investors';
import { Field, Is } from '../http';

export class ScreeningSettingsDto {
  @Field(Is.boolean, {
    optional: true,
    description: "Whether the administrator's lists rescreen your investors; true at first. Your own lists always do.",
  })
  enabled?: boolean;

  @Field(Is.boolean, {
    optional: true,
    description: 'Whether a possible sanctions match blocks an investor before it is reviewed; false at first.',
  })
  blockOnNameHit?: boolean;

  @Field(Is.list(Is.country, { max: 300, unique: true }), {
    optional: true,
    description: 'An applicant or beneficial owner from one of them gets enhanced due diligence. None at first.',
    example: ['IR', 'KP', 'MM'],
  })
  highRiskCountries?: string[];

  @Field(Is.integer(1, MAX_KYC_LEVEL), { optional: true, description: 'What an admitted applicant gets; 1 at first.' })
  kycLevel?: number;

  @Field(Is.boolean, {
    optional: true,
    description: 'Whether an applicant must prove every wallet by signature; false at first.',
  })
  requireWalletProof?: boolean;
}
