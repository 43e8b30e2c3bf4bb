import { ApiProperty } from '@nestjs/swagger';
import { LONGEST_NAME } from '@gatehouse/domain/common';
import { NETWORK_STATES } from '@gatehouse/domain/monitoring';
import { Field, Is } from '../http';

export class CreateIssuerDto {
  @Field(Is.text(LONGEST_NAME), { example: 'Birch Fund' })
  name!: string;
}

export class CreatedIssuer extends CreateIssuerDto {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty({ description: 'A key with every role. It is shown only in this answer.' }) apiKey!: string;
}

export class Network {
  @ApiProperty({ example: 'local' }) name!: string;
  @ApiProperty({ example: 31337 }) chainId!: number;
  @ApiProperty({ type: String, nullable: true, description: 'The address that the worker signs with.' })
  operator!: string | null;
  @ApiProperty({ description: 'Blocks until an operation is confirmed.', example: 1 }) confirmations!: number;
  @ApiProperty({ type: Number, nullable: true }) indexedBlock!: number | null;
  @ApiProperty({ type: String, nullable: true, description: 'Why the worker makes no progress.', example: null })
  trouble!: string | null;
}

export class Health {
  @ApiProperty({ enum: ['ok'] }) status!: 'ok';
}

class NetworkHealth {
  @ApiProperty() name!: string;
  @ApiProperty({ enum: NETWORK_STATES }) status!: string;
}

export class Readiness extends Health {
  @ApiProperty({ type: [NetworkHealth] }) networks!: NetworkHealth[];
}
