import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { VendorName } from '@gatehouse/providers';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { SecretBox } from '../secrets';
import { SETTINGS, type Settings } from '../settings';
import { type AccountView, findAccountView, requireOneIdentityVendor, sealingContext, vendorSubject } from './account';
import { type AccountInput, checkAccount } from './account-input';

/** The only way to a new URL, and it takes the credentials too: stored ones cannot be sent somewhere else. */
export class PutVendor extends Command<AccountView> {
  constructor(
    readonly actor: Actor,
    readonly vendor: VendorName,
    readonly input: AccountInput,
  ) {
    super();
  }
}

@CommandHandler(PutVendor)
export class PutVendorHandler implements ICommandHandler<PutVendor> {
  constructor(
    private readonly changes: Changes,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  execute({ actor, vendor, input }: PutVendor): Promise<AccountView> {
    const { issuerId } = actor;
    const { webhooks, secretKeys } = this.settings;
    const { credentials, options, baseUrl, enabled, weight } = checkAccount(vendor, input, webhooks.allowedRanges);
    const context = sealingContext({ issuerId, vendor, baseUrl });
    const sealed = new SecretBox(secretKeys).seal(JSON.stringify(credentials), context);
    return this.changes.run(actor, async (change) => {
      const { manager } = change;
      const [old] = await sql<{ enabled: boolean }>(
        manager,
        'delete from vendor_account where issuer_id = $1 and vendor = $2 returning enabled',
        [issuerId, vendor],
      );
      await sql(
        manager,
        `insert into vendor_account (issuer_id, vendor, base_url, sealed_credentials, options, enabled, weight)
         values ($1, $2, $3, $4, $5, $6, $7)`,
        [issuerId, vendor, baseUrl, sealed, JSON.stringify(options), enabled, weight],
      );
      await requireOneIdentityVendor(manager, issuerId);
      const { origin } = new URL(baseUrl);
      const inUse = enabled || old?.enabled === true;
      change.audit('vendor.configured', vendorSubject(vendor), { origin, options, enabled, weight, inUse });
      return findAccountView(manager, issuerId, vendor);
    });
  }
}
