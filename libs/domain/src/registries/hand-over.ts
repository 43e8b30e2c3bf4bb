import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { findRegistry, ownerOf } from './registry-ref';

export interface Ownership {
  network: string;
  owner: string;
  pendingOwner: string | null;
}

export class HandOver extends Command<Accepted<Ownership>> {
  constructor(
    readonly actor: Actor,
    readonly network: string,
    readonly to: string,
    readonly reason: string,
  ) {
    super();
  }
}

@CommandHandler(HandOver)
export class HandOverHandler implements ICommandHandler<HandOver> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, network, to, reason }: HandOver): Promise<Accepted<Ownership>> {
    return this.changes.run(actor, async (change): Promise<Ownership> => {
      const registry = await findRegistry(change.manager, change.issuerId, network);
      const owner = ownerOf(registry);
      if (registry.handOver) {
        const { owner: pending, operationId } = registry.handOver;
        throw conflict('hand-over-under-way', `A hand-over to ${pending} is under way. Cancel its operation first.`, {
          operationId,
        });
      }
      if (to === owner) return { network, owner, pendingOwner: null };
      change.audit('ownership.offered', `registry:${network}`, { from: owner, to, reason });
      await change.enqueue([{ kind: 'owner', wallet: to, previous: owner }], registry.id);
      return { network, owner, pendingOwner: to };
    });
  }
}
