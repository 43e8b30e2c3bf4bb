import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { MAX_TIERS } from '@gatehouse/chain';
import { LONGEST_NAME } from '@gatehouse/domain/common';
import { OFFERING_KINDS, OFFERING_STATUSES, type OfferingKind, shapeFaults } from '@gatehouse/domain/offerings';
import { SAMPLE_PRICE_FEED, SAMPLE_STABLECOIN, SAMPLE_TREASURY, SPARE_WALLETS } from '@gatehouse/domain/sample';
import { CrossCheck, Field, Is, PageQuery, ReasonDto, TokenParams, WalletCall, Warning } from '../http';
import { OptionalReasonDto } from '../tokens/tokens.dto';

const LONGEST_MAX_AGE = 366 * 86_400;
const PRICE = 'Of one whole token, in whole units of the payment, with up to 18 decimals.';
const MONEY = { description: 'In units of the payment.' };

export const BPS = Is.integer(0, 9999);

export class OfferingParams extends TokenParams {
  @Field(Is.text(64), { description: "The offering's `id`." })
  id!: string;
}

export class Tier {
  @Field(Is.amount, { description: 'How many are sold at this price.', example: '1000' })
  tokens!: string;

  @Field(Is.amount, { description: PRICE, example: '8' })
  price!: string;
}

@CrossCheck(shapeFaults)
export class OfferingDto {
  @Field(Is.oneOf(OFFERING_KINDS))
  kind!: OfferingKind;

  @Field(Is.text(LONGEST_NAME), { optional: true, description: 'For people; it does not go on chain.' })
  name?: string;

  @Field(Is.address, { optional: true, description: 'The ERC-20 that buyers pay in. Left out for the native coin.' })
  paymentToken?: string;

  @Field(Is.address, { description: 'The only address that money can be withdrawn to.' })
  treasury!: string;

  @Field(Is.time, { optional: true, description: 'At once by default.' })
  start?: number;

  @Field(Is.time, { description: 'The first second without purchases.' })
  end!: number;

  @Field(Is.amount, { optional: true, description: "What an investor's payments must add up to, from the first on." })
  minInvestment?: string;

  @Field(Is.amount, {
    optional: true,
    description: 'What they may add up to without accreditation. No limit by default; "0" admits only the accredited.',
  })
  nonAccreditedLimit?: string;

  @Field(Is.amount, {
    optional: true,
    description: '`capped`, `feed`: the most tokens to sell. What is redeemed can be sold again.',
  })
  cap?: string;

  @Field(Is.amount, { optional: true, description: `\`capped\`. ${PRICE}` })
  price?: string;

  @Field(Is.list(Is.object(Tier), { min: 1, max: MAX_TIERS }), {
    optional: true,
    description: '`tiered`: in the order that they are sold.',
  })
  tiers?: Tier[];

  @Field(Is.address, { optional: true, description: '`feed`: a Chainlink-style feed, in units of the payment.' })
  feed?: string;

  @Field(Is.integer(1, LONGEST_MAX_AGE), {
    optional: true,
    description: '`feed`: a report that is older than so many seconds stops purchases and redemptions.',
  })
  maxAge?: number;

  @Field(Is.amount, { optional: true, description: "`feed`: a token's price is the report times this; 1 by default." })
  multiplier?: string;

  @Field(BPS, {
    optional: true,
    description: '`feed`: buyers pay so many hundredths of a percent more, and redeemers get as much less.',
  })
  spreadBps?: number;
}

const common = { paymentToken: SAMPLE_STABLECOIN.address, treasury: SAMPLE_TREASURY, end: '2040-01-01' };

export const OFFERING_EXAMPLES = {
  capped: {
    summary: 'Capped, in the play stablecoin',
    value: { kind: 'capped', ...common, cap: '4000', price: '12.5', minInvestment: '100', nonAccreditedLimit: '2500' },
  },
  tiered: {
    summary: 'Tiered, in the native coin',
    value: {
      kind: 'tiered',
      treasury: common.treasury,
      end: common.end,
      tiers: [
        { tokens: '1000', price: '0.004' },
        { tokens: '3000', price: '0.005' },
      ],
    },
  },
  feed: {
    summary: 'Priced by the play feed, with redemption',
    value: { kind: 'feed', ...common, cap: '4000', feed: SAMPLE_PRICE_FEED, maxAge: 3600, spreadBps: 50 },
  },
};

export class WithdrawalDto extends OptionalReasonDto {
  @Field(Is.amount, { optional: true, description: 'In units of the payment; all that there is by default.' })
  amount?: string;
}

