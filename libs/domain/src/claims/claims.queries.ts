import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { MoreThan, Repository } from 'typeorm';
import { KEY_SHAPES, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { findInvestor } from '../investors';
import { CLAIMS, claimView, type ClaimView, type StoredClaim } from './claim';
import { ClaimLabel, type LabelKind, type LabelView } from './claim-label.entity';

export interface ClaimFilter {
  ref?: string;
  topic?: string;
  attester?: string;
  expiresBefore?: number;
}

@Injectable()
export class ClaimQueries {
  constructor(@InjectRepository(ClaimLabel) private readonly labels: Repository<ClaimLabel>) {}

  /** Oldest first, expired ones included. */
  async list(issuerId: string, request: PageRequest & ClaimFilter): Promise<Page<ClaimView>> {
    const { manager } = this.labels;
    const { ref, topic = null, attester = null, expiresBefore = null } = request;
    const investorId = ref === undefined ? null : (await findInvestor(manager, issuerId, ref)).id;
    return readPage<ClaimView>(request, { shape: KEY_SHAPES.integer, of: ({ id }) => id }, async (after, count) => {
      const claims = await sql<StoredClaim>(
        manager,
        `${CLAIMS} and claim.id > $2 and ($4::bigint is null or investor_id = $4)
           and ($5::text is null or topic.name = $5) and ($6::text is null or attester.name = $6)
           and ($7::float8 is null or expires_at < to_timestamp($7))
         order by claim.id limit $3`,
        [issuerId, after ?? 0, count, investorId, topic, attester, expiresBefore],
      );
      return claims.map(claimView);
    });
  }

  listLabels(issuerId: string, kind: LabelKind, request: PageRequest): Promise<Page<LabelView>> {
    return readPage<LabelView>(request, { shape: KEY_SHAPES.text, of: ({ name }) => name }, async (after, take) => {
      const where = { issuerId, kind, name: MoreThan(after ?? '') };
      const labels = await this.labels.find({ where, order: { name: 'ASC' }, take });
      return labels.map(({ name, description }) => ({ name, description }));
    });
  }
}
