import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { isEmail } from 'class-validator';
import {
  APPLICATION_STATUSES,
  type ApplicationStatus,
  IDENTITY_STATUSES,
  type IdentityRecord,
  MAX_BENEFICIAL_OWNERS,
  NEEDS,
  REASON_CODES,
  RECORDED_STATUSES,
  TIERS,
} from '@gatehouse/domain/applications';
import { type FieldFault, LONGEST_NAME, parseText } from '@gatehouse/domain/common';
import { INVESTOR_TYPES, type InvestorType, MAX_KYC_LEVEL, MAX_WALLETS } from '@gatehouse/domain/investors';
import { InvalidValue } from '@gatehouse/modules';
import { CrossCheck, Field, Is, type Kind, PageQuery } from '../http';

const NAME = Is.text(LONGEST_NAME);
const OPTIONAL = { optional: true };
const TEXT_OR_NULL = { type: String, nullable: true };
const LONGEST_SIGNATURE_BYTES = 8192;
const EXAMPLE_WALLET = '0x52908400098527886E0F7030069857D2E4169EE7';

const BIRTH_DATE: Kind<string> = {
  schema: { type: 'string', format: 'date' },
  parse(value): string {
    const date = typeof value === 'string' && /^\d{4}-\d\d-\d\d$/.test(value) ? new Date(value) : undefined;
    if (!date?.toJSON()?.startsWith(value as string)) throw new InvalidValue('must be a date such as 1975-04-21');
    if (date.getUTCFullYear() < 1900 || date.getTime() > Date.now()) {
      throw new InvalidValue('must be between 1900 and today');
    }
    return value as string;
  },
};

const EMAIL: Kind<string> = {
  schema: { type: 'string', format: 'email' },
  parse(value): string {
    const email = parseText(value, 254);
    if (!isEmail(email)) throw new InvalidValue('must be an email address');
    return email;
  },
};

const SIGNATURE: Kind<string> = {
  schema: { type: 'string', pattern: '^0x([0-9a-fA-F]{2})*$' },
  parse(value): string {
    const signature = parseText(value, 2 + 2 * LONGEST_SIGNATURE_BYTES);
    if (!/^0x([0-9a-fA-F]{2})*$/.test(signature)) throw new InvalidValue('must be bytes in hexadecimal, after 0x');
    return signature;
  },
};

export class ApplicationParams {
  @Field(Is.text(64), { description: "The application's `id`." }) id!: string;
}

export class AppliedWalletParams extends ApplicationParams {
  @Field(Is.address, { description: 'One of its wallets.', example: EXAMPLE_WALLET }) address!: string;
}

export class ApplicationsQuery extends PageQuery {
  @Field(Is.oneOf(APPLICATION_STATUSES), OPTIONAL) status?: ApplicationStatus;
  @Field(Is.ref, OPTIONAL) ref?: string;
}

export class IdentityRecordDto {
  @Field(Is.oneOf(RECORDED_STATUSES), { example: 'verified' }) status!: IdentityRecord['status'];
  @Field(Is.reason, { description: 'How you verified it.', example: 'Passport, seen in person' }) method!: string;
}

export class PersonDto {
  @Field(NAME, { example: 'Kwame Osei' }) name!: string;
  @Field(Is.country, { example: 'NL' }) country!: string;
  @Field(BIRTH_DATE, { ...OPTIONAL, example: '1975-04-21' }) birthDate?: string;
  @Field(Is.boolean, { ...OPTIONAL, description: 'Known to be politically exposed.' }) pep?: boolean;
  @Field(Is.boolean, { ...OPTIONAL, description: 'Known to have adverse media.' }) adverseMedia?: boolean;
}

class ApplicantDto extends PersonDto {
  @Field(Is.ref, { example: 'kwame' }) ref!: string;
  @Field(Is.oneOf(INVESTOR_TYPES), { ...OPTIONAL, description: '`person` by default.' }) type?: InvestorType;

  @Field(Is.list(Is.address, { min: 1, max: MAX_WALLETS, unique: true }), { example: [EXAMPLE_WALLET] })
  wallets!: string[];

  @Field(NAME, { ...OPTIONAL, description: 'For the identity vendor, with `lastName`.' }) firstName?: string;
  @Field(NAME, OPTIONAL) lastName?: string;
  @Field(EMAIL, { ...OPTIONAL, description: 'For the identity vendor.' }) email?: string;
  @Field(Is.boolean, OPTIONAL) accredited?: boolean;

  @Field(Is.integer(1, MAX_KYC_LEVEL), { ...OPTIONAL, description: 'What admission gives, in place of the setting.' })
  kycLevel?: number;

  @Field(Is.boolean, { ...OPTIONAL, description: 'True asks for proofs even where the setting does not.' })
  requireWalletProof?: boolean;

