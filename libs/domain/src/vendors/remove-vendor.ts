import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { VendorName } from '@gatehouse/providers';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { type AccountView, findAccountView, vendorSubject } from './account';

export class RemoveVendor extends Command<AccountView> {
  constructor(
    readonly actor: Actor,
    readonly vendor: VendorName,
  ) {
    super();
  }
}

@CommandHandler(RemoveVendor)
export class RemoveVendorHandler implements ICommandHandler<RemoveVendor> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, vendor }: RemoveVendor): Promise<AccountView> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const account = await findAccountView(manager, issuerId, vendor);
      await sql(manager, 'delete from vendor_account where issuer_id = $1 and vendor = $2', [issuerId, vendor]);
      change.audit('vendor.removed', vendorSubject(vendor), { inUse: account.enabled });
      return { ...account, enabled: false, status: 'disabled' };
    });
  }
}
