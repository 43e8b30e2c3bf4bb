import { ApiProperty } from '@nestjs/swagger';
import { LIST_OWNERS, SCREENING_OUTCOMES } from '@gatehouse/domain/lists';
import { SAMPLE_WALLETS } from '@gatehouse/domain/sample';
import { OPINION_STATUSES, RISK_LEVELS } from '@gatehouse/domain/wallet-screening';
import { InvalidValue } from '@gatehouse/modules';
import { type Chain, CHAINS, vendorsOf } from '@gatehouse/providers';
import { Field, Is, type Kind } from '../http';
import { ConsultedList } from '../lists/names.dto';
import { VendorFault } from '../vendors/vendors.dto';

const MOST_ADDRESSES = 100;
const HASH_PATTERN = /^0x[0-9a-fA-F]{64}$/;

export const HASH: Kind<string> = {
  schema: { type: 'string', pattern: HASH_PATTERN.source },
  parse(value): string {
    if (typeof value === 'string' && HASH_PATTERN.test(value)) return value.toLowerCase();
    throw new InvalidValue('must be a transaction hash: 0x and 64 hexadecimal digits');
  },
};

class FreshDto {
  @Field(Is.boolean, { optional: true, description: 'Ask the vendors even where their answers are cached.' })
  fresh?: boolean;
}

export class ScreenWalletsDto extends FreshDto {
  @Field(Is.list(Is.address, { min: 1, max: MOST_ADDRESSES }), { example: [SAMPLE_WALLETS.alice, SAMPLE_WALLETS.bob] })
  addresses!: string[];
}

export class ScreenTransactionDto extends FreshDto {
  @Field(HASH, { example: `0x${'5e'.repeat(32)}` })
  hash!: string;

  @Field(Is.oneOf(CHAINS), { description: 'The public chain that the vendors look on.', example: 'ethereum' })
  chain!: Chain;

  @Field(Is.oneOf(['received', 'sent']), {
    description: 'The source of what you `received` is judged, or the destination of what you `sent`.',
    example: 'received',
  })
  direction!: 'received' | 'sent';

  @Field(Is.address, { example: SAMPLE_WALLETS.alice })
  from!: string;

  @Field(Is.address, { example: SAMPLE_WALLETS.bob })
  to!: string;

  @Field(Is.symbol, { description: 'The symbol of what was moved.', example: 'USDC' })
  asset!: string;

  @Field(Is.amount, { example: '1000' })
  amount!: string;

  @Field(Is.time, { optional: true, description: 'When it was mined; now by default.' })
  at?: number;

  @Field(Is.ref, {
    optional: true,
    description: "The customer that vendors file it under; by default the other party's address. They keep it.",
  })
  account?: string;
}

const SCORE = { type: Number, nullable: true, minimum: 0, maximum: 100 };

export class VendorOpinion {
  @ApiProperty({ enum: vendorsOf('wallets') }) name!: string;
  @ApiProperty({ enum: OPINION_STATUSES, description: '`unseen`: it finds no history on chain.' }) status!: string;
  @ApiProperty({ example: 40 }) weight!: number;
  @ApiProperty(SCORE) score!: number | null;
  @ApiProperty({ description: 'The wallet itself is sanctioned, by its last answer.' }) sanctioned!: boolean;
  @ApiProperty({ type: String, nullable: true, description: 'The verdict in its own words.' }) native!: string | null;
  @ApiProperty({ type: [String] }) categories!: string[];
  @ApiProperty() cached!: boolean;
  @ApiProperty({ type: String, format: 'date-time', nullable: true }) checkedAt!: Date | null;
  @ApiProperty({ type: VendorFault, nullable: true }) error!: VendorFault | null;
}

export class WalletListing {
  @ApiProperty({ example: 'ofac-sdn' }) list!: string;
  @ApiProperty({ enum: LIST_OWNERS }) owner!: string;
  @ApiProperty({ type: 'integer' }) version!: number;
  @ApiProperty({ description: 'Of the entry.' }) id!: string;
  @ApiProperty({ type: String, nullable: true }) name!: string | null;
  @ApiProperty({ type: [String] }) topics!: string[];
  @ApiProperty({ type: [String] }) programs!: string[];
  @ApiProperty({ description: 'Changes when the entry does.' }) fingerprint!: string;
}

class RiskVerdict {
  @ApiProperty({ enum: SCREENING_OUTCOMES, description: '`hit`: listed, or a score above 50.' }) outcome!: string;
  @ApiProperty(SCORE) score!: number | null;
  @ApiProperty({ enum: RISK_LEVELS }) level!: string;
  @ApiProperty({ description: 'On a list, or sanctioned according to a vendor.' }) listed!: boolean;
  @ApiProperty({ description: 'A vendor gave no answer.' }) degraded!: boolean;
  @ApiProperty({ type: [VendorOpinion] }) providers!: VendorOpinion[];
  @ApiProperty({ type: [WalletListing] }) hits!: WalletListing[];
  @ApiProperty({ type: [ConsultedList] }) lists!: ConsultedList[];
  @ApiProperty({ type: [String], description: 'Why a source could not answer.' }) problems!: string[];
}

export class WalletRisk extends RiskVerdict {
  @ApiProperty() address!: string;
}

export class TransactionRisk extends RiskVerdict {
  @ApiProperty() hash!: string;
}
