import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type AuditEntryView, AuditQueries } from '@gatehouse/domain/audit';
import type { Actor, Page } from '@gatehouse/domain/common';
import { Caller, Route, Tag } from '../http';
import { AuditEntry, AuditQuery } from './audit.dto';

@ApiTags(Tag.audit)
@Controller('v1/audit')
export class AuditController {
  constructor(private readonly audit: AuditQueries) {}

  @Get()
  @Route({
    summary: 'Read the audit log, newest first',
    roles: ['compliance', 'auditor'],
    answer: AuditEntry,
    page: true,
  })
  list(@Caller() actor: Actor, @Query() query: AuditQuery): Promise<Page<AuditEntryView>> {
    return this.audit.list(actor.issuerId, query);
  }
}
