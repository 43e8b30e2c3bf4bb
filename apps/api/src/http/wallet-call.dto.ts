import { ApiProperty } from '@nestjs/swagger';

/** A transaction for somebody to send from a wallet of their own. */
export class WalletCall {
  @ApiProperty() from!: string;
  @ApiProperty() to!: string;
  @ApiProperty() data!: string;
  @ApiProperty({ description: 'In wei.', example: '0' }) value!: string;
  @ApiProperty({ description: 'For the sender to read.' }) purpose!: string;
}
