import { randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { writeAudit } from '../audit';
import { type Accepted, Changes } from '../changes';
import type { Actor } from '../common';
import { Networks } from '../networks';
import { findSites, openAnchoring, queueAnchors, sitesWithout } from './queue-anchors';

const ACTION = 'document.anchored';

export type AnchoredDocument = Accepted<{ hash: string; networks: string[] }>;

/** Without a network, it goes to each that the issuer has a token on. */
export class AnchorDocument extends Command<AnchoredDocument> {
  constructor(
    readonly actor: Actor,
    readonly document: { hash: string; description?: string; network?: string },
  ) {
    super();
  }
}

@CommandHandler(AnchorDocument)
export class AnchorDocumentHandler implements ICommandHandler<AnchorDocument> {
  constructor(
    private readonly changes: Changes,
    private readonly networks: Networks,
  ) {}

  execute({ actor, document: { hash, description, network } }: AnchorDocument): Promise<AnchoredDocument> {
    return this.changes.run<AnchoredDocument>(actor, async ({ manager, issuerId }) => {
      const sites = await findSites(manager, issuerId, network && this.networks.resolve(network));
      const answer = { hash, networks: sites.map((site) => site.network) };
      const anchored = { kind: 'document', hash } as const;
      const lacking = await sitesWithout(manager, sites, anchored);
      if (lacking.length === 0) return { ...answer, ...(await openAnchoring(manager, sites, hash)) };

      const id = randomUUID();
      const details = { networks: lacking.map((site) => site.network), description };
      const record = { action: ACTION, subject: `document:${hash}`, details };
      await writeAudit(manager, { issuerId, actor, operationId: id }, [record]);
      const anchors = lacking.map((site) => ({ site, anchored, description }));
      await queueAnchors(manager, { id, issuerId, action: ACTION }, anchors);
      return { ...answer, operation: { id, status: 'pending' } };
    });
  }
}
