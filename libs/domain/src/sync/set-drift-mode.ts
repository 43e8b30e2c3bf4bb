import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import { type Actor, notFound } from '../common';
import { sql } from '../database';

export const DRIFT_MODES = ['repair', 'report'] as const;
export type DriftMode = (typeof DRIFT_MODES)[number];

export class SetDriftMode extends Command<{ onDrift: DriftMode }> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly onDrift: DriftMode,
  ) {
    super();
  }
}

@CommandHandler(SetDriftMode)
export class SetDriftModeHandler implements ICommandHandler<SetDriftMode> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, onDrift }: SetDriftMode): Promise<{ onDrift: DriftMode }> {
    return this.changes.run(actor, async (change) => {
      const [token] = await sql<{ before: DriftMode }>(
        change.manager,
        `update token set on_drift = $3 from token old
         where old.id = token.id and token.issuer_id = $1 and token.symbol = $2 returning old.on_drift as before`,
        [change.issuerId, symbol, onDrift],
      );
      if (!token) throw notFound('token', symbol);
      if (token.before !== onDrift) change.audit('token.drift-mode-set', `token:${symbol}`, { onDrift });
      return { onDrift };
    });
  }
}
