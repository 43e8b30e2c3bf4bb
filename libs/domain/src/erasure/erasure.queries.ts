import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { inSnapshot } from '../database';
import { findInvestor } from '../investors';
import { type Erasability, erasabilityOf, mentionsOf } from './obstacles';
import { readRetention, type Retention } from './retention';

@Injectable()
export class ErasureQueries {
  constructor(private readonly dataSource: DataSource) {}

  retention(issuerId: string): Promise<Retention> {
    return readRetention(this.dataSource.manager, issuerId);
  }

  erasability(issuerId: string, ref: string): Promise<Erasability> {
    return inSnapshot(this.dataSource, async (manager) => {
      const investor = await findInvestor(manager, issuerId, ref);
      return erasabilityOf(manager, issuerId, investor, await mentionsOf(manager, issuerId, investor, ''));
    });
  }
}
