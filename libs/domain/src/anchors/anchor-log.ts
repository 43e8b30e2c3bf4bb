import { randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { append, type Head, readHead, writeAudit } from '../audit';
import { type Accepted, Changes } from '../changes';
import type { Actor } from '../common';
import { DueAnchors } from './due-anchors';
import { findSites, type NewAnchor, openAnchoring, queueAnchors } from './queue-anchors';

const ACTION = 'audit.anchor-requested';

/** Anchors the log's head and the activated policies now, on each of the issuer's networks. */
export class AnchorLog extends Command<Accepted<{ head: Head }>> {
  constructor(readonly actor: Actor) {
    super();
  }
}

@CommandHandler(AnchorLog)
export class AnchorLogHandler implements ICommandHandler<AnchorLog> {
  constructor(
    private readonly changes: Changes,
    private readonly due: DueAnchors,
  ) {}

  execute({ actor }: AnchorLog): Promise<Accepted<{ head: Head }>> {
    return this.changes.run<Accepted<{ head: Head }>>(actor, async ({ manager, issuerId }) => {
      const sites = await findSites(manager, issuerId);
      const allDue = async (): Promise<NewAnchor[]> => {
        const anchors: NewAnchor[] = [];
        for (const site of sites) anchors.push(...(await this.due.at(manager, site)));
        return anchors;
      };
      await append(manager, issuerId, []);
      if ((await allDue()).length === 0) {
        const head = await readHead(manager, issuerId);
        return { head, ...(await openAnchoring(manager, sites, `0x${head.hash}`)) };
      }
      // The request's own entry is written first and becomes the head, so that nothing is left to anchor afterwards.
      const id = randomUUID();
      await writeAudit(manager, { issuerId, actor, operationId: id }, [
        { action: ACTION, subject: 'audit', details: {} },
      ]);
      await queueAnchors(manager, { id, issuerId, action: ACTION }, await allDue());
      return { head: await readHead(manager, issuerId), operation: { id, status: 'pending' } };
    });
  }
}
