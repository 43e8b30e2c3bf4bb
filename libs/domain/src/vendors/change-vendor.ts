import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { VendorName } from '@gatehouse/providers';
import { Changes } from '../changes';
import { type Actor, invalidInput } from '../common';
import { sql } from '../database';
import { type AccountView, findAccountView, requireOneIdentityVendor, vendorSubject } from './account';
import { type AccountInput, weightFaults } from './account-input';

export class ChangeVendor extends Command<AccountView> {
  constructor(
    readonly actor: Actor,
    readonly vendor: VendorName,
    readonly fields: Pick<AccountInput, 'enabled' | 'weight'>,
  ) {
    super();
  }
}

@CommandHandler(ChangeVendor)
export class ChangeVendorHandler implements ICommandHandler<ChangeVendor> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, vendor, fields }: ChangeVendor): Promise<AccountView> {
    const faults = weightFaults(vendor, fields.weight);
    if (faults.length > 0) throw invalidInput(faults);
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const old = await findAccountView(manager, issuerId, vendor);
      const { enabled = old.enabled, weight = old.weight } = fields;
      if (enabled === old.enabled && weight === old.weight) return old;
      const statement = 'update vendor_account set enabled = $3, weight = $4 where issuer_id = $1 and vendor = $2';
      await sql(manager, statement, [issuerId, vendor, enabled, weight]);
      await requireOneIdentityVendor(manager, issuerId);
      const before = { enabled: old.enabled, weight: old.weight };
      // An approval to enable one account must not enable another that was put in its place.
      const account = { origin: new URL(old.baseUrl).origin, configuredAt: old.configuredAt };
      const details = { ...account, before, after: { enabled, weight }, inUse: enabled || old.enabled };
      change.audit('vendor.changed', vendorSubject(vendor), details);
      return findAccountView(manager, issuerId, vendor);
    });
  }
}
