import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import type { Administrator } from '../access';
import { writeAudit } from '../audit';
import { notFound } from '../common';
import { sql } from '../database';
import { Catalogue, type InstalledModuleView } from './catalogue';

/** Lets one issuer use a third party's module before it is verified. */
export class RegisterModule extends Command<InstalledModuleView> {
  constructor(
    readonly administrator: Administrator,
    readonly name: string,
    readonly issuerId: string,
  ) {
    super();
  }
}

@CommandHandler(RegisterModule)
export class RegisterModuleHandler implements ICommandHandler<RegisterModule> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly catalogue: Catalogue,
  ) {}

  execute({ administrator, name, issuerId }: RegisterModule): Promise<InstalledModuleView> {
    return this.dataSource.transaction(async (manager) => {
      const { codeHash } = await this.catalogue.getThirdParty(manager, name);
      const [issuer] = await sql<object>(manager, 'select id from issuer where id = $1 for no key update', [issuerId]);
      if (!issuer) throw notFound('issuer', issuerId);

      const [added] = await sql<object>(
        manager,
        'insert into module_registration (module, issuer_id) values ($1, $2) on conflict do nothing returning module',
        [name, issuerId],
      );
      if (added) {
        const record = { action: 'module.registered', subject: `module:${name}`, details: { codeHash } };
        await writeAudit(manager, { issuerId, actor: administrator }, [record]);
      }
      const answer = await this.catalogue.getThirdParty(manager, name);
      await administrator.beforeCommit?.(manager, answer);
      return answer;
    });
  }
}
