import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import type { Administrator } from '../access';
import { writeAudit } from '../audit';
import { conflict } from '../common';
import { sql } from '../database';
import { networkVariable, SETTINGS, type Settings } from '../settings';
import { readRotation, type RotationView } from './registries.queries';

/** Announces the account that a network's worker will sign as; null calls that off. */
export class SetNextOperator extends Command<RotationView> {
  constructor(
    readonly administrator: Administrator,
    readonly network: string,
    readonly next: string | null,
    readonly reason?: string,
  ) {
    super();
  }
}

@CommandHandler(SetNextOperator)
export class SetNextOperatorHandler implements ICommandHandler<SetNextOperator> {
  constructor(
    private readonly dataSource: DataSource,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  execute({ administrator, network, next, reason }: SetNextOperator): Promise<RotationView> {
    return this.dataSource.transaction(async (manager) => {
      await sql(manager, 'select from network where name = $1 for no key update', [network]);
      const before = await readRotation(manager, network);
      if (next === before.operator) throw conflict('operator-in-use', `The worker already signs as ${next}.`);
      const permitted = this.settings.networks.find(({ name }) => name === network)?.nextOperators ?? [];
      if (next !== null && !permitted.includes(next)) {
        const variable = networkVariable(network, 'NEXT_OPERATORS');
        throw conflict('operator-not-permitted', `${next} is not listed in the API's setting ${variable}.`);
      }
      if (next !== before.nextOperator) {
        await sql(manager, 'update network set next_operator = $2 where name = $1', [network, next]);
        const action = next === null ? 'rotation.called-off' : 'rotation.announced';
        await writeAudit(manager, { issuerId: null, actor: administrator }, [
          { action, subject: `network:${network}`, details: { previous: before.nextOperator, next, reason } },
        ]);
      }
      return readRotation(manager, network);
    });
  }
}
