import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { sql } from '../database';

/** An answer is kept at least this long, and is removed by the next sweep. */
export const ANSWER_RETENTION_DAYS = 7;

export interface AnswerSlot {
  owner: string;
  key: string;
}

export interface StoredAnswer {
  /** A hash of the request that was answered. */
  fingerprint: Buffer;
  status: number;
  body: Buffer;
}

/** The first answers to requests that their callers may repeat. */
@Injectable()
export class IdempotentAnswers {
  constructor(private readonly dataSource: DataSource) {}

  async find({ owner, key }: AnswerSlot): Promise<StoredAnswer | undefined> {
    const [answer] = await sql<StoredAnswer>(
      this.dataSource.manager,
      'select fingerprint, status, body from idempotent_answer where owner = $1 and key = $2',
      [owner, key],
    );
    return answer;
  }

  /** False if the slot is taken. While another transaction holds it, this waits to see whether that one commits. */
  async store(
    slot: AnswerSlot,
    answer: StoredAnswer,
    manager: EntityManager = this.dataSource.manager,
  ): Promise<boolean> {
    const inserted = await sql(
      manager,
      `insert into idempotent_answer (owner, key, fingerprint, status, body) values ($1, $2, $3, $4, $5)
       on conflict do nothing returning 1`,
      [slot.owner, slot.key, answer.fingerprint, answer.status, answer.body],
    );
    return inserted.length > 0;
  }

  async forgetOld(): Promise<void> {
    await sql(
      this.dataSource.manager,
      'delete from idempotent_answer where created_at < now() - make_interval(days => $1)',
      [ANSWER_RETENTION_DAYS],
    );
  }
}
