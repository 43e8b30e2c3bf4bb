import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Change, Changes } from '../changes';
import { type Actor, conflict, notFound } from '../common';
import { sql } from '../database';
import { grantOf, insertKey, type NewKey } from './keys';
import { inRoleOrder, LIVE_KEY, type Principal } from './principal';
import type { Role } from './roles';
import { futureTime, limitsOf, requireNoStronger } from './strength';

export const MAX_LIVE_KEYS = 1000;

/** A limit that is left out is the maker's own. */
export class CreateKey extends Command<NewKey> {
  constructor(
    readonly actor: Actor,
    readonly maker: Principal,
    readonly key: { name: string; roles: Role[]; token?: string; cidrs?: string[]; expiresAt?: number },
  ) {
    super();
  }
}

export async function requireRoomForKey({ manager, issuerId }: Change): Promise<void> {
  const live = await sql(manager, `select from api_key where issuer_id = $1 and ${LIVE_KEY}`, [issuerId]);
  if (live.length >= MAX_LIVE_KEYS) {
    throw conflict('too-many-keys', `An issuer may have ${MAX_LIVE_KEYS} active keys. Revoke some first.`);
  }
}

@CommandHandler(CreateKey)
export class CreateKeyHandler implements ICommandHandler<CreateKey> {
  constructor(private readonly changes: Changes) {}

  async execute({ actor, maker, key: { name, roles, token, cidrs, expiresAt } }: CreateKey): Promise<NewKey> {
    const inherited = limitsOf(maker);
    const limits = {
      cidrs: cidrs ?? inherited.cidrs,
      expiresAt: expiresAt === undefined ? inherited.expiresAt : futureTime(expiresAt),
    };
    requireNoStronger(limits, maker);
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      if (token !== undefined) {
        const found = await sql(manager, 'select from token where issuer_id = $1 and symbol = $2', [issuerId, token]);
        if (found.length === 0) throw notFound('token', token);
      }
      await requireRoomForKey(change);
      const created = await insertKey(manager, { issuerId, name, roles: inRoleOrder(roles), token, maker, ...limits });
      change.audit('key.created', `key:${created.id}`, grantOf(created));
      return created;
    });
  }
}
