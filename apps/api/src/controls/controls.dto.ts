import { ApiProperty } from '@nestjs/swagger';
import { SAMPLE_WALLETS } from '@gatehouse/domain/sample';
import { Field, Is, ReasonDto, TokenParams } from '../http';
import { PENDING, REF_OR_NOBODY } from '../tokens/tokens.dto';

export class FreezeParams extends TokenParams {
  @Field(Is.address, { example: SAMPLE_WALLETS.dave })
  wallet!: string;
}

export class FreezeDto extends ReasonDto {
  @Field(Is.amount, {
    description: 'The whole frozen amount. It may exceed the balance; "0" lifts it.',
    example: '200',
  })
  amount!: string;
}

export class Pause {
  @ApiProperty() paused!: boolean;
}

export class Freeze {
  @ApiProperty() wallet!: string;
  @ApiProperty(REF_OR_NOBODY) ref!: string | null;
  @ApiProperty({ example: '200' }) amount!: string;
  @ApiProperty({ example: '1000' }) balance!: string;
  @ApiProperty(PENDING) pending!: boolean;
}
