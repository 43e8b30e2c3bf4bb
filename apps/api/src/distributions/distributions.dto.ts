import { ApiProperty } from '@nestjs/swagger';
import type { FieldFault } from '@gatehouse/domain/common';
import {
  DEFAULT_CLAIM_DAYS,
  DISTRIBUTION_STATUSES,
  PAYOUTS,
  SHARE_STATUSES,
  type ShareStatus,
} from '@gatehouse/domain/distributions';
import { SAMPLE_STABLECOIN, SAMPLE_TREASURY, SAMPLE_WALLETS } from '@gatehouse/domain/sample';
import { DECIMAL_PATTERN, parsePercent } from '@gatehouse/modules';
import { CrossCheck, Field, Is, type Kind, PageQuery, TokenParams, WalletCall } from '../http';
import { REF_OR_NOBODY } from '../tokens/tokens.dto';
import { PaidFlow, TEXT_OR_NULL } from './paid-in.dto';

const MOST_ADJUSTMENTS = 10_000;

const PERCENT: Kind = {
  schema: { type: 'string', pattern: DECIMAL_PATTERN.source },
  parse(value, source): string {
    parsePercent(value);
    return Is.amount.parse(value, source);
  },
};

function exactlyOne<Dto>(...members: (keyof Dto & string)[]): (dto: Dto) => FieldFault[] {
  return (dto) =>
    members.filter((member) => dto[member] !== undefined).length === 1
      ? []
      : [{ path: '', message: `must have either ${members.join(' or ')}` }];
}

@CrossCheck(exactlyOne<Exclusion>('ref', 'wallet'))
class Exclusion {
  @Field(Is.ref, { optional: true, description: "Leaves out all of this investor's wallets." }) ref?: string;
  @Field(Is.address, { optional: true }) wallet?: string;
}

@CrossCheck(exactlyOne<Withholding>('ref', 'country'))
class Withholding {
  @Field(Is.ref, { optional: true }) ref?: string;
  @Field(Is.country, { optional: true, description: "The investor's at the record date." }) country?: string;
  @Field(PERCENT, { example: '26.375' }) percent!: string;
}

/** Two rates for one investor or country leave it open which is meant. */
function repeatedRates({ withholding }: CreateDistributionDto): FieldFault[] {
  const firsts = new Map<string, number>();
  return (Array.isArray(withholding) ? withholding : []).flatMap(({ ref, country }, index) => {
    const key = JSON.stringify([ref, country]);
    const first = firsts.get(key) ?? index;
    firsts.set(key, first);
    return first < index ? [{ path: `withholding[${index}]`, message: `is about the same as item ${first}` }] : [];
  });
}

@CrossCheck(repeatedRates)
export class CreateDistributionDto {
  @Field(Is.amount, {
    description: "For all holders together, before tax, in the payment token's units.",
    example: '5000',
  })
  amount!: string;

  @Field(Is.address, { description: 'An ERC-20.', example: SAMPLE_STABLECOIN.address })
  paymentToken!: string;

  @Field(Is.address, {
    description: 'Your wallet that funds it, and gets back what is left.',
    example: SAMPLE_TREASURY,
  })
  treasury!: string;

  @Field(Is.time, {
    optional: true,
    description: 'Holdings at the end of this second count. Past or future; now by default.',
  })
  recordDate?: number;

  @Field(Is.time, { optional: true, description: 'Nothing is paid before it. By default, as early as can be.' })
  paymentDate?: number;

  @Field(Is.time, {
    optional: true,
    description: `What is unpaid then returns. By default, after ${DEFAULT_CLAIM_DAYS} days of paying.`,
  })
  expiresAt?: number;

  @Field(Is.oneOf(PAYOUTS), {
    optional: true,
    description: '`push`, the default, has the worker pay. Holders can claim either way.',
  })
  payout?: (typeof PAYOUTS)[number];

  @Field(Is.list(Is.object(Exclusion), { max: MOST_ADJUSTMENTS }), {
    optional: true,
    description: 'Their holdings do not count, so the others share the whole amount.',
  })
  exclude?: Exclusion[];

  @Field(PERCENT, { optional: true, description: 'The tax of those whom `withholding` does not name; 0 by default.' })
  withholdingPercent?: string;

