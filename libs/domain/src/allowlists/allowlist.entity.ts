import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('allowlist')
export class Allowlist {
  @PrimaryColumn('uuid') issuerId!: string;
  @PrimaryColumn('text') name!: string;
  /** Its place in a wallet's record on chain. */
  @Column('smallint') bit!: number;
  @Column('text', { nullable: true }) description!: string | null;
}
