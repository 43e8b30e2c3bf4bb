import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { Allowlist } from './allowlist.entity';
import { type AllowlistView, readAllowlist } from './allowlists.queries';
import { ensureAllowlists } from './ensure-allowlists';

export class PutAllowlist extends Command<AllowlistView> {
  constructor(
    readonly actor: Actor,
    readonly name: string,
    readonly description: string | null,
  ) {
    super();
  }
}

@CommandHandler(PutAllowlist)
export class PutAllowlistHandler implements ICommandHandler<PutAllowlist> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, name, description }: PutAllowlist): Promise<AllowlistView> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const isNew = (await ensureAllowlists(change, [name])).length > 0;
      const before = await readAllowlist(manager, issuerId, name);
      if (isNew || before.description !== description) {
        await manager.update(Allowlist, { issuerId, name }, { description });
        change.audit(isNew ? 'allowlist.created' : 'allowlist.described', `allowlist:${name}`, { description });
      }
      return { ...before, description };
    });
  }
}