  @Field(Is.list(Is.object(Withholding), { max: MOST_ADJUSTMENTS }), {
    optional: true,
    description: "An investor's own rate goes before its country's.",
    example: [{ ref: 'alice', percent: '26.375' }],
  })
  withholding?: Withholding[];

  @Field(Is.reason, { optional: true, example: 'Dividend for the fourth quarter' })
  description?: string;
}

export class DistributionParams extends TokenParams {
  @Field(Is.text(64), { description: 'The `id` of the distribution.' }) id!: string;
}

export class ShareParams extends DistributionParams {
  @Field(Is.address, {
    description: 'The wallet that held the tokens at the record date.',
    example: SAMPLE_WALLETS.alice,
  })
  wallet!: string;
}

export class SharesQuery extends PageQuery {
  @Field(Is.ref, { optional: true }) ref?: string;
  @Field(Is.oneOf(SHARE_STATUSES), { optional: true }) status?: ShareStatus;
}

class DistributionTotals {
  @ApiProperty({ description: 'The tokens that count.' }) entitledSupply!: string;
  @ApiProperty({ description: 'What holders get, and the treasury funds. With `tax` and `dust` it is `amount`.' })
  net!: string;
  @ApiProperty({ description: 'Stays with the issuer, to be remitted.' }) tax!: string;
  @ApiProperty({ description: 'What rounding down leaves. It stays with the issuer.' }) dust!: string;
  @ApiProperty() paid!: string;
  @ApiProperty({ description: 'In the contract now.' }) held!: string;
  @ApiProperty() returned!: string;
  @ApiProperty({ type: 'integer' }) payableShares!: number;
  @ApiProperty({ type: 'integer' }) paidShares!: number;
}

export class Distribution extends PaidFlow {
  @ApiProperty({ enum: DISTRIBUTION_STATUSES }) status!: string;
  @ApiProperty({ example: '5000' }) amount!: string;
  @ApiProperty() treasury!: string;
  @ApiProperty() recordDate!: Date;
  @ApiProperty() paymentDate!: Date;
  @ApiProperty({ enum: PAYOUTS }) payout!: string;
  @ApiProperty({ type: 'integer', nullable: true }) recordBlock!: number | null;
  @ApiProperty(TEXT_OR_NULL) merkleRoot!: string | null;
  @ApiProperty({ type: DistributionTotals, nullable: true, description: 'Null until the shares are calculated.' })
  totals!: DistributionTotals | null;
  @ApiProperty({ type: [WalletCall], description: 'What the treasury has to send now, in this order.' })
  transactions!: WalletCall[];
}

export class DistributionInFull extends Distribution {
  @ApiProperty({ type: [Exclusion] }) exclude!: Exclusion[];
  @ApiProperty() withholdingPercent!: string;
  @ApiProperty({ type: [Withholding] }) withholding!: Withholding[];
}

export class DistributionShare {
  @ApiProperty({ type: 'integer' }) index!: number;
  @ApiProperty(REF_OR_NOBODY) ref!: string | null;
  @ApiProperty() wallet!: string;
  @ApiProperty({ description: 'At the record block.' }) balance!: string;
  @ApiProperty() gross!: string;
  @ApiProperty() withholdingPercent!: string;
  @ApiProperty() tax!: string;
  @ApiProperty() net!: string;
  @ApiProperty({ enum: SHARE_STATUSES }) status!: string;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'Who was paid, or would be now.' }) payee!: string | null;
  @ApiProperty(TEXT_OR_NULL) transactionHash!: string | null;
}

class MerkleLeaf {
  @ApiProperty({ type: 'integer' }) index!: number;
  @ApiProperty({ description: "The investor's opaque number on chain." }) investor!: string;
  @ApiProperty() wallet!: string;
  @ApiProperty({ description: 'In base units.' }) amount!: string;
}

class ShareClaim {
  @ApiProperty({ description: "With `share` and `proof`, the arguments of the contract's `claim`." }) id!: string;
  @ApiProperty() share!: MerkleLeaf;
  @ApiProperty({ type: [String] }) proof!: string[];
  @ApiProperty() to!: string;
  @ApiProperty() data!: string;
}

export class ShareWithClaim extends DistributionShare {
  @ApiProperty({ type: ShareClaim, nullable: true, description: 'Null if there is nothing to claim.' })
  claim!: ShareClaim | null;
}
