import { ApiProperty } from '@nestjs/swagger';
import { SAMPLE_TOKEN, SAMPLE_WALLETS, SPARE_WALLETS } from '@gatehouse/domain/sample';
import { BLOCK_CAUSES } from '@gatehouse/domain/wallets';
import { Field, Is, ReasonDto } from '../http';

export class OwnerParams {
  @Field(Is.ref, { example: 'dave' }) ref!: string;
}

export class WalletParams {
  @Field(Is.address, { example: SAMPLE_WALLETS.dave }) address!: string;
}

export class LinkParams extends OwnerParams {
  @Field(Is.address, { example: SPARE_WALLETS[3] }) address!: string;
}

/** A recovery cannot be undone, so its example takes the wallet that no other example moves tokens of. */
export class RecoveryParams {
  @Field(Is.ref, { example: 'carol' }) ref!: string;
}

export class RecoveryDto extends ReasonDto {
  @Field(Is.address, { description: 'A wallet of the investor.', example: SAMPLE_WALLETS.carol })
  lost!: string;

  @Field(Is.address, { description: "A new wallet, or another of the investor's.", example: SPARE_WALLETS[4] })
  replacement!: string;
}

export class WalletBalance {
  @ApiProperty({ example: SAMPLE_TOKEN.symbol }) token!: string;
  @ApiProperty({ example: '1000' }) balance!: string;
}

export class WalletOwner {
  @ApiProperty({ example: SAMPLE_WALLETS.dave }) address!: string;
  @ApiProperty({ type: String, nullable: true, description: 'Null for a wallet of nobody.', example: 'dave' })
  ref!: string | null;
}

export class Wallet extends WalletOwner {
  @ApiProperty() blocked!: boolean;
  @ApiProperty({ enum: BLOCK_CAUSES, isArray: true }) blockedBy!: string[];
  @ApiProperty({ description: 'As last indexed. True without `blocked` means a block made by hand on chain.' })
  blockedOnChain!: boolean;
  @ApiProperty({ type: String, nullable: true, description: 'Set on a lost wallet.', example: null })
  replacedBy!: string | null;
  @ApiProperty({ example: false }) unlinking!: boolean;
  @ApiProperty({ type: [WalletBalance] }) balances!: WalletBalance[];
}
