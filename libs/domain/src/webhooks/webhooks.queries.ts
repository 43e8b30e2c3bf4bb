import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { KEY_SHAPES, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { DELIVERY_COLUMNS, type DeliveryView, findDelivery } from './delivery';
import { ENDPOINT_COLUMNS, type EndpointView, findEndpoint } from './endpoint';

export type DeliveryFilter = Partial<Pick<DeliveryView, 'status' | 'type'>>;

/** Positions are counted across issuers, so they stay out of the items. */
async function pageByPosition<Item>(
  request: PageRequest,
  fetch: (after: string | null, count: number) => Promise<(Item & { position: string })[]>,
): Promise<Page<Item>> {
  const page = await readPage(request, { shape: KEY_SHAPES.integer, of: ({ position }) => position }, fetch);
  return { ...page, items: page.items.map((item) => ({ ...item, position: undefined })) };
}

@Injectable()
export class WebhookQueries {
  constructor(private readonly dataSource: DataSource) {}

  get(issuerId: string, id: string): Promise<EndpointView> {
    return findEndpoint(this.dataSource.manager, issuerId, id);
  }

  list(issuerId: string, request: PageRequest): Promise<Page<EndpointView>> {
    return pageByPosition<EndpointView>(request, (after, count) =>
      sql(
        this.dataSource.manager,
        `select position, ${ENDPOINT_COLUMNS} from webhook_endpoint
         where issuer_id = $1 and position > $2 order by position limit $3`,
        [issuerId, after ?? 0, count],
      ),
    );
  }

  async delivery(issuerId: string, id: string, deliveryId: string): Promise<DeliveryView> {
    await this.get(issuerId, id);
    return findDelivery(this.dataSource.manager, id, deliveryId);
  }

  /** Newest first. */
  async deliveries(issuerId: string, id: string, request: PageRequest & DeliveryFilter): Promise<Page<DeliveryView>> {
    await this.get(issuerId, id);
    const { status = null, type = null } = request;
    return pageByPosition<DeliveryView>(request, (before, count) =>
      sql(
        this.dataSource.manager,
        `select position, ${DELIVERY_COLUMNS} from webhook_delivery
         where endpoint_id = $1 and ($2::bigint is null or position < $2)
           and ($4::text is null or status = $4) and ($5::text is null or type = $5)
         order by position desc limit $3`,
        [id, before, count, status, type],
      ),
    );
  }
}
