import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { findToken, PAUSED_SQL, Token, tokenSubject } from '../tokens';

export interface PauseView {
  paused: boolean;
}

export class SetPaused extends Command<Accepted<PauseView>> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly paused: boolean,
    readonly reason: string,
  ) {
    super();
  }
}

@CommandHandler(SetPaused)
export class SetPausedHandler implements ICommandHandler<SetPaused> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, paused, reason }: SetPaused): Promise<Accepted<PauseView>> {
    return this.changes.run(actor, async (change) => {
      const token = await findToken(change.manager, change.issuerId, symbol);
      // The two differ where someone has paused the contract by hand: a pause then adopts that, and an unpause lifts it.
      const [state] = await sql<{ wanted: boolean; effective: boolean }>(
        change.manager,
        `select token.paused as wanted, ${PAUSED_SQL} as effective from token where id = $1`,
        [token.id],
      );
      if (state?.wanted === paused && state.effective === paused) return { paused };

      await change.manager.update(Token, { id: token.id }, { paused });
      change.audit(paused ? 'token.paused' : 'token.unpaused', tokenSubject(token), { reason });
      await change.enqueue([{ kind: paused ? 'pause' : 'unpause', tokenId: token.id }]);
      return { paused };
    });
  }
}
