import { ApiProperty } from '@nestjs/swagger';
import {
  DEFAULT_WEIGHTS,
  type IdentityVendorName,
  LONGEST_BASE_URL,
  MAX_WEIGHT,
  parseBaseUrl,
  RECEIPTS,
  VENDOR_STATUSES,
} from '@gatehouse/domain/vendors';
import { InvalidValue } from '@gatehouse/modules';
import {
  ADAPTERS,
  VENDOR_ERROR_CODES,
  VENDOR_KINDS,
  VENDOR_NAMES,
  type VendorName,
  vendorsOf,
} from '@gatehouse/providers';
import { Field, Is, type Kind } from '../http';

/** Its members depend on the vendor, whose adapter checks them. */
const BY_VENDOR: Kind<object> = {
  schema: { type: 'object', additionalProperties: true },
  parse(value): object {
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value;
    throw new InvalidValue('must be a JSON object');
  },
};

export const ISSUER_ID: Kind<string> = {
  schema: { type: 'string', format: 'uuid' },
  parse(value): string {
    if (typeof value === 'string' && /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(value)) return value;
    throw new InvalidValue("must be an issuer's id, as in the webhookPath");
  },
};

function membersOf(schema: { shape: Record<string, { safeParse(value: unknown): { success: boolean } }> }): string {
  return Object.entries(schema.shape)
    .map(([name, member]) => `\`${name}${member.safeParse(undefined).success ? '?' : ''}\``)
    .join(', ');
}

export const ACCOUNTS_TABLE = [
  '| Vendor | `credentials` | `options` | `baseUrl` by default |\n|---|---|---|---|',
  ...Object.entries(ADAPTERS).map(
    ([name, { credentials, options, defaultUrl }]) =>
      `| \`${name}\` | ${membersOf(credentials)} | ${membersOf(options)} | \`${defaultUrl}\` |`,
  ),
].join('\n');

const WEIGHTS = Object.entries(DEFAULT_WEIGHTS).map(([name, weight]) => `${name} ${weight}`);

export class VendorParams {
  @Field(Is.oneOf(VENDOR_NAMES), { example: 'trm' })
  vendor!: VendorName;
}

export class VendorWebhookParams {
  @Field(ISSUER_ID)
  issuerId!: string;

  @Field(Is.oneOf(vendorsOf('identity')))
  vendor!: IdentityVendorName;
}

export class ChangeVendorDto {
  @Field(Is.boolean, {
    optional: true,
    description: 'True by default. A disabled vendor is not asked.',
    example: false,
  })
  enabled?: boolean;

  @Field(Is.integer(1, MAX_WEIGHT), {
    optional: true,
    description: `A wallet vendor's weight in the score. By default: ${WEIGHTS.join(', ')}.`,
    example: 35,
  })
  weight?: number;
}

export class PutVendorDto extends ChangeVendorDto {
  @Field(BY_VENDOR, {
    optional: true,
    description: 'Encrypted, and never shown again.',
    example: { apiKey: 'your-key' },
  })
  credentials?: object;

  @Field(BY_VENDOR, { optional: true })
  options?: object;

  @Field(
    { parse: parseBaseUrl, schema: { type: 'string', maxLength: LONGEST_BASE_URL } },
    { optional: true, description: 'For another region, or a server of your own.', example: 'https://trm.invalid' },
  )
  baseUrl?: string;
}

export class VendorFault {
  @ApiProperty({ enum: VENDOR_ERROR_CODES }) code!: string;
  @ApiProperty({ example: 'TRM did not answer within 10000 ms.' }) message!: string;
}

const TIME_OR_NULL = { type: String, format: 'date-time', nullable: true };

export class VendorStatus {
  @ApiProperty({ enum: VENDOR_NAMES }) vendor!: string;
  @ApiProperty({ enum: VENDOR_KINDS }) kind!: string;
  @ApiProperty() enabled!: boolean;
  @ApiProperty() baseUrl!: string;
  @ApiProperty({ type: 'object', additionalProperties: true }) options!: object;
  @ApiProperty({ type: Number, nullable: true }) weight!: number | null;
  @ApiProperty({ type: String, format: 'date-time' }) configuredAt!: Date;
  @ApiProperty({ enum: VENDOR_STATUSES, description: 'From the last call, whichever process made it.' })
  status!: string;
  @ApiProperty(TIME_OR_NULL) lastSuccessAt!: Date | null;
  @ApiProperty(TIME_OR_NULL) lastFailureAt!: Date | null;
  @ApiProperty({ type: VendorFault, nullable: true }) lastError!: VendorFault | null;
  @ApiProperty() failuresInARow!: number;
  @ApiProperty({ ...TIME_OR_NULL, description: 'Set while a circuit breaker is open.' }) circuitOpenUntil!: Date | null;
  @ApiProperty({ type: String, nullable: true, description: "Where an identity vendor's webhooks go, on this API." })
  webhookPath!: string | null;
}

export class VendorWebhookReceipt {
  @ApiProperty({ enum: RECEIPTS, description: '`ignored`: genuine, and about no verification.' }) status!: string;
}
