import { Inject, Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { LOGGER, type Logger, messageOf } from '../common';
import { sql } from '../database';
import { type Application, APPLICATION_COLUMNS } from './application';
import { ApplicationStepper } from './application-stepper';

const STEPS_AT_ONCE = 8;
/** Renewed while a step lasts, so this is how long an application waits for a worker that was killed or that failed. */
const LEASE = `now() + interval '10 seconds'`;

/** Hands due applications to steps. Any number of workers may: a lease keeps them apart, and `turn` fences a late one. */
@Injectable()
export class ApplicationRunner {
  private readonly underWay = new Map<string, { turn: number; done: Promise<void> }>();

  constructor(
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly dataSource: DataSource,
    private readonly stepper: ApplicationStepper,
  ) {}

  /** Works until nothing is due. A slow step keeps only its own slot. */
  async run(stopping: AbortSignal): Promise<void> {
    while (!stopping.aborted) {
      await this.renewLeases();
      const claimed = await this.claim(STEPS_AT_ONCE - this.underWay.size);
      for (const application of claimed) this.begin(application);
      if (this.underWay.size === 0) return;
      await this.nextFreeSlot();
    }
    await Promise.all([...this.underWay.values()].map(({ done }) => done));
  }

  private async nextFreeSlot(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const second = new Promise<void>((resolve) => (timer = setTimeout(resolve, 1000)));
    await Promise.race([second, ...[...this.underWay.values()].map(({ done }) => done)]);
    clearTimeout(timer);
  }

  private begin(application: Application): void {
    const { id, turn } = application;
    const done = this.stepper
      .step(application)
      // A database error carries its parameters, and with them the applicant's data.
      .catch((error: unknown) => this.logger.warn({ id, error: messageOf(error) }, 'An application is tried again'))
      .finally(() => this.underWay.delete(id));
    this.underWay.set(id, { turn, done });
  }

  private async renewLeases(): Promise<void> {
    if (this.underWay.size === 0) return;
    await sql(
      this.dataSource.manager,
      `update application set due_at = ${LEASE} where id in (
         select id from application join unnest($1::uuid[], $2::integer[]) as held(id, turn) using (id, turn)
         for no key update of application skip locked)`,
      [[...this.underWay.keys()], [...this.underWay.values()].map(({ turn }) => turn)],
    );
  }

  private async claim(count: number): Promise<Application[]> {
    if (count === 0) return [];
    return sql<Application>(
      this.dataSource.manager,
      `update application set due_at = ${LEASE}, turn = turn + 1 where id = any(array(
         select id from application where due_at <= now() and id <> all($2)
         order by due_at limit $1 for no key update skip locked))
       returning ${APPLICATION_COLUMNS}`,
      [count, [...this.underWay.keys()]],
    );
  }
}
