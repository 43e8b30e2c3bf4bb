import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { Reason } from '../checks/checks.dto';

export const TEXT_OR_NULL = { type: String, nullable: true };
export const TIME_OR_NULL = { type: Date, nullable: true };

export const WRONG_STATUS = '`wrong-status`: it is not in a status that allows this.';
export const REFUSED = '`transfer-refused`: it has `reasons`, as a check has.';

export class Cause {
  @ApiProperty({ example: 'transfer-refused' }) code!: string;
  @ApiProperty() message!: string;
  @ApiPropertyOptional({ type: [Reason] }) reasons?: Reason[];
}

/** What payments, issuances and redemptions have in common. */
export class Followed {
  @ApiProperty() id!: string;
  @ApiProperty({ type: Cause, nullable: true, description: 'Why it waits for a person, or went no further.' })
  cause!: Cause | null;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'The last operation that was queued for it.' }) operationId!:
    string | null;
  @ApiProperty({ ...TEXT_OR_NULL, description: "Why the worker's last try at the next step failed." }) lastError!:
    string | null;
  @ApiProperty() createdAt!: Date;
  @ApiProperty({ description: 'When its status last changed.' }) updatedAt!: Date;
}
