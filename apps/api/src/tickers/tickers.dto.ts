import { ApiProperty } from '@nestjs/swagger';
import { RESERVATION_STATUSES, type ReservationView } from '@gatehouse/domain/tickers';
import { Field, Is, PageQuery } from '../http';
import { OptionalReasonDto } from '../tokens/tokens.dto';

export class TickerDto {
  @Field(Is.symbol, { description: 'Upper and lower case are the same ticker.', example: 'ACME-2030' })
  symbol!: string;
}

export class TickerTransferDto extends OptionalReasonDto {
  @Field(Is.text(36), {
    description: 'The receiving issuer finds its id in `GET /v1/me`.',
    example: '7f1f6c0e-5b0a-4c57-9d5e-2f6f0d3b8a11',
  })
  issuerId!: string;
}

export class ReservationsQuery extends PageQuery {
  @Field(Is.oneOf(RESERVATION_STATUSES), { optional: true })
  status?: ReservationView['status'];
}

export class ReleasedTicker {
  @ApiProperty({ example: 'ACME-2030' }) symbol!: string;
}

export class TickerReservation extends ReleasedTicker {
  @ApiProperty({ format: 'uuid' }) issuerId!: string;
  @ApiProperty({ enum: RESERVATION_STATUSES, description: '`used`: its token was created.' }) status!: string;
  @ApiProperty() reservedAt!: Date;
  @ApiProperty({ type: Date, nullable: true, description: 'Null once it is used.' }) expiresAt!: Date | null;
}
