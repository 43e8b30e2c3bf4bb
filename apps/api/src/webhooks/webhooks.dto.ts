import { ApiProperty } from '@nestjs/swagger';
import {
  DELIVERY_STATUSES,
  type DeliveryView,
  LONGEST_OVERLAP,
  LONGEST_URL,
  parseEventFilter,
  parseUrl,
} from '@gatehouse/domain/webhooks';
import { DescriptionDto, Field, Is, type Kind, PageQuery } from '../http';

const MOST_FILTERS = 50;
const URL_KIND: Kind<string> = { parse: parseUrl, schema: { type: 'string', maxLength: LONGEST_URL } };
const FILTERS = Is.list(
  { parse: parseEventFilter, schema: { type: 'string' } },
  { min: 1, max: MOST_FILTERS, unique: true },
);
const ABOUT_URL = 'Where events are posted. It must lead to a public address.';

class WebhookOptionsDto extends DescriptionDto {
  @Field(FILTERS, {
    optional: true,
    description: 'Types, families such as `drift.*`, or `*`, which a new endpoint has by default.',
    example: ['operation.*', 'violation.*', 'drift.detected', 'kyc.expiring'],
  })
  events?: string[];

  @Field(Is.boolean, {
    optional: true,
    description: 'True by default. Nothing is sent to a disabled endpoint, and no new event is kept for it.',
    example: false,
  })
  enabled?: boolean;
}

export class CreateWebhookDto extends WebhookOptionsDto {
  @Field(URL_KIND, { description: ABOUT_URL, example: 'https://back-office.invalid/gatehouse' })
  url!: string;
}

export class ChangeWebhookDto extends WebhookOptionsDto {
  @Field(URL_KIND, { optional: true, description: ABOUT_URL })
  url?: string;
}

export class RotateSecretDto {
  @Field(Is.integer(0, LONGEST_OVERLAP), {
    optional: true,
    description: 'How long the old secret signs beside the new one: a day by default, and 0 for one that has leaked.',
    example: 3600,
  })
  overlapSeconds?: number;
}

export class ReplayDto {
  @Field(Is.time, { optional: true, description: 'Only the events from this time on.' })
  since?: number;
}

export class WebhookParams {
  @Field(Is.text(64), { description: 'The `id` of the endpoint, from the list of endpoints.' })
  id!: string;
}

export class DeliveryParams extends WebhookParams {
  @Field(Is.text(64), { description: 'The `id` of the delivery, which is its header `webhook-id`.' })
  deliveryId!: string;
}

export class DeliveriesQuery extends PageQuery {
  @Field(Is.oneOf(DELIVERY_STATUSES), { optional: true })
  status?: DeliveryView['status'];

  @Field(Is.text(100), { optional: true, description: 'Only events of this type.' })
  type?: string;
}

export class Webhook {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty() url!: string;
  @ApiProperty({ type: String, nullable: true }) description!: string | null;
  @ApiProperty({ type: [String], example: ['*'] }) events!: string[];
  @ApiProperty() enabled!: boolean;
  @ApiProperty({ type: String, nullable: true, example: null, description: 'Why the worker disabled it.' })
  disabledReason!: string | null;
  @ApiProperty() createdAt!: Date;
  @ApiProperty({ type: Date, nullable: true, example: null, description: 'When the overlap of a rotation ends.' })
  oldSecretsExpireAt!: Date | null;
}

export class WebhookWithSecret extends Webhook {
  @ApiProperty({ description: 'Verifies the signatures. It is shown only in this answer.' }) secret!: string;
}

class DeliveryAttempt {
  @ApiProperty() at!: Date;
  @ApiProperty({ type: Number, nullable: true, example: 204 }) status!: number | null;
  @ApiProperty({ type: String, nullable: true, example: null, description: 'Why there was no answer.' })
  error!: string | null;
  @ApiProperty() ms!: number;
}

export class Delivery {
  @ApiProperty({ description: 'The header `webhook-id`.' }) id!: string;
  @ApiProperty({ example: 'investor.blocked' }) type!: string;
  @ApiProperty({ enum: DELIVERY_STATUSES }) status!: string;
  @ApiProperty() createdAt!: Date;
  @ApiProperty({ type: Date, nullable: true }) nextAttemptAt!: Date | null;
  @ApiProperty({ type: [DeliveryAttempt] }) attempts!: DeliveryAttempt[];
  @ApiProperty({ type: 'object', additionalProperties: true, description: 'The body that is posted.' })
  payload!: object;
}

export class ReplayResult {
  @ApiProperty({ description: 'How many deliveries start afresh.' }) replayed!: number;
}
