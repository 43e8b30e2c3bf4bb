import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { CLOCK_SKEW, MAX_BATCH_CHECKS } from '@gatehouse/domain/checks';
import type { FieldFault } from '@gatehouse/domain/common';
import { SAMPLE_REFUSED_TRANSFER, SAMPLE_WALLETS } from '@gatehouse/domain/sample';
import { CrossCheck, Field, Is, TokenParams } from '../http';
import { REF_OR_NOBODY } from '../tokens/tokens.dto';

export class AtQuery {
  @Field(Is.time, {
    optional: true,
    description: `A later time to ask about; now by default. Up to ${CLOCK_SKEW} seconds ago counts as now.`,
  })
  at?: number;
}

function partyFaults(check: CheckDto): FieldFault[] {
  const { operation = 'transfer' } = check;
  if (operation === 'transfer' && check.from === undefined)
    return [{ path: 'from', message: 'is required for a transfer' }];
  return (['from', 'spender'] as const)
    .filter((path) => operation === 'mint' && check[path] !== undefined)
    .map((path) => ({ path, message: 'must be left out for a mint' }));
}

@CrossCheck(partyFaults)
export class CheckDto extends AtQuery {
  @Field(Is.oneOf(['transfer', 'mint']), { optional: true, description: '`transfer` by default.' })
  operation?: 'transfer' | 'mint';

  @Field(Is.address, { optional: true, description: 'Required, but not for a mint.', example: SAMPLE_WALLETS.alice })
  from?: string;

  @Field(Is.address, { example: SAMPLE_REFUSED_TRANSFER.to })
  to!: string;

  @Field(Is.amount, { example: SAMPLE_REFUSED_TRANSFER.amount })
  amount!: string;

  @Field(Is.address, { optional: true, description: 'The caller of `transferFrom`. Its allowance is not looked at.' })
  spender?: string;
}

export class BatchDto {
  @Field(Is.list(Is.object(CheckDto), { min: 1, max: MAX_BATCH_CHECKS }))
  checks!: CheckDto[];
}

export class EligibilityParams extends TokenParams {
  @Field(Is.address, { example: SAMPLE_WALLETS.carol })
  wallet!: string;
}

export class Reason {
  @ApiProperty({ description: "The name of the gate, or of the rule's module.", example: 'not-eligible' })
  code!: string;
  @ApiPropertyOptional({ description: "The rule's `id`." }) rule?: string;
  @ApiPropertyOptional({ enum: ['sender', 'receiver', 'spender'], example: 'receiver' }) party?: string;
  @ApiProperty() message!: string;
}

class Basis {
  @ApiProperty({ type: 'integer', nullable: true, example: 1 }) policyVersion!: number | null;
  @ApiProperty({ type: 'integer', description: 'The last indexed block, whose balances were used.' }) block!: number;
  @ApiProperty({ description: 'The chain has all that was accepted, and so judges the same.' }) inSync!: boolean;
}

export class Check extends Basis {
  @ApiProperty({ example: false }) allowed!: boolean;
  @ApiProperty({ type: [Reason], description: 'Every gate and rule that refuses.' }) reasons!: Reason[];
  @ApiProperty({
    type: String,
    nullable: true,
    description: 'The most that these parties could move at that time; null if nothing bounds it.',
    example: '0',
  })
  maxAmount!: string | null;
  @ApiProperty({
    type: Date,
    nullable: true,
    description: 'When a refused move would first pass if nothing else happened; null if waiting does not help.',
    example: null,
  })
  allowedFrom!: Date | null;
  @ApiProperty({ description: 'The time that it was judged at.' }) at!: Date;
}

export class CheckBatch extends Basis {
  @ApiProperty({ type: [Check], description: 'In the order of the request.' }) items!: Check[];
}

class UnmetCondition {
  @ApiProperty({ example: 'kyc-level' }) module!: string;
  @ApiProperty({ example: 'its KYC level is 0, and 1 is needed' }) message!: string;
}

class OptionOutcome {
  @ApiProperty({ example: 'verified investors' }) name!: string;
  @ApiProperty({ example: false }) met!: boolean;
  @ApiProperty({ type: [UnmetCondition] }) unmet!: UnmetCondition[];
}

export class Eligibility extends Basis {
  @ApiProperty() wallet!: string;
  @ApiProperty(REF_OR_NOBODY) ref!: string | null;
  @ApiProperty({ description: 'It meets an option.', example: false }) eligible!: boolean;
  @ApiProperty({ description: 'A blocked wallet moves nothing, eligible or not.', example: false }) blocked!: boolean;
  @ApiProperty({ type: [OptionOutcome] }) options!: OptionOutcome[];
  @ApiProperty() at!: Date;
}

export const CANNOT_JUDGE =
  'Nothing is judged on doubtful ground. `network-unavailable`: the policy asks a contract, and the network does not ' +
  'answer. `module-unavailable`: a module of the policy is gone. `ledger-rebuilding`, `network-halted`: the ledger is ' +
  'not whole.';
