import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { InvalidValue } from '@gatehouse/modules';
import { Field, Is, type Kind } from '../http';

function hexText(pattern: RegExp, what: string): Kind<string> {
  return {
    schema: { type: 'string', pattern: pattern.source },
    parse(value): string {
      if (typeof value === 'string' && pattern.test(value)) return value.toLowerCase();
      throw new InvalidValue(`must be ${what}`);
    },
  };
}

const ANY_OBJECT = { type: 'object', additionalProperties: true } as const;

export class ModuleParams {
  @Field(Is.name, { description: 'From the list of third-party modules.' })
  name!: string;
}

export class RegisterModuleDto {
  @Field(hexText(/^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$/, "an issuer's id"), {
    description: 'From `GET /v1/issuers`.',
    example: '00000000-0000-4000-8000-000000000000',
  })
  issuerId!: string;
}

export class VerifyModuleDto {
  @Field(hexText(/^0x[0-9a-fA-F]{64}$/, 'a hash: 0x and 64 hexadecimal digits'), {
    optional: true,
    description: 'The hash of the code that you reviewed. The request is refused if the installed code has another.',
  })
  codeHash?: string;
}

class ModuleSummary {
  @ApiProperty({ example: 'max-holders' }) name!: string;
  @ApiProperty({ enum: ['kyc', 'regulatory'], description: 'A condition on one wallet, or a rule on a move.' })
  kind!: string;
  @ApiProperty() description!: string;
}

export class CatalogueModuleEntry extends ModuleSummary {
  @ApiProperty({ ...ANY_OBJECT, description: 'The JSON Schema of its `params`.' }) paramsSchema!: object;
  @ApiProperty({ ...ANY_OBJECT, description: 'Valid `params`.', example: { max: 2000 } }) example!: object;
  @ApiProperty({ enum: ['built-in', 'verified', 'unverified'] }) status!: string;
  @ApiPropertyOptional({ type: [String], description: 'The operations that a rule judges by default.' }) on?: string[];
  @ApiPropertyOptional({ type: [String], description: "Those that a rule's `on` may name." }) operations?: string[];
  @ApiPropertyOptional({ type: String, nullable: true, description: 'Whom `exempt` is about.' })
  subject?: string | null;
}

export class ThirdPartyModule extends ModuleSummary {
  @ApiProperty({ description: "keccak-256 of its contract's creation code." }) codeHash!: string;
  @ApiProperty({ description: 'This code is open to every issuer.' }) verified!: boolean;
  @ApiProperty({ type: [String], description: 'The issuers that it is registered for.' }) issuers!: string[];
}

export class PolicyTemplate {
  @ApiProperty({ description: 'A stable identifier.' }) name!: string;
  @ApiProperty() title!: string;
  @ApiProperty() description!: string;
  @ApiProperty({ type: [String] }) covers!: string[];
  @ApiProperty({ type: [String] }) leavesOut!: string[];
  @ApiProperty() notice!: string;
  @ApiProperty({ ...ANY_OBJECT, description: 'A body for `POST /v1/tokens/{symbol}/policies`.' }) policy!: object;
}
