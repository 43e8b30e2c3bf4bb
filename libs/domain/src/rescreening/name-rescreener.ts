import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { readSubjects, recordDelistings, recordNameHits } from '../cases';
import { Changes } from '../changes';
import { workerActor } from '../common';
import { sql } from '../database';
import { ListIndexes, listSubject } from '../lists';
import { readDelistings } from './delistings';
import { type Match, matchSubjects } from './match-subjects';
import { dequeue, type Progress, readProgress } from './progress';

const INVESTORS_PER_STEP = 1000;
/** The issuer's other writes wait while cases are opened. */
const MATCHES_PER_CHANGE = 20;

/**
 * Holds names against lists, a page of investors at a time. A page's cases are stored before its progress, and storing
 * them again changes nothing, so a worker may die anywhere and two may do the same page.
 */
@Injectable()
export class NameRescreener {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly indexes: ListIndexes,
  ) {}

  /** Gives whether there may be more to do. */
  async step(issuerId: string): Promise<boolean> {
    const screenedSome = await this.screenWritten(issuerId);
    const lists = await readProgress(this.dataSource.manager, issuerId);
    const due = lists.filter(({ namesVersion, walletsVersion }) => namesVersion < walletsVersion);
    for (const list of due) await (list.namesTarget === null ? this.begin(issuerId, list) : this.goOn(issuerId, list));
    return screenedSome || due.length > 0;
  }

  /** Investors who were created or changed after a list was loaded meet all of it. */
  private async screenWritten(issuerId: string): Promise<boolean> {
    const { manager } = this.dataSource;
    const queued = await sql<{ id: string; ref: string | null }>(
      manager,
      `select id, (select ref from investor where id = investor_id) from name_to_screen
       where issuer_id = $1 order by id limit $2`,
      [issuerId, INVESTORS_PER_STEP],
    );
    if (queued.length === 0) return false;
    // Read after the queue, so that each list is at least as new as what was written.
    const lists = await readProgress(manager, issuerId);
    const searches = await Promise.all(lists.filter(({ removed }) => !removed).map((list) => this.indexes.open(list)));
    const subjects = await readSubjects(manager, issuerId, { refs: queued.flatMap(({ ref }) => ref ?? []) });
    await this.record(issuerId, (await matchSubjects(subjects, searches)).matches);
    await dequeue(manager, 'name_to_screen', { issuerId, ids: queued.map(({ id }) => id), seenBy: lists });
    return true;
  }

  private async begin(issuerId: string, list: Progress): Promise<void> {
    const target = list.walletsVersion;
    const delistings = await readDelistings(this.dataSource.manager, { ...list, version: target }, list.namesVersion);
    await this.changes.run(workerActor(issuerId), async (change) => {
      for (const lost of delistings) await recordDelistings(change, lost);
      await sql(
        change.manager,
        `update rescreening set names_target = $3, names_after = '', screened = 0, unscreened = 0
         where issuer_id = $1 and list_id = $2 and names_target is null and names_version = $4`,
        [issuerId, list.id, target, list.namesVersion],
      );
      return {};
    });
  }

  /** The next page meets the entries that were added or changed since the last pass. */
  private async goOn(issuerId: string, list: Progress): Promise<void> {
    const { manager } = this.dataSource;
    const [version, after] = [list.namesTarget as number, list.namesAfter as string];
    const changed = await this.indexes.open({ ...list, version }, list.namesVersion);
    const subjects = changed.isEmpty ? [] : await readSubjects(manager, issuerId, { after, limit: INVESTORS_PER_STEP });
    const thisPage = 'issuer_id = $1 and list_id = $2 and names_target = $3 and names_after = $4';
    const place = [issuerId, list.id, version, after];
    const last = subjects.at(-1);
    if (last) {
      const { matches, unscreened } = await matchSubjects(subjects, [changed]);
      await this.record(issuerId, matches);
      await sql(
        manager,
        `update rescreening set names_after = $5, screened = screened + $6, unscreened = unscreened + $7 where ${thisPage}`,
        [...place, last.ref, subjects.length - unscreened, unscreened],
      );
      return;
    }
    await this.changes.run(workerActor(issuerId), async (change) => {
      const [counts] = await sql<{ screened: number; unscreened: number }>(
        change.manager,
        `update rescreening set names_version = names_target, names_target = null, names_after = null
         where ${thisPage} returning screened, unscreened`,
        place,
      );
      const details = { list: list.list, owner: list.owner, version, ...counts };
      if (counts) change.audit('list.rescreened', listSubject(list.list), details);
      return {};
    });
  }

  private async record(issuerId: string, matches: Match[]): Promise<void> {
    for (let start = 0; start < matches.length; start += MATCHES_PER_CHANGE) {
      const some = matches.slice(start, start + MATCHES_PER_CHANGE);
      await this.changes.run(workerActor(issuerId), async (change) => {
        // One who was erased meanwhile must not get a case with their name in it. One who was renamed is queued again.
        const present = await readSubjects(change.manager, issuerId, { refs: some.map(({ ref }) => ref) });
        for (const { ref, party, hits, problem } of some) {
          const isPresent = present.some(
            (now) => now.ref === ref && now.parties.some(({ name }) => name === party.name),
          );
          if (!isPresent) continue;
          await recordNameHits(change, ref, party, hits);
          if (problem) change.audit('investor.unscreened', `investor:${ref}`, { role: party.role, message: problem });
        }
        return {};
      });
    }
  }
}
