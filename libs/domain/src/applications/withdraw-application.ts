import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import { findOpenApplication } from './application';
import { type ApplicationView, readApplicationView, type Requester } from './application-view';
import { endApplication } from './endings';

export class WithdrawApplication extends Command<ApplicationView> {
  constructor(
    readonly requester: Requester,
    readonly id: string,
    readonly reason: string | undefined,
  ) {
    super();
  }
}

@CommandHandler(WithdrawApplication)
export class WithdrawApplicationHandler implements ICommandHandler<WithdrawApplication> {
  constructor(private readonly changes: Changes) {}

  execute({ requester, id, reason }: WithdrawApplication): Promise<ApplicationView> {
    return this.changes.run(requester.actor, async (change) => {
      const application = await findOpenApplication(change.manager, change.issuerId, id);
      await endApplication(change, application, 'withdrawn', { reason });
      return readApplicationView(change.manager, requester, id);
    });
  }
}
