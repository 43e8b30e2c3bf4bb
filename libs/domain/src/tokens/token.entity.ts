import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { StandardName } from '../standards';

@Entity('token')
export class Token {
  @PrimaryGeneratedColumn('uuid')
  id!: string;

  @Column({ type: 'integer', insert: false, update: false })
  number!: number;

  @Column('uuid')
  issuerId!: string;

  @Column('uuid')
  registryId!: string;

  @Column('text')
  network!: string;

  @Column('text')
  symbol!: string;

  @Column('text')
  name!: string;

  @Column({ type: 'text', nullable: true })
  isin!: string | null;

  @Column('smallint')
  decimals!: number;

  /** Null for a token of our own. */
  @Column({ type: 'text', nullable: true })
  standard!: StandardName | null;

  @Column({ type: 'text', nullable: true })
  attachedAddress!: string | null;

  /** As wanted. The chain may also be paused by hand. */
  @Column({ type: 'boolean', default: false })
  paused!: boolean;

  @Column({ type: 'bigint', nullable: true })
  activationId!: string | null;
}
