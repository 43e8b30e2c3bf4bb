import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity('issuer')
export class Issuer {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Column('text') name!: string;
}
