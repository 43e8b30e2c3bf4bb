import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import type { Administrator } from '../access';
import { writeAudit } from '../audit';
import { conflict } from '../common';
import { sql } from '../database';
import { Catalogue, type InstalledModuleView } from './catalogue';

/** Opens a third party's module to every issuer, for as long as its contract's code stays the same. */
export class VerifyModule extends Command<InstalledModuleView> {
  constructor(
    readonly administrator: Administrator,
    readonly name: string,
    /** The hash of the code that the administrator has read, to make sure that it is the installed one. */
    readonly codeHash?: string,
  ) {
    super();
  }
}

@CommandHandler(VerifyModule)
export class VerifyModuleHandler implements ICommandHandler<VerifyModule> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly catalogue: Catalogue,
  ) {}

  execute({ administrator, name, codeHash: expected }: VerifyModule): Promise<InstalledModuleView> {
    return this.dataSource.transaction(async (manager) => {
      const installed = await this.catalogue.getThirdParty(manager, name);
      const { codeHash } = installed;
      if (expected !== undefined && expected.toLowerCase() !== codeHash) {
        throw conflict('module-changed', `The installed code of ${name} has the hash ${codeHash}, not ${expected}.`);
      }

      const [added] = await sql<object>(
        manager,
        'insert into module_verification (module, code_hash) values ($1, $2) on conflict do nothing returning module',
        [name, codeHash],
      );
      if (added) {
        const record = { action: 'module.verified', subject: `module:${name}`, details: { codeHash } };
        await writeAudit(manager, { issuerId: null, actor: administrator }, [record]);
      }
      const answer = { ...installed, verified: true };
      await administrator.beforeCommit?.(manager, answer);
      return answer;
    });
  }
}
