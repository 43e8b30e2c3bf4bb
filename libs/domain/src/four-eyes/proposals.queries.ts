import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { type Actor, DomainError, KEY_SHAPES, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { findProposal, PROPOSAL_COLUMNS, type ProposalStatus, type ProposalView, STATUS, VISIBLE } from './proposal';
import { type FourEyesRules, readRules } from './rules';

export async function readFile(manager: EntityManager, actor: Actor, id: string): Promise<Buffer> {
  const { view } = await findProposal(manager, actor, id);
  const [row] = await sql<{ file: Buffer | null }>(manager, 'select file from proposal where id = $1', [view.id]);
  if (row?.file) return row.file;
  throw new DomainError(
    'not-found',
    'file-not-found',
    'Only a proposed import has a file, and only until it is closed.',
  );
}

@Injectable()
export class ProposalQueries {
  constructor(private readonly dataSource: DataSource) {}

  rules(issuerId: string): Promise<FourEyesRules> {
    return readRules(this.dataSource.manager, issuerId);
  }

  async get(actor: Actor, id: string): Promise<ProposalView> {
    return (await findProposal(this.dataSource.manager, actor, id)).view;
  }

  file(actor: Actor, id: string): Promise<Buffer> {
    return readFile(this.dataSource.manager, actor, id);
  }

  /** Newest first. */
  async list(actor: Actor, request: PageRequest & { status?: ProposalStatus }): Promise<Page<ProposalView>> {
    const page = await readPage<ProposalView & { position: string }>(
      request,
      { shape: KEY_SHAPES.integer, of: ({ position }) => position },
      (after, count) =>
        sql(
          this.dataSource.manager,
          `select position, ${PROPOSAL_COLUMNS} from proposal
           where ${VISIBLE} and ($3::bigint is null or position < $3) and ($4::text is null or ${STATUS} = $4)
           order by position desc limit $5`,
          [actor.issuerId, actor.token, after, request.status, count],
        ),
    );
    return { ...page, items: page.items.map(({ position, ...proposal }) => proposal) };
  }
}
