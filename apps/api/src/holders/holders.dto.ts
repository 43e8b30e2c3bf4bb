import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { Field, Is, TokenParams, Warning } from '../http';
import { REF_OR_NOBODY } from '../tokens/tokens.dto';

export class HolderParams extends TokenParams {
  @Field(Is.ref, { example: 'dave' })
  ref!: string;
}

export class HolderTermsDto {
  @Field(Is.time, { optional: true, nullable: true, description: 'Null for no limit.', example: '2030-01-01' })
  canSendAfter?: number | null;

  @Field(Is.time, { optional: true, nullable: true, description: 'Null for no limit.' })
  canReceiveAfter?: number | null;

  @Field(Is.boolean, { optional: true, description: 'Whether the token’s offerings sell to them. True by default.' })
  canBuyFromOffering?: boolean;
}

export class Holder {
  @ApiProperty({ ...REF_OR_NOBODY, example: 'alice' }) ref!: string | null;
  @ApiPropertyOptional({ description: 'Only for a wallet of nobody.' }) wallet?: string;
  @ApiProperty({ description: "The sum over the investor's wallets.", example: '9750' }) balance!: string;
}

class HolderWallet {
  @ApiProperty() address!: string;
  @ApiProperty({ example: '1000' }) balance!: string;
  @ApiProperty({ example: '0' }) frozen!: string;
  @ApiProperty({ description: 'A recovery has replaced it.', example: false }) lost!: boolean;
}

class Lot {
  @ApiProperty() release!: Date;
  @ApiProperty({ example: '1000' }) amount!: string;
}

export class HolderDetail {
  @ApiProperty({ example: 'dave' }) ref!: string;
  @ApiProperty({ example: '1000' }) balance!: string;
  @ApiProperty({ description: 'The sum over the wallets; it may exceed the balance.', example: '0' }) frozen!: string;
  @ApiProperty({ description: 'What the lockups still lock; it may exceed the balance.', example: '0' })
  locked!: string;
  @ApiProperty({ type: Date, nullable: true }) canSendAfter!: Date | null;
  @ApiProperty({ type: Date, nullable: true }) canReceiveAfter!: Date | null;
  @ApiProperty() canBuyFromOffering!: boolean;
  @ApiProperty({ type: [HolderWallet] }) wallets!: HolderWallet[];
  @ApiProperty({ type: [Lot], description: 'Mints that a `holding-period` rule has not released yet.' }) lots!: Lot[];
}

export class ChangedHolder extends HolderDetail {
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}
