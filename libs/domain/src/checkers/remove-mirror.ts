import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { Priority } from '../operations';
import { findToken, tokenSubject } from '../tokens';
import type { MirrorAnswer } from './add-mirror';
import { type Checker, IN_USE, roleLost, writeOf } from './checker';
import { endMirror } from './end-mirror';
import { findMirror, readMirror } from './mirrors.queries';

/** A checker that is no longer followed would go on admitting by an old policy, so by default it is emptied first. */
export class RemoveMirror extends Command<MirrorAnswer> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly id: string,
    readonly keepOptions: boolean,
  ) {
    super();
  }
}

const STALE =
  'leaves the checker admitting by the options that it has. They no longer follow the policy, nor claims made for this token alone';

function requireWritable(mirror: Checker): void {
  const { sight, operator } = mirror;
  if (!sight || operator === null || sight.writers.includes(operator) || sight.options?.length === 0) return;
  const advice = 'Or remove it with keepOptions=true, and it goes on admitting by the options that it has.';
  throw conflict('mirror-not-clearable', `${roleLost(mirror, operator)} ${advice}`);
}

@CommandHandler(RemoveMirror)
export class RemoveMirrorHandler implements ICommandHandler<RemoveMirror> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, id, keepOptions }: RemoveMirror): Promise<MirrorAnswer> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const token = await findToken(manager, issuerId, symbol);
      const mirror = await findMirror(manager, token, id);
      if (keepOptions) await endMirror(change, mirror, 'released');
      else if (
        (
          await sql(manager, `update checker set status = 'clearing' where id = $1 and ${IN_USE} returning 1`, [
            mirror.id,
          ])
        ).length > 0
      ) {
        requireWritable(mirror);
        const { network, address, registryId } = mirror;
        change.audit('mirror.removed', tokenSubject(token), { mirror: mirror.id, network, address });
        await change.enqueue([writeOf(mirror, Priority.revocation)], registryId);
      }
      const view = await readMirror(manager, token, id);
      return { ...view, warnings: view.status === 'released' ? [{ path: 'keepOptions', message: STALE }] : [] };
    });
  }
}