  @Field(Is.list(Is.object(PersonDto), { max: MAX_BENEFICIAL_OWNERS }), {
    ...OPTIONAL,
    description: 'Of an organization, which needs at least one. Where nobody owns it, name who controls it.',
  })
  beneficialOwners?: PersonDto[];
}

function faultsOfType(dto: ApplicationDto): FieldFault[] {
  const { type = 'person', beneficialOwners: owners = [], firstName, lastName } = dto;
  const faults: FieldFault[] = [];
  if (type === 'organization') {
    if (Array.isArray(owners) && owners.length === 0) {
      faults.push({ path: 'beneficialOwners', message: 'must name at least one person for an organization' });
    }
    for (const path of ['birthDate', 'firstName', 'lastName'] as const) {
      if (dto[path] !== undefined) faults.push({ path, message: 'is only for a person' });
    }
  } else if (type === 'person') {
    if (owners.length > 0) faults.push({ path: 'beneficialOwners', message: 'is only for an organization' });
    if ((firstName === undefined) !== (lastName === undefined)) {
      faults.push({ path: 'firstName', message: 'and lastName go together' });
    }
  }
  return faults;
}

@CrossCheck(faultsOfType)
export class ApplicationDto extends ApplicantDto {
  @Field(Is.object(IdentityRecordDto), { ...OPTIONAL, description: "Your own verification, in place of a vendor's." })
  identity?: IdentityRecordDto;
}

export const APPLICATION_EXAMPLES = {
  person: {
    summary: 'A person who has yet to be verified, and to prove the wallet',
    value: { ref: 'kwame', name: 'Kwame Osei', country: 'NL', wallets: [EXAMPLE_WALLET], requireWalletProof: true },
  },
  organization: {
    summary: 'An organization that you have verified',
    value: {
      ref: 'harbour',
      type: 'organization',
      name: 'Harbour Holdings BV',
      country: 'NL',
      wallets: ['0x8617E340B3D01FA5F11F306F4090FD50E238070D'],
      beneficialOwners: [{ name: 'Ines Duarte', country: 'PT', birthDate: '1968-11-03' }],
      identity: { status: 'verified', method: "Company register and the owner's passport" },
    },
  },
};

export class WalletProofDto {
  @Field(SIGNATURE, { description: "Of the challenge's `message`, as `personal_sign` makes it.", example: '0x' })
  signature!: string;

  @Field(Is.text(64), { ...OPTIONAL, description: 'Where a contract wallet is, if there are several networks.' })
  network?: string;
}

export class WalletChallenge {
  @ApiProperty({ description: 'The text to sign.' }) message!: string;
  @ApiProperty() expiresAt!: Date;
}

class ApplicantIdentity {
  @ApiProperty({ enum: IDENTITY_STATUSES }) status!: string;
  @ApiProperty({ enum: ['issuer', 'sumsub', 'onfido'], nullable: true }) provider!: string | null;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'Where the applicant shows their documents.' }) url!: string | null;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'Why the vendor could not be asked.' }) problem!: string | null;
  @ApiPropertyOptional({ description: "The vendor's verdict, and your own record." }) details?: object;
}

class ApplicationRefusal {
  @ApiProperty({ example: 'declined' }) code!: string;
  @ApiProperty({ description: 'Fit to be shown to the applicant.' }) message!: string;
}

class TierReason {
  @ApiProperty({ enum: REASON_CODES }) code!: string;
  @ApiProperty({ enum: TIERS }) tier!: string;
  @ApiProperty() message!: string;
  @ApiPropertyOptional({ description: '0 is the applicant, and 1 its first beneficial owner.' }) party?: number;
  @ApiPropertyOptional() score?: number;
}

export class Application extends ApplicantDto {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty({ enum: APPLICATION_STATUSES }) status!: ApplicationStatus;
  @ApiProperty({ enum: NEEDS, isArray: true }) waitingFor!: string[];
  @ApiProperty({ type: ApplicationRefusal, nullable: true }) refusal!: ApplicationRefusal | null;
  @ApiProperty() identity!: ApplicantIdentity;
  @ApiProperty() provenWallets!: string[];
  @ApiProperty() createdAt!: Date;
  @ApiProperty() updatedAt!: Date;
  @ApiProperty({ type: Date, nullable: true }) admittedAt!: Date | null;
  @ApiProperty({ type: Date, nullable: true, description: 'When its KYC ends.' }) reviewDueAt!: Date | null;
  @ApiPropertyOptional({
    enum: TIERS,
    nullable: true,
    description: 'It and all below are not shown to `kyc-provider`.',
  })
  tier?: string | null;
  @ApiPropertyOptional({ type: [TierReason], description: 'Worst first.' }) reasons?: TierReason[];
  @ApiPropertyOptional({ type: Date, nullable: true }) screenedAt?: Date | null;
  @ApiPropertyOptional({ type: [Object], description: 'The list versions of that screening.' }) lists?: object[];
  @ApiPropertyOptional({ ...TEXT_OR_NULL, description: 'Its latest case.' }) caseId?: string | null;
}
