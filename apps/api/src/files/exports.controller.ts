import { Controller, Get, Query, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Actor } from '@gatehouse/domain/common';
import { type ExportFilter, type ExportName, ExportQueries } from '@gatehouse/domain/exports';
import { Caller, READERS, Route, Tag } from '../http';
import { download, produces } from './download';
import { ExportQuery, PeriodQuery, RegisterQuery, TokenExportQuery, TokenPeriodQuery } from './exports.dto';

@ApiTags(Tag.files)
@Controller('v1/exports')
export class ExportsController {
  constructor(private readonly exports: ExportQueries) {}

  @Get('investors')
  @Route({
    summary: 'Export the investors',
    description: 'One row a wallet. The file imports again unchanged.',
    roles: READERS,
    produces,
  })
  investors(@Caller() actor: Actor, @Query() query: ExportQuery): Promise<StreamableFile> {
    return this.send(actor, 'investors', query);
  }

  @Get('register')
  @Route({
    summary: "Export a token's register",
    description: 'One row a wallet that holds the token. With `at`, all but the names is as it was then.',
    roles: READERS,
    limited: 'query',
    produces,
  })
  register(@Caller() actor: Actor, @Query() query: RegisterQuery): Promise<StreamableFile> {
    return this.send(actor, 'register', query);
  }

  @Get('transfers')
  @Route({
    summary: "Export a token's transfers",
    description: 'Mints, burns, forced transfers and recoveries too, oldest first.',
    roles: READERS,
    limited: 'query',
    produces,
  })
  transfers(@Caller() actor: Actor, @Query() query: TokenPeriodQuery): Promise<StreamableFile> {
    return this.send(actor, 'transfers', query);
  }

  @Get('violations')
  @Route({
    summary: "Export a token's violations",
    description: 'One row a reason.',
    limited: 'query',
    roles: READERS,
    produces,
  })
  violations(@Caller() actor: Actor, @Query() query: TokenExportQuery): Promise<StreamableFile> {
    return this.send(actor, 'violations', query);
  }

  @Get('audit')
  @Route({ summary: 'Export the audit log', roles: ['compliance', 'auditor'], produces })
  audit(@Caller() actor: Actor, @Query() query: PeriodQuery): Promise<StreamableFile> {
    return this.send(actor, 'audit', query);
  }

  @Get('suspicious-activity')
  @Route({ summary: 'Export the records of suspicious activity', roles: ['compliance', 'auditor'], produces })
  suspiciousActivity(@Caller() actor: Actor, @Query() query: PeriodQuery): Promise<StreamableFile> {
    return this.send(actor, 'suspicious-activity', query);
  }

  private async send(actor: Actor, kind: ExportName, query: ExportQuery & ExportFilter): Promise<StreamableFile> {
    const { format = 'csv', ...filter } = query;
    return download(await this.exports.open(actor.issuerId, kind, format, filter));
  }
}
