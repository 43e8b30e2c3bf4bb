import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import type { Actor } from '../common';
import { sql } from '../database';
import type { OperationRef } from '../operations';
import { Change } from './change';

/** A write's answer. It has an operation only when the chain is needed. */
export type Accepted<Answer> = Answer & { operation?: OperationRef };

/**
 * Writes of one issuer run one at a time. So a handler's checks still hold when it commits, and tasks are numbered in
 * the order that they were accepted.
 */
export async function lockIssuer(manager: EntityManager, issuerId: string): Promise<void> {
  await sql(manager, 'select from issuer where id = $1 for no key update', [issuerId]);
}

/** The one way to change what an issuer has. */
@Injectable()
export class Changes {
  /** The last write in line for each issuer. Waiting here holds no connection, so one issuer cannot drain the pool. */
  private readonly lastInLine = new Map<string, Promise<unknown>>();

  constructor(private readonly dataSource: DataSource) {}

  async run<Answer extends object>(
    actor: Actor,
    write: (change: Change) => Promise<Answer>,
  ): Promise<Accepted<Answer>> {
    const commit = (): Promise<Accepted<Answer>> => this.commit(actor, write);
    const turn = (this.lastInLine.get(actor.issuerId) ?? Promise.resolve()).then(commit, commit);
    this.lastInLine.set(actor.issuerId, turn);
    try {
      return await turn;
    } finally {
      if (this.lastInLine.get(actor.issuerId) === turn) this.lastInLine.delete(actor.issuerId);
    }
  }

  private commit<Answer extends object>(
    actor: Actor,
    write: (change: Change) => Promise<Answer>,
  ): Promise<Accepted<Answer>> {
    return this.dataSource.transaction(async (manager) => {
      await lockIssuer(manager, actor.issuerId);
      await actor.oversight?.before(manager);
      await actor.beforeWrite?.(manager);
      const change = new Change(manager, actor);
      const answer = await write(change);
      const operation = await change.finish();
      const accepted: Accepted<Answer> = operation ? { ...answer, operation } : answer;
      await actor.beforeCommit?.(manager, accepted);
      return accepted;
    });
  }
}
