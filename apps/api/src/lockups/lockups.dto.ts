import { ApiProperty } from '@nestjs/swagger';
import { DAY, LONGEST_SPAN } from '@gatehouse/modules';
import { HolderParams } from '../holders/holders.dto';
import { Field, Is, Warning } from '../http';
import { OptionalReasonDto, PENDING } from '../tokens/tokens.dto';

export class LockupParams extends HolderParams {
  @Field(Is.text(64), { description: 'The `id` of the lockup, from the list.' })
  id!: string;
}

export class LockupDto extends OptionalReasonDto {
  @Field(Is.amount, { description: 'Above zero. It may exceed the holding.', example: '400' })
  amount!: string;

  @Field(Is.time, { example: '2030-01-01' })
  start!: number;

  @Field(Is.integer(1, LONGEST_SPAN), { description: 'Seconds until all is released.', example: 360 * DAY })
  duration!: number;

  @Field(Is.integer(1, LONGEST_SPAN), {
    optional: true,
    description: 'Seconds between releases; the duration by default.',
    example: 30 * DAY,
  })
  step?: number;

  @Field(Is.integer(0, LONGEST_SPAN), {
    optional: true,
    description: 'Seconds before the first release, at most the duration; 0 by default.',
    example: 90 * DAY,
  })
  cliff?: number;
}

export class LockupId {
  @ApiProperty({ example: '1' }) id!: string;
}

export class Lockup extends LockupId {
  @ApiProperty({ example: '400' }) amount!: string;
  @ApiProperty() start!: Date;
  @ApiProperty({ type: 'integer' }) duration!: number;
  @ApiProperty({ type: 'integer' }) step!: number;
  @ApiProperty({ type: 'integer' }) cliff!: number;
  @ApiProperty({ example: '0' }) vested!: string;
  @ApiProperty({ description: 'What burns and forced transfers took off it.', example: '0' }) struck!: string;
  @ApiProperty({ description: 'What it locks now.', example: '400' }) locked!: string;
  @ApiProperty(PENDING) pending!: boolean;
}

export class AcceptedLockup extends Lockup {
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}
