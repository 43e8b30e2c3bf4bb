import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { ISSUANCE_STATUSES, type IssuanceStatus, LONGEST_EMAIL, parseEmail } from '@gatehouse/domain/broker';
import { LONGEST_BASE_URL, parseBaseUrl } from '@gatehouse/domain/vendors';
import { InvalidValue } from '@gatehouse/modules';
import { ALPACA_URL, CLIENT_ID_FIELDS, type ClientIdField } from '@gatehouse/providers';
import { Field, Is, type Kind, PageQuery } from '../http';
import { SourceDto } from '../orders/bank.dto';
import { Followed, TEXT_OR_NULL, TIME_OR_NULL } from '../orders/followed.dto';

function matching(pattern: RegExp, message: string): Kind<string> {
  return {
    schema: { type: 'string', pattern: pattern.source },
    parse(value): string {
      if (typeof value === 'string' && pattern.test(value)) return value;
      throw new InvalidValue(message);
    },
  };
}

const CREDENTIAL = matching(/^[!-~]{1,512}$/, 'must be 1 to 512 printable ASCII characters, without spaces');
const BASE_URL: Kind<string> = { schema: { type: 'string', maxLength: LONGEST_BASE_URL }, parse: parseBaseUrl };
const EMAIL: Kind<string> = { schema: { type: 'string', maxLength: LONGEST_EMAIL }, parse: parseEmail };

class BrokerCredentialsDto {
  @Field(CREDENTIAL)
  keyId!: string;

  @Field(CREDENTIAL)
  secret!: string;
}

export class BrokerDto extends SourceDto {
  @Field(Is.name, {
    description: 'Your account at Alpaca that holds the shares.',
    example: '7c1f6a52-0d0e-4b57-9c55-3f8f6f1d2a10',
  })
  accountId!: string;

  @Field(Is.object(BrokerCredentialsDto), {
    description: 'For its Broker API. They are encrypted, and never shown.',
    example: { keyId: 'example-key', secret: 'example-secret' },
  })
  credentials!: BrokerCredentialsDto;

  @Field(BASE_URL, { optional: true, description: `${ALPACA_URL} by default.`, example: 'https://broker.invalid' })
  baseUrl?: string;

  @Field(Is.oneOf(CLIENT_ID_FIELDS), {
    optional: true,
    description: 'The member that names a client in calls to Alpaca; `client_id` by default.',
  })
  clientIdField?: ClientIdField;
}

export class AssetDto {
  @Field(Is.symbol, { description: "The share's symbol. One token stands for one share.", example: 'ACM' })
  underlying!: string;

  @Field(matching(/^[a-z][a-z0-9_-]{0,31}$/, "must be Alpaca's name of a network, such as base"), {
    description: "Alpaca's name for the token's network.",
    example: 'base',
  })
  network!: string;

  @Field(Is.boolean, { optional: true, description: 'Refuses new issuances. Those under way, and redemptions, go on.' })
  frozen?: boolean;
}

export class ClientParams {
  @Field(Is.ref, { example: 'alice' })
  ref!: string;
}

export class ClientDto {
  @Field(EMAIL, {
    description: 'The one that the investor gives Alpaca to link the accounts.',
    example: 'alice@example.com',
  })
  email!: string;
}

export class IssuanceParams {
  @Field(Is.text(64), { description: 'From the list of issuances. Alpaca knows it as `issuer_request_id`.' })
  id!: string;
}

export class StuckQuery extends PageQuery {
  @Field(Is.boolean, { optional: true, description: 'Only those that need a person, or only the others.' })
  stuck?: boolean;
}

export class IssuanceQuery extends StuckQuery {
  @Field(Is.oneOf(ISSUANCE_STATUSES), { optional: true })
  status?: IssuanceStatus;

  @Field(Is.text(128), { optional: true, description: "Alpaca's `tokenization_request_id`." })
  brokerRequestId?: string;
}

export class Broker {
  @ApiProperty() baseUrl!: string;
  @ApiProperty() accountId!: string;
  @ApiProperty({ enum: CLIENT_ID_FIELDS }) clientIdField!: string;
  @ApiProperty({ type: [String] }) cidrs!: string[];
  @ApiProperty(TIME_OR_NULL) previousKeyExpiresAt!: Date | null;
  @ApiProperty() createdAt!: Date;
  @ApiPropertyOptional({ description: 'For Alpaca to send as X-API-KEY. Only in the answer that made it.' })
  apiKey?: string;
}

export class BrokerAsset {
  @ApiProperty() underlying!: string;
  @ApiProperty() network!: string;
  @ApiProperty() frozen!: boolean;
}

export class BrokerClient {
  @ApiProperty() ref!: string;
  @ApiProperty({ description: 'What Alpaca knows the investor by.' }) clientId!: string;
  @ApiProperty() email!: string;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'At Alpaca. Null until it has linked the two.' }) account!:
    string | null;
  @ApiProperty(TIME_OR_NULL) linkedAt!: Date | null;
}

export class Issuance extends Followed {
  @ApiProperty({ enum: ISSUANCE_STATUSES }) status!: string;
  @ApiProperty() stuck!: boolean;
  @ApiProperty() brokerRequestId!: string;
  @ApiProperty() token!: string;
  @ApiProperty() underlying!: string;
  @ApiProperty() network!: string;
  @ApiProperty() amount!: string;
  @ApiProperty() wallet!: string;
  @ApiProperty(TEXT_OR_NULL) ref!: string | null;
  @ApiProperty({
    ...TEXT_OR_NULL,
    enum: ['completed', 'rejected'],
    description: 'What Alpaca first said of moving the shares.',
  })
  journal!: string | null;
  @ApiProperty({ description: 'Alpaca has since said the opposite.' }) contradicted!: boolean;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'Of the mint, once that is final.' }) transaction!: string | null;
}
