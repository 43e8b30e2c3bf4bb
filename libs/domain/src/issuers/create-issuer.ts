import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import { type Administrator, insertKey, ROLES } from '../access';
import { writeAudit } from '../audit';
import { Issuer } from './issuer.entity';

export interface NewIssuer {
  id: string;
  name: string;
  apiKey: string;
}

export class CreateIssuer extends Command<NewIssuer> {
  constructor(
    readonly administrator: Administrator,
    readonly name: string,
  ) {
    super();
  }
}

@CommandHandler(CreateIssuer)
export class CreateIssuerHandler implements ICommandHandler<CreateIssuer> {
  constructor(private readonly dataSource: DataSource) {}

  execute({ administrator, name }: CreateIssuer): Promise<NewIssuer> {
    return this.dataSource.transaction(async (manager) => {
      const { id } = await manager.save(manager.create(Issuer, { name }));
      const key = await insertKey(manager, {
        issuerId: id,
        name: 'first key',
        roles: ROLES,
        createdBy: administrator.id,
      });
      await writeAudit(manager, { issuerId: id, actor: administrator }, [
        { action: 'issuer.created', subject: `issuer:${id}`, details: { name } },
        { action: 'key.created', subject: `key:${key.id}`, details: { roles: key.roles } },
      ]);
      const answer = { id, name, apiKey: key.apiKey };
      await administrator.beforeCommit?.(manager, answer);
      return answer;
    });
  }
}
