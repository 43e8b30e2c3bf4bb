import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { PLATFORM } from '@gatehouse/domain/access';
import {
  AnchorDocument,
  type AnchoredDocument,
  AnchorLog,
  AnchorQueries,
  type AnchorView,
  type DocumentView,
  type Verification,
} from '@gatehouse/domain/anchors';
import type { Actor, Page } from '@gatehouse/domain/common';
import { Caller, READERS, Route, Tag } from '../http';
import {
  Anchor,
  AnchoredDocumentHash,
  AnchorQuery,
  AuditVerification,
  DocumentDto,
  DocumentParams,
  RequestedAnchor,
  RequestedDocument,
  VerificationQuery,
} from './anchors.dto';

const ANCHORING = {
  roles: ['compliance'],
  chain: true,
  errors: { 409: '`no-registry`: the issuer has no token on the network.' },
} as const;

@ApiTags(Tag.audit)
@Controller('v1')
export class AnchorsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly anchors: AnchorQueries,
  ) {}

  @Post('audit/anchors')
  @Route({
    ...ANCHORING,
    summary: 'Anchor the audit log now',
    description: 'Its head and the activated policies, which the worker otherwise anchors on an interval.',
    answer: RequestedAnchor,
  })
  anchorLog(@Caller() actor: Actor): Promise<RequestedAnchor> {
    return this.commands.execute(new AnchorLog(actor));
  }

  @Get('audit/verification')
  @Route({
    summary: 'Verify the audit log',
    description: 'Hashes every entry again, and compares the log with each head that the chains hold.',
    roles: ['compliance', 'auditor'],
    answer: AuditVerification,
  })
  verify(@Caller() actor: Actor, @Query() { anchors = true }: VerificationQuery): Promise<Verification> {
    return this.anchors.verify(actor.issuerId, anchors);
  }

  @Get('admin/audit/verification')
  @Route({
    summary: "Verify the platform's own audit log",
    description: 'What administrators did that concerns no issuer. It is chained, but not anchored.',
    roles: [PLATFORM],
    answer: AuditVerification,
  })
  verifyPlatform(): Promise<Verification> {
    return this.anchors.verify(null, false);
  }

  @Post('anchors')
  @Route({
    ...ANCHORING,
    summary: "Anchor a document's hash",
    description: 'It is public and for good: do not anchor the hash of personal data that could be guessed.',
    answer: RequestedDocument,
  })
  anchorDocument(@Caller() actor: Actor, @Body() document: DocumentDto): Promise<AnchoredDocument> {
    return this.commands.execute(new AnchorDocument(actor, document));
  }

  @Get('anchors')
  @Route({ summary: 'List the anchors, newest first', roles: READERS, answer: Anchor, page: true })
  list(@Caller() actor: Actor, @Query() query: AnchorQuery): Promise<Page<AnchorView>> {
    return this.anchors.list(actor.issuerId, query);
  }

  @Get('anchors/:hash')
  @Route({
    summary: "Look up a document's hash on chain",
    description: 'Gives its first anchor on each network. It is 404 until one is mined.',
    roles: READERS,
    answer: AnchoredDocumentHash,
  })
  document(@Caller() actor: Actor, @Param() { hash }: DocumentParams): Promise<DocumentView> {
    return this.anchors.document(actor.issuerId, hash);
  }
}
