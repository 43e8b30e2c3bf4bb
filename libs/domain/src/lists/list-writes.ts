import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { type AuditRecord, writeAudit } from '../audit';
import { type Accepted, type Change, Changes } from '../changes';
import type { Actor } from '../common';

/** An issuer's key, or with no issuer the administrator's. */
export type ListKeeper = Omit<Actor, 'issuerId'> & { issuerId: string | null };

export interface ListWrite {
  manager: EntityManager;
  audit(action: string, subject: string, details?: object): void;
  /** Absent where the list is the administrator's. */
  change?: Change;
}

/** One transaction with its audit entries, in the log of the list's owner. */
@Injectable()
export class ListWrites {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
  ) {}

  run<Answer extends object>(
    keeper: ListKeeper,
    write: (write: ListWrite) => Promise<Answer>,
  ): Promise<Accepted<Answer>> {
    if (keeper.issuerId !== null) {
      return this.changes.run(keeper as Actor, (change) =>
        write({ manager: change.manager, audit: change.audit.bind(change), change }),
      );
    }
    return this.dataSource.transaction(async (manager) => {
      const records: AuditRecord[] = [];
      const answer = await write({
        manager,
        audit: (action, subject, details = {}) => void records.push({ action, subject, details }),
      });
      await writeAudit(manager, { issuerId: null, actor: keeper }, records);
      await keeper.beforeCommit?.(manager, answer);
      return answer;
    });
  }
}
