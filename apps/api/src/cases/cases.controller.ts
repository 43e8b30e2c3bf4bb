import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Principal } from '@gatehouse/domain/access';
import {
  AddCaseDocument,
  AddCaseNote,
  CaseQueries,
  type CaseSummary,
  type CaseView,
  DecideCase,
  MOST_ANNOTATIONS,
  type SuspiciousActivityView,
} from '@gatehouse/domain/cases';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import { Caller, PageQuery, Route, Tag, Who } from '../http';
import {
  Case,
  CaseDocumentDto,
  CaseInList,
  CaseNoteDto,
  CaseParams,
  CasesQuery,
  DecisionDto,
  SuspiciousActivity,
} from './cases.dto';

const READ = { roles: ['compliance', 'auditor'] } as const;
const WRITE = { roles: ['compliance'], answer: Case } as const;
const CLOSED = '`case-closed`: it has been decided.';
const FULL = `\`case-full\`: it has ${MOST_ANNOTATIONS} already.`;

@ApiTags(Tag.cases)
@Controller('v1')
export class CasesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly cases: CaseQueries,
  ) {}

  @Get('cases')
  @Route({ ...READ, summary: 'List the cases, newest first', answer: CaseInList, page: true })
  list(@Caller() actor: Actor, @Query() query: CasesQuery): Promise<Page<CaseSummary>> {
    return this.cases.list(actor.issuerId, query);
  }

  @Get('cases/:id')
  @Route({ ...READ, summary: 'Read a case, with its evidence and notes', answer: Case })
  get(@Caller() actor: Actor, @Param() { id }: CaseParams): Promise<CaseView> {
    return this.cases.get(actor.issuerId, id);
  }

  @Post('cases/:id/notes')
  @Route({ ...WRITE, summary: 'Add a note to a case', status: 201, errors: { 409: FULL } })
  note(@Caller() actor: Actor, @Param() { id }: CaseParams, @Body() { note }: CaseNoteDto): Promise<CaseView> {
    return this.commands.execute(new AddCaseNote(actor, id, note));
  }

  @Post('cases/:id/evidence')
  @Route({ ...WRITE, summary: 'Add a document as evidence', status: 201, errors: { 409: `${CLOSED}\n\n${FULL}` } })
  document(@Caller() actor: Actor, @Param() { id }: CaseParams, @Body() body: CaseDocumentDto): Promise<CaseView> {
    return this.commands.execute(new AddCaseDocument(actor, id, body));
  }

  @Post('cases/:id/decision')
  @Route({
    ...WRITE,
    summary: 'Decide a case',
    description:
      '`approve` accepts the risk, and the applicant is admitted after a fresh screening. `clear` marks name hits as ' +
      'false positives. `confirm` blocks, and leaves a record of suspicious activity. No decision lifts a block.',
    chain: true,
    mayWait: true,
    errors: {
      403: '`senior-review`: only `admin` may approve or clear this case. Or `forbidden`.',
      409: `${CLOSED}\n\n\`case-changed\`: it has evidence that came after the \`revision\` given.`,
    },
  })
  decide(
    @Caller() actor: Actor,
    @Who() { roles }: Principal,
    @Param() { id }: CaseParams,
    @Body() ruling: DecisionDto,
  ): Promise<Accepted<CaseView>> {
    return this.commands.execute(new DecideCase(actor, roles, id, ruling));
  }

  @Get('suspicious-activity')
  @Route({
    ...READ,
    summary: 'List the records for suspicious activity reports, newest first',
    answer: SuspiciousActivity,
    page: true,
  })
  records(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<SuspiciousActivityView>> {
    return this.cases.suspiciousActivity(actor.issuerId, query);
  }

  @Get('suspicious-activity/:id')
  @Route({ ...READ, summary: 'Read a record of suspicious activity', answer: SuspiciousActivity })
  record(@Caller() actor: Actor, @Param() { id }: CaseParams): Promise<SuspiciousActivityView> {
    return this.cases.suspicion(actor.issuerId, id);
  }
}
