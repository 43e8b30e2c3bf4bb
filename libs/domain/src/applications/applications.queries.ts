import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { Page, PageRequest } from '../common';
import { readNewestFirst } from '../database';
import { type Application, APPLICATION_COLUMNS, type ApplicationStatus } from './application';
import { applicationView, type ApplicationView, readApplicationView, type Requester } from './application-view';

export type ApplicationFilter = PageRequest & { status?: ApplicationStatus; ref?: string };

@Injectable()
export class ApplicationQueries {
  constructor(private readonly dataSource: DataSource) {}

  get(requester: Requester, id: string): Promise<ApplicationView> {
    return readApplicationView(this.dataSource.manager, requester, id);
  }

  async list(
    { actor, roles }: Requester,
    { status, ref, ...request }: ApplicationFilter,
  ): Promise<Page<ApplicationView>> {
    const page = await readNewestFirst<Application>(
      this.dataSource.manager,
      request,
      `${APPLICATION_COLUMNS} from application
       where issuer_id = $1 and ($2::text is null or status = $2) and ($3::text is null or ref = $3)`,
      [actor.issuerId, status, ref],
    );
    return { ...page, items: page.items.map((application) => applicationView(application, roles)) };
  }
}
