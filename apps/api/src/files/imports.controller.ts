import { Controller, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Role } from '@gatehouse/domain/access';
import type { Actor } from '@gatehouse/domain/common';
import { ImportFile, type ImportResult } from '@gatehouse/domain/imports';
import { SAMPLE_WALLETS } from '@gatehouse/domain/sample';
import { FILE_LIMITS } from '@gatehouse/files';
import { Caller, Files, Route, Tag, type UploadedFile } from '../http';
import {
  AllowlistImportQuery,
  Imported,
  ImportQuery,
  MintImportQuery,
  PolicyImportQuery,
  TokenImportQuery,
} from './imports.dto';

type Upload = [UploadedFile];

const { alice, bob } = SAMPLE_WALLETS;

interface ImportDocs {
  summary: string;
  columns: string;
  example: string[];
  roles?: Role[];
  limited?: 'query';
  mayWait?: boolean;
  errors?: Record<number, string>;
}

function ImportRoute({ summary, columns, example, errors, ...access }: ImportDocs): MethodDecorator {
  const file = example.join('\n');
  return Route({
    summary,
    description: `Takes a CSV, TSV or .xlsx file: all of it, or nothing. ${columns}\n\n\`\`\`\n${file}\n\`\`\``,
    roles: ['compliance'],
    ...access,
    answer: Imported,
    chain: true,
    upload: { maxBytes: FILE_LIMITS.bytes, example: `${file}\n` },
    errors: {
      400: '`invalid-file`: `errors` has each fault as `{row, column, message}`. Or `invalid-input`.',
      ...errors,
    },
  });
}

@ApiTags(Tag.files)
@Controller('v1/imports')
export class ImportsController {
  constructor(private readonly commands: CommandBus) {}

  @Post('investors')
  @ImportRoute({
    summary: 'Import investors',
    columns: 'One row a wallet; `ref` and `wallet` are required. It unlinks no wallet and lifts no block.',
    example: [
      'ref,name,wallet,country,kycLevel,kycExpiresAt,accredited',
      'frank,Frank,0x1111111111111111111111111111111111111111,CH,1,2040-01-01,no',
    ],
  })
  investors(@Caller() actor: Actor, @Query() query: ImportQuery, @Files() [file]: Upload): Promise<ImportResult> {
    return this.commands.execute(new ImportFile(actor, 'investors', file, query));
  }

  @Post('mints')
  @ImportRoute({
    summary: 'Import mints',
    mayWait: true,
    limited: 'query',
    columns: 'Each row has a `wallet` or a `ref`, and an `amount`. The mints are judged together.',
    example: ['wallet,amount', `${alice},100`, `${bob},50.5`],
    roles: ['issuance'],
    errors: { 409: '`already-imported`: these mints were imported before, and `force` is not set.' },
  })
  mints(@Caller() actor: Actor, @Query() query: MintImportQuery, @Files() [file]: Upload): Promise<ImportResult> {
    return this.commands.execute(new ImportFile(actor, 'mints', file, query));
  }

  @Post('lockups')
  @ImportRoute({
    summary: 'Import lockups',
    limited: 'query',
    columns: 'Spans are seconds, or say their unit; `step` and `cliff` may be left out.',
    example: ['ref,amount,start,duration,step,cliff', 'alice,100,2030-01-01,360 days,30 days,90 days'],
  })
  lockups(@Caller() actor: Actor, @Query() query: TokenImportQuery, @Files() [file]: Upload): Promise<ImportResult> {
    return this.commands.execute(new ImportFile(actor, 'lockups', file, query));
  }

  @Post('holder-dates')
  @ImportRoute({
    summary: 'Import holder dates',
    limited: 'query',
    columns: 'An empty cell leaves a date as it is, and `none` removes it.',
    example: ['ref,canSendAfter,canReceiveAfter', 'carol,2030-01-01,none'],
  })
  holderDates(
    @Caller() actor: Actor,
    @Query() query: TokenImportQuery,
    @Files() [file]: Upload,
  ): Promise<ImportResult> {
    return this.commands.execute(new ImportFile(actor, 'holder-dates', file, query));
  }

  @Post('allowlists')
  @ImportRoute({
    summary: 'Import allowlist entries',
    columns: 'A row with `listed` = no takes the investor off the list. Missing lists are created.',
    example: ['list,ref,listed,reasonCode', 'employees,alice,yes,hired'],
  })
  allowlists(
    @Caller() actor: Actor,
    @Query() query: AllowlistImportQuery,
    @Files() [file]: Upload,
  ): Promise<ImportResult> {
    return this.commands.execute(new ImportFile(actor, 'allowlists', file, query));
  }

  @Post('claims')
  @ImportRoute({
    summary: 'Import claims',
    columns: 'Without a `token` a claim holds for all tokens, and without `expiresAt` a new one never expires.',
    example: ['ref,topic,attester,expiresAt', 'alice,tax-resident,registrar,2040-01-01'],
  })
  claims(@Caller() actor: Actor, @Query() query: ImportQuery, @Files() [file]: Upload): Promise<ImportResult> {
    return this.commands.execute(new ImportFile(actor, 'claims', file, query));
  }

  @Post('approvals')
  @ImportRoute({
    summary: 'Import manual approvals',
    limited: 'query',
    columns: 'An `allowance` of 0 removes the approval.',
    example: ['from,to,allowance,expiresAt', `${bob},${alice},100,2040-01-01`],
  })
  approvals(@Caller() actor: Actor, @Query() query: TokenImportQuery, @Files() [file]: Upload): Promise<ImportResult> {
    return this.commands.execute(new ImportFile(actor, 'approvals', file, query));
  }

  @Post('policies')
  @ImportRoute({
    summary: "Make a draft policy from Polymath's files",
    limited: 'query',
    columns: 'Reads percentage and partial-sale exemptions, volume restrictions and blackouts. It activates nothing.',
    example: [`${bob},1000,1/1/2030,12/31/2030,Fixed`],
  })
  policies(@Caller() actor: Actor, @Query() query: PolicyImportQuery, @Files() [file]: Upload): Promise<ImportResult> {
    return this.commands.execute(new ImportFile(actor, 'policies', file, query));
  }
}
