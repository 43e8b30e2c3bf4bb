import type { Generations } from '@gatehouse/modules';
import { Column, CreateDateColumn, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

/** A policy as its author sent it. It never changes. */
@Entity('policy')
export class PolicyVersion {
  @PrimaryColumn('uuid')
  tokenId!: string;

  @PrimaryColumn('integer')
  version!: number;

  @Column('json')
  body!: object;

  @Column('text')
  createdBy!: string;

  @CreateDateColumn({ type: 'timestamptz' })
  createdAt!: Date;
}

/** One time that a version was made the active one. */
@Entity('policy_activation')
export class PolicyActivation {
  @PrimaryGeneratedColumn('identity', { type: 'bigint', generatedIdentity: 'ALWAYS' })
  id!: string;

  @Column('uuid')
  tokenId!: string;

  @Column('integer')
  version!: number;

  @Column('jsonb')
  generations!: Generations;
}
