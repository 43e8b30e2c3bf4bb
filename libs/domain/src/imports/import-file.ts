import { createHash } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { NoHeader, UnreadableFile } from '@gatehouse/files';
import { DataSource } from 'typeorm';
import { type Accepted, type Change, Changes } from '../changes';
import { MoveJudge } from '../checks';
import { type Actor, invalidInput, Slots } from '../common';
import { PolicyReview } from '../policies';
import { findToken } from '../tokens';
import {
  type Apply,
  type ImportedFile,
  type Importer,
  ImportJob,
  type ImportOptions,
  type ImportResult,
} from './import-job';
import { importAllowlists } from './kinds/allowlists';
import { importApprovals } from './kinds/approvals';
import { importClaims } from './kinds/claims';
import { importHolderDates } from './kinds/holder-dates';
import { importInvestors } from './kinds/investors';
import { importLockups } from './kinds/lockups';
import { importMints } from './kinds/mints';
import type { ImportKind } from './polymath/catalogue';
import { importPolymath, polymathHint } from './polymath/identify';

/** `policies` is made only of Polymath's files. */
const IMPORTERS: Record<ImportKind, Importer | undefined> = {
  investors: importInvestors,
  mints: importMints,
  lockups: importLockups,
  'holder-dates': importHolderDates,
  allowlists: importAllowlists,
  claims: importClaims,
  approvals: importApprovals,
  policies: undefined,
};

/** A large file takes many times its size in memory, so only a few are worked on at once. */
const LARGE_FILES_AT_ONCE = 2;
const LARGE_FILE_BYTES = 128 * 1024;

/** A zip file may unpack to a thousand times its size. */
function mayBeLarge({ bytes }: ImportedFile): boolean {
  return bytes.length > (bytes.toString('latin1', 0, 2) === 'PK' ? LARGE_FILE_BYTES / 16 : LARGE_FILE_BYTES);
}

/** A dry run does everything that the import does, and then rolls back by throwing this. */
class RolledBack extends Error {}

export class ImportFile extends Command<Accepted<ImportResult>> {
  constructor(
    readonly actor: Actor,
    readonly kind: ImportKind,
    readonly file: ImportedFile,
    readonly options: ImportOptions,
  ) {
    super();
  }
}

async function read(job: ImportJob, kind: ImportKind): Promise<Apply> {
  const { format, layout } = job.options;
  if (format === 'plain' && layout !== undefined)
    throw invalidInput([{ path: 'layout', message: 'needs format=polymath' }]);
  const plain = format === 'polymath' || layout !== undefined ? undefined : IMPORTERS[kind];
  try {
    return await (plain ? plain(job) : importPolymath(job, kind));
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    const hint = error instanceof NoHeader ? await polymathHint(job) : '';
    job.findings.faults.add(error.row, error.column, error.message + hint);
    throw job.refusal();
  }
}

function auditImport(change: Change, kind: ImportKind, job: ImportJob): void {
  const { counts, options, file, policyVersion } = job;
  if (counts.created + counts.updated === 0 && policyVersion === undefined) return;
  const sha256 = createHash('sha256').update(file.bytes).digest('hex');
  const { token, format, force } = options;
  change.auditFirst(`${kind}.imported`, `file:${sha256}`, { ...counts, token, format, force, policyVersion });
}

@CommandHandler(ImportFile)
export class ImportFileHandler implements ICommandHandler<ImportFile> {
  private readonly largeFiles = new Slots(LARGE_FILES_AT_ONCE);

  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly moveJudge: MoveJudge,
    private readonly policyReview: PolicyReview,
  ) {}

  async execute({ actor, kind, file, options }: ImportFile): Promise<Accepted<ImportResult>> {
    const { manager } = this.dataSource;
    const token = options.token === undefined ? undefined : await findToken(manager, actor.issuerId, options.token);
    const job = new ImportJob(file, options, token, { moveJudge: this.moveJudge, policyReview: this.policyReview });
    const free = mayBeLarge(file) ? await this.largeFiles.take() : undefined;
    try {
      const apply = await read(job, kind);
      return await this.changes.run(actor, async (change) => {
        await apply(change);
        if (job.isFaulty) throw job.refusal();
        if (options.dryRun) throw new RolledBack();
        auditImport(change, kind, job);
        return job.result();
      });
    } catch (error) {
      if (error instanceof RolledBack) return job.result();
      throw error;
    } finally {
      free?.();
    }
  }
}
