import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { sql } from '../database';
import { SCHEDULED_ANCHORING } from '../operations';
import { SETTINGS, type Settings } from '../settings';
import { DueAnchors } from './due-anchors';
import { type AnchorSite, queueAnchors, SITE_COLUMNS } from './queue-anchors';

/** Queues what is new, once in each interval for each registry. Any number of workers may run it. */
@Injectable()
export class AnchorSchedule {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly dataSource: DataSource,
    private readonly due: DueAnchors,
  ) {}

  async run(stopping: AbortSignal): Promise<void> {
    if (this.settings.anchorEveryMs === 0) return;
    while (!stopping.aborted) {
      const site = await this.takeNext(this.dataSource.manager);
      if (!site) return;
      await this.dataSource.transaction(async (manager) => {
        const anchors = await this.due.at(manager, site);
        const operation = { id: randomUUID(), issuerId: site.issuerId, action: SCHEDULED_ANCHORING };
        if (anchors.length > 0) await queueAnchors(manager, operation, anchors);
      });
    }
  }

  /**
   * The turn is used up first, so that one issuer's fault cannot keep the others from theirs. Nothing is added while
   * an anchor is open, or a network that is down would find a pile of them.
   */
  private async takeNext(manager: EntityManager): Promise<AnchorSite | undefined> {
    const [site] = await sql<AnchorSite>(
      manager,
      `update registry set anchors_reviewed_at = now() where id = (
         select id from registry
         where address is not null and network = any($1) and anchors_reviewed_at < now() - $2 * interval '1 millisecond'
           and not exists (select from chain_task
             where registry_id = registry.id and kind = 'anchor' and status in ('pending', 'submitted'))
         order by anchors_reviewed_at limit 1 for no key update skip locked)
       returning ${SITE_COLUMNS}`,
      [this.settings.networks.map(({ name }) => name), this.settings.anchorEveryMs],
    );
    return site;
  }
}
