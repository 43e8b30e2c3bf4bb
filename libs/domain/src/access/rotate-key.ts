import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { requireRoomForKey } from './create-key';
import { findKey, grantOf, insertKey, type NewKey } from './keys';
import { forbidden, type Principal } from './principal';
import { futureTime, requireNoStronger } from './strength';

export const DEFAULT_OVERLAP_SECONDS = 86_400;
export const LONGEST_OVERLAP_SECONDS = 30 * 86_400;

/** Gives a key a successor with the same rights, and lets both work for a while. */
export class RotateKey extends Command<NewKey> {
  constructor(
    readonly actor: Actor,
    readonly maker: Principal,
    readonly id: string,
    readonly terms: { overlapSeconds?: number; expiresAt?: number },
  ) {
    super();
  }
}

@CommandHandler(RotateKey)
export class RotateKeyHandler implements ICommandHandler<RotateKey> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, maker, id, terms }: RotateKey): Promise<NewKey> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      if (id !== maker.id && !maker.roles.includes('admin'))
        throw forbidden("Only the role admin rotates others' keys.");
      const { key, lineage } = await findKey(manager, issuerId, id);
      if (key.replacedBy) throw conflict('key-replaced', `This key was already rotated into ${key.replacedBy}.`);
      if (key.status !== 'active') throw conflict('key-ended', `This key is ${key.status}. Create a new one.`);

      const grant = {
        ...grantOf(key),
        ...(terms.expiresAt !== undefined && { expiresAt: futureTime(terms.expiresAt) }),
      };
      requireNoStronger(grant, maker);
      await requireRoomForKey(change);
      const successor = await insertKey(manager, { ...grant, issuerId, name: key.name, maker, lineage });
      const { overlapSeconds = DEFAULT_OVERLAP_SECONDS } = terms;
      await sql(
        manager,
        `update api_key set replaced_by = $2, expires_at = least(expires_at, now() + make_interval(secs => $3))
         where id = $1`,
        [key.id, successor.id, overlapSeconds],
      );
      change.audit('key.rotated', `key:${key.id}`, { replacedBy: successor.id, overlapSeconds });
      change.audit('key.created', `key:${successor.id}`, grant);
      return successor;
    });
  }
}
