import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, invalidInput } from '../common';
import { readAllowlist } from './allowlists.queries';
import { type EntryWrite, saveEntries } from './save-entries';

export type ChangedEntries = Accepted<{ list: string; changed: string[]; unchanged: string[] }>;

export class ChangeEntries extends Command<ChangedEntries> {
  constructor(
    readonly actor: Actor,
    readonly entries: Omit<EntryWrite, 'ref'> & { refs: string[] },
  ) {
    super();
  }
}

@CommandHandler(ChangeEntries)
export class ChangeEntriesHandler implements ICommandHandler<ChangeEntries> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, entries: { refs, ...entry } }: ChangeEntries): Promise<ChangedEntries> {
    return this.changes.run(actor, async (change) => {
      // A mistyped name must not quietly make a list that no policy reads.
      await readAllowlist(change.manager, actor.issuerId, entry.list);
      const { outcomes, faults } = await saveEntries(
        change,
        refs.map((ref) => ({ ...entry, ref })),
      );
      if (faults.length > 0)
        throw invalidInput(faults.map(({ index, message }) => ({ path: `refs[${index}]`, message })));
      return {
        list: entry.list,
        changed: refs.filter((_, index) => outcomes[index] !== 'unchanged'),
        unchanged: refs.filter((_, index) => outcomes[index] === 'unchanged'),
      };
    });
  }
}
