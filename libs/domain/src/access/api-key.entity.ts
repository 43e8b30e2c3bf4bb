import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { AnyRole } from './roles';

@Entity('api_key')
export class ApiKey {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Column({ type: 'bigint', insert: false, update: false }) position!: string;
  @Column('uuid', { nullable: true }) issuerId!: string | null;
  @Column('text') name!: string;
  @Column('text', { array: true }) roles!: AnyRole[];
  /** The key's first characters, by which its owner can tell it from others. */
  @Column('text') hint!: string;
  @Column('uuid', { nullable: true }) createdBy!: string | null;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz', { nullable: true }) revokedAt!: Date | null;
}

export type KeyView = Omit<ApiKey, 'position' | 'issuerId'>;

export function keyView({ id, name, roles, hint, createdBy, createdAt, revokedAt }: KeyView): KeyView {
  return { id, name, roles, hint, createdBy, createdAt, revokedAt };
}
