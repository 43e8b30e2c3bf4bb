import { ApiProperty } from '@nestjs/swagger';
import { SAMPLE_STABLECOIN } from '@gatehouse/domain/sample';
import { OperationFailure } from '../operations/operations.dto';

export const TEXT_OR_NULL = { type: String, nullable: true };

export const NOT_PAYABLE = {
  409: "`token-not-deployed`: the token's contracts are still on their way.",
  422: '`control-not-supported`: it is a compliance checker, which has no balances.',
};

/** What distributions and settlements have in common. */
export class PaidFlow {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty({ description: 'Its symbol.' }) token!: string;
  @ApiProperty({ ...TEXT_OR_NULL, description: "The token's." }) isin!: string | null;
  @ApiProperty(TEXT_OR_NULL) description!: string | null;
  @ApiProperty({ example: SAMPLE_STABLECOIN.address }) paymentToken!: string;
  @ApiProperty({ ...TEXT_OR_NULL, example: SAMPLE_STABLECOIN.symbol }) paymentSymbol!: string | null;
  @ApiProperty({ type: 'integer', example: SAMPLE_STABLECOIN.decimals }) paymentDecimals!: number;
  @ApiProperty({ description: 'The first second at which it is too late.' }) expiresAt!: Date;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'One for each token. Null until it is deployed.' })
  contract!: string | null;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'The last operation that was queued for it.' })
  lastOperationId!: string | null;
  @ApiProperty({ type: OperationFailure, nullable: true }) failure!: OperationFailure | null;
  @ApiProperty() createdAt!: Date;
}
