import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import { type Accepted, Changes } from '../changes';
import { type Actor, DomainError } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import { tokenSubject } from '../tokens';
import { refusalOf, SettlementJudge } from './pre-check';
import { findSettlement, requireContract, requireOpen, type SettlementName } from './settlement';
import { factsOf, type SettlementView, settlementView } from './settlement-view';

export class ExecuteSettlement extends Command<Accepted<SettlementView>> {
  constructor(
    readonly actor: Actor,
    readonly name: SettlementName,
  ) {
    super();
  }
}

@CommandHandler(ExecuteSettlement)
export class ExecuteSettlementHandler implements ICommandHandler<ExecuteSettlement> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly networks: Networks,
    private readonly judge: SettlementJudge,
  ) {}

  async execute({ actor, name }: ExecuteSettlement): Promise<Accepted<SettlementView>> {
    const found = await findSettlement(this.dataSource.manager, actor.issuerId, name);
    requireOpen(found);
    // Outside the issuer's lock, as it waits for the network. The worker judges again before it signs.
    const { ready, reasons } = await this.judge.judge(requireContract(found));
    if (!ready) {
      const { code, message } = refusalOf(reasons);
      throw new DomainError('refused', code, message, { reasons });
    }
    return this.changes.run(actor, async (change) => {
      const { manager, operationId } = change;
      const settlement = await findSettlement(manager, actor.issuerId, name);
      const { id, token } = settlement;
      requireOpen(settlement);
      change.audit('settlement.requested', tokenSubject(token), factsOf(settlement));
      await change.enqueue([{ kind: 'settlement.execute', subject: id, tokenId: token.id }]);
      await sql(manager, 'update settlement set operation_id = $2 where id = $1', [id, operationId]);
      return settlementView({ ...settlement, operationId, underWay: true, failure: null }, this.networks);
    });
  }
}
