import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

export type LabelKind = 'topic' | 'attester';

/** The name of a topic or an attester, which the chain knows only by its number. */
@Entity('claim_label')
export class ClaimLabel {
  @PrimaryGeneratedColumn('identity') number!: number;
  @Column('uuid') issuerId!: string;
  @Column('text') kind!: LabelKind;
  @Column('text') name!: string;
  @Column('text', { nullable: true }) description!: string | null;
}

export type LabelView = Pick<ClaimLabel, 'name' | 'description'>;
