import { randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { authorOf, type CaseView, findCase, findOpenCase } from './case';
import { addFindings } from './case-store';

/** Of notes, and of documents, in one case. */
export const MOST_ANNOTATIONS = 200;

/** Something that the issuer keeps elsewhere. The URL is never fetched. */
export interface CaseDocument {
  summary: string;
  url?: string;
  sha256?: string;
}

export class AddCaseNote extends Command<CaseView> {
  constructor(
    readonly actor: Actor,
    readonly id: string,
    readonly note: string,
  ) {
    super();
  }
}

export class AddCaseDocument extends Command<CaseView> {
  constructor(
    readonly actor: Actor,
    readonly id: string,
    readonly document: CaseDocument,
  ) {
    super();
  }
}

function requireRoom(held: unknown[], what: string): void {
  if (held.length >= MOST_ANNOTATIONS) throw conflict('case-full', `A case holds at most ${MOST_ANNOTATIONS} ${what}.`);
}

/** A closed case takes notes too, such as the number of a report that was filed. */
@CommandHandler(AddCaseNote)
export class AddCaseNoteHandler implements ICommandHandler<AddCaseNote> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, id, note }: AddCaseNote): Promise<CaseView> {
    return this.changes.run(actor, async (change) => {
      const found = await findCase(change.manager, actor.issuerId, id);
      requireRoom(found.notes, 'notes');
      await sql(change.manager, 'insert into case_note (case_id, note, added_by) values ($1, $2, $3)', [
        found.id,
        note,
        authorOf(actor),
      ]);
      change.audit('case.noted', `case:${found.id}`, { ref: found.ref });
      return findCase(change.manager, actor.issuerId, id);
    });
  }
}

@CommandHandler(AddCaseDocument)
export class AddCaseDocumentHandler implements ICommandHandler<AddCaseDocument> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, id, document: { summary, url, sha256 } }: AddCaseDocument): Promise<CaseView> {
    return this.changes.run(actor, async (change) => {
      const { kind, review, ref, applicationId, ...open } = await findOpenCase(change.manager, actor.issuerId, id);
      requireRoom(
        open.evidence.filter((item) => item.kind === 'document'),
        'documents',
      );
      await addFindings(change, open.id, [{ key: randomUUID(), kind: 'document', summary, details: { url, sha256 } }]);
      change.audit('case.updated', `case:${open.id}`, { kind, review, ref, applicationId });
      return findCase(change.manager, actor.issuerId, id);
    });
  }
}
