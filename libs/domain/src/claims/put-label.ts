import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { ClaimLabel, type LabelKind, type LabelView } from './claim-label.entity';
import { ensureClaimLabels } from './ensure-labels';

export class PutClaimLabel extends Command<LabelView> {
  constructor(
    readonly actor: Actor,
    readonly kind: LabelKind,
    readonly label: LabelView,
  ) {
    super();
  }
}

@CommandHandler(PutClaimLabel)
export class PutClaimLabelHandler implements ICommandHandler<PutClaimLabel> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, kind, label: { name, description } }: PutClaimLabel): Promise<LabelView> {
    return this.changes.run(actor, async (change) => {
      const isNew = (await ensureClaimLabels(change, kind, [name])).length > 0;
      const labels = change.manager.getRepository(ClaimLabel);
      const before = await labels.findOneByOrFail({ issuerId: actor.issuerId, kind, name });
      if (isNew || before.description !== description) {
        await labels.update({ number: before.number }, { description });
        change.audit(`${kind}.${isNew ? 'created' : 'described'}`, `${kind}:${name}`, { description });
      }
      return { name, description };
    });
  }
}