export class TreasuryDto extends ReasonDto {
  @Field(Is.address, { description: 'Naming the present treasury takes a notice back.', example: SPARE_WALLETS[4] })
  treasury!: string;
}

export class TradesQuery extends PageQuery {
  @Field(Is.ref, { optional: true, description: 'Only those of this investor.' })
  ref?: string;
}

const NULLABLE_TEXT = { type: String, nullable: true };

class TreasuryNotice {
  @ApiProperty() successor!: string;
  @ApiProperty({ description: 'It is the treasury from then on, unless the present one refuses.' }) from!: Date;
  @ApiProperty() accept!: WalletCall;
  @ApiProperty() refuse!: WalletCall;
}

export class Offering {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty(NULLABLE_TEXT) name!: string | null;
  @ApiProperty({ enum: OFFERING_KINDS }) kind!: string;
  @ApiProperty({ enum: OFFERING_STATUSES, example: 'open' }) status!: string;
  @ApiProperty({ ...NULLABLE_TEXT, description: 'Its contract, once that is deployed.' }) address!: string | null;
  @ApiProperty({ ...NULLABLE_TEXT, description: 'Null for the native coin.' }) paymentToken!: string | null;
  @ApiProperty({ ...NULLABLE_TEXT, example: 'PUSD' }) paymentSymbol!: string | null;
  @ApiProperty({ type: 'integer', example: 6 }) paymentDecimals!: number;
  @ApiProperty() treasury!: string;
  @ApiProperty({ type: TreasuryNotice, nullable: true }) treasuryNotice!: TreasuryNotice | null;
  @ApiProperty({ type: Date, nullable: true }) start!: Date | null;
  @ApiProperty() end!: Date;
  @ApiProperty(MONEY) minInvestment!: string;
  @ApiProperty({ ...NULLABLE_TEXT, ...MONEY }) nonAccreditedLimit!: string | null;
  @ApiProperty({ description: 'In tokens; of a tiered offering, the sum of its tiers.' }) cap!: string;
  @ApiPropertyOptional() price?: string;
  @ApiPropertyOptional({ type: [Tier] }) tiers?: Tier[];
  @ApiPropertyOptional() feed?: string;
  @ApiPropertyOptional({ type: 'integer' }) maxAge?: number;
  @ApiPropertyOptional() multiplier?: string;
  @ApiPropertyOptional({ type: 'integer' }) spreadBps?: number;
  @ApiProperty({ description: 'Tokens that can still be bought.' }) remaining!: string;
  @ApiProperty({ description: 'Tokens.' }) sold!: string;
  @ApiProperty({ description: 'What buyers paid.' }) raised!: string;
  @ApiProperty({ description: 'Tokens.' }) redeemed!: string;
  @ApiProperty({ description: 'What redeemers got.' }) paidOut!: string;
  @ApiProperty({ description: 'What the treasury added as liquidity.' }) deposited!: string;
  @ApiProperty({ description: 'What went to the treasury.' }) withdrawn!: string;
  @ApiProperty() createdAt!: Date;
}

export class CreatedOffering extends Offering {
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}

export class OfferingWithBalance extends Offering {
  @ApiProperty({ ...NULLABLE_TEXT, description: 'The money in its contract now; null if the chain does not say.' })
  balance!: string | null;
}

export class AcceptedWithdrawal {
  @ApiProperty({ ...NULLABLE_TEXT, description: 'Null for all that there is by then.' }) amount!: string | null;
  @ApiProperty() treasury!: string;
}

class Logged {
  @ApiProperty({ description: 'The time of its block.' }) at!: Date;
  @ApiProperty({ type: 'integer' }) block!: number;
  @ApiProperty({ type: 'integer' }) logIndex!: number;
  @ApiProperty() transactionHash!: string;
  @ApiProperty({ description: "Its block has the network's confirmations." }) confirmed!: boolean;
}

class Trade extends Logged {
  @ApiProperty({ ...NULLABLE_TEXT, description: 'Whose the wallet was then.' }) ref!: string | null;
  @ApiProperty({ example: '20' }) tokens!: string;
}

export class OfferingPurchase extends Trade {
  @ApiProperty() buyer!: string;
  @ApiProperty() payer!: string;
  @ApiProperty({ example: '250' }) cost!: string;
}

export class OfferingRedemption extends Trade {
  @ApiProperty() holder!: string;
  @ApiProperty({ example: '250' }) proceeds!: string;
}

export class TreasuryMovement extends Logged {
  @ApiProperty({ example: '250' }) amount!: string;
  @ApiProperty() treasury!: string;
}
