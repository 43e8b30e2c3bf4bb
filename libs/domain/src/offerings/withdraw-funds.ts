import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import { type Accepted, Changes } from '../changes';
import { type Actor, DomainError } from '../common';
import { Networks } from '../networks';
import { requireUnblockedTreasury } from '../payments';
import { contractOf } from './deployed';
import { entryOn, findOffering, type OfferingName, workOn } from './offering';
import { formatsOf } from './offering-view';
import { readPositive } from './read-terms';
import { treasuryOf } from './treasury';

export interface WithdrawalView {
  /** Null for all that the contract holds when the transaction is mined. */
  amount: string | null;
  treasury: string;
}

/** Sends proceeds or liquidity to the treasury. */
export class WithdrawFunds extends Command<Accepted<WithdrawalView>> {
  constructor(
    readonly actor: Actor,
    readonly name: OfferingName,
    readonly input: { amount?: string; reason?: string },
  ) {
    super();
  }
}

@CommandHandler(WithdrawFunds)
export class WithdrawFundsHandler implements ICommandHandler<WithdrawFunds> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly networks: Networks,
  ) {}

  async execute({ actor, name, input }: WithdrawFunds): Promise<Accepted<WithdrawalView>> {
    const offering = await findOffering(this.dataSource.manager, actor.issuerId, name);
    const { paymentDecimals } = offering.terms;
    const { treasury } = treasuryOf(offering);
    const { money } = formatsOf(offering);
    const units = input.amount === undefined ? null : readPositive('amount', input.amount, paymentDecimals);
    const { reader } = await contractOf(this.networks.client(offering.token.network), offering);
    const held = await reader.balance();
    if (units !== null && units > held) {
      const message = `The offering holds ${money(held)}, which is less than ${money(units)}.`;
      throw new DomainError('refused', 'insufficient-funds', message);
    }

    return this.changes.run(actor, async (change) => {
      await requireUnblockedTreasury(change, treasury);
      const view = { amount: units === null ? null : money(units), treasury };
      change.audit(...entryOn(offering, 'offering.withdrawal-requested', { ...view, reason: input.reason }));
      await change.enqueue([{ ...workOn(offering), kind: 'offering.withdraw', amount: units?.toString() ?? null }]);
      return view;
    });
  }
}
