import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import type { AskedMoment } from '@gatehouse/domain/history';
import { CrossCheck, Field, Is, PageQuery } from '../http';

const At = Field(Is.time, {
  optional: true,
  description: 'As of the end of this second, in the past; a bare date is 00:00 UTC.',
});

const Block = Field(Is.integer(0, Number.MAX_SAFE_INTEGER), {
  optional: true,
  description: 'As of the end of this block, instead of `at`.',
});

const OneMoment = CrossCheck(({ at, block }: AskedMoment) =>
  at !== undefined && block !== undefined ? [{ path: 'block', message: 'must be left out when at is given' }] : [],
);

@OneMoment
export class MomentQuery {
  @At at?: number;
  @Block block?: number;
}

@OneMoment
export class MomentPageQuery extends PageQuery {
  @At at?: number;
  @Block block?: number;
}

export class NetworkMomentQuery extends MomentQuery {
  @Field(Is.text(64), { optional: true, description: 'Whose `block` it is, where there are several.' })
  network?: string;
}

class Moment {
  @ApiProperty({ description: 'With a block, its time.' }) at!: Date;
  @ApiProperty({ type: 'integer', nullable: true }) block!: number | null;
}

export const AsOfProperty = ApiPropertyOptional({ type: Moment, description: 'Only with `at` or `block`.' });
