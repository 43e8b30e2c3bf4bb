import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Principal } from '@gatehouse/domain/access';
import {
  ApplicationQueries,
  type ApplicationView,
  type Challenge,
  CHALLENGE_HOURS,
  ChallengeWallet,
  ProveWallet,
  RecordIdentity,
  RestartVerification,
  SubmitApplication,
  WithdrawApplication,
} from '@gatehouse/domain/applications';
import type { Actor, Page } from '@gatehouse/domain/common';
import { RemarkDto } from '../four-eyes/four-eyes.dto';
import { Caller, Route, Tag, Who } from '../http';
import {
  Application,
  APPLICATION_EXAMPLES,
  ApplicationDto,
  ApplicationParams,
  ApplicationsQuery,
  AppliedWalletParams,
  IdentityRecordDto,
  WalletChallenge,
  WalletProofDto,
} from './applications.dto';

const CLOSED = '`application-closed`: it has ended.';
const PROVEN = `${CLOSED}\n\n\`wallet-proven\`: the wallet needs no further proof.`;
const WRITE = { roles: ['compliance', 'kyc-provider'], answer: Application, errors: { 409: CLOSED } } as const;

@ApiTags(Tag.applications)
@Controller('v1/applications')
export class ApplicationsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly applications: ApplicationQueries,
  ) {}

  @Post()
  @Route({
    ...WRITE,
    summary: 'Apply for a person or an organization',
    description:
      'The worker verifies the identity, screens and assigns a tier. A low one is admitted as an investor, and the ' +
      'others go to a case. Read the application to see what it is `waitingFor`.',
    status: 201,
    examples: APPLICATION_EXAMPLES,
    errors: {
      409: "`application-open`: the reference has one already.\n\n`wallet-taken`: a wallet is another investor's.",
    },
  })
  submit(@Caller() actor: Actor, @Who() { roles }: Principal, @Body() body: ApplicationDto): Promise<ApplicationView> {
    const { ref, identity, type = 'person', beneficialOwners = [], ...facts } = body;
    const applicant = { ...facts, type, beneficialOwners };
    return this.commands.execute(new SubmitApplication({ actor, roles }, ref, applicant, identity));
  }

  @Get()
  @Route({
    summary: 'List the applications, newest first',
    roles: ['compliance', 'auditor'],
    answer: Application,
    page: true,
  })
  list(
    @Caller() actor: Actor,
    @Who() { roles }: Principal,
    @Query() query: ApplicationsQuery,
  ): Promise<Page<ApplicationView>> {
    return this.applications.list({ actor, roles }, query);
  }

  @Get(':id')
  @Route({ summary: 'Read an application', roles: ['compliance', 'auditor', 'kyc-provider'], answer: Application })
  get(
    @Caller() actor: Actor,
    @Who() { roles }: Principal,
    @Param() { id }: ApplicationParams,
  ): Promise<ApplicationView> {
    return this.applications.get({ actor, roles }, id);
  }

  @Post(':id/wallets/:address/challenge')
  @Route({
    ...WRITE,
    summary: 'Get the text that proves a wallet when signed',
    description: `It is bound to this application and this wallet, and lasts ${CHALLENGE_HOURS} hours.`,
    answer: WalletChallenge,
    errors: { 409: PROVEN },
  })
  challenge(@Caller() actor: Actor, @Param() wallet: AppliedWalletParams): Promise<Challenge> {
    return this.commands.execute(new ChallengeWallet(actor, wallet));
  }

  @Post(':id/wallets/:address/proof')
  @Route({
    ...WRITE,
    summary: 'Prove a wallet by its signature of the challenge',
    description: 'A contract wallet is asked by ERC-1271.',
    errors: {
      409: `${PROVEN}\n\n\`challenge-expired\`: ask for a new one.`,
      422: '`signature-invalid`: this wallet did not sign this challenge.',
    },
  })
  prove(
    @Caller() actor: Actor,
    @Who() { roles }: Principal,
    @Param() wallet: AppliedWalletParams,
    @Body() proof: WalletProofDto,
  ): Promise<ApplicationView> {
    return this.commands.execute(new ProveWallet({ actor, roles }, wallet, proof));
  }

  @Post(':id/verification-link')
  @Route({
    ...WRITE,
    summary: 'Ask the identity vendor for a new link',
    description: 'For one that has expired. The worker puts it in `identity.url`, unless the vendor has decided.',
    status: 202,
  })
  relink(
    @Caller() actor: Actor,
    @Who() { roles }: Principal,
    @Param() { id }: ApplicationParams,
  ): Promise<ApplicationView> {
    return this.commands.execute(new RestartVerification({ actor, roles }, id));
  }

  @Post(':id/identity')
  @Route({
    ...WRITE,
    summary: 'Record your own verification of the identity',
    description: "With no vendor, or where the vendor has not decided. It never overrides a vendor's rejection.",
  })
  identify(
    @Caller() actor: Actor,
    @Who() { roles }: Principal,
    @Param() { id }: ApplicationParams,
    @Body() record: IdentityRecordDto,
  ): Promise<ApplicationView> {
    return this.commands.execute(new RecordIdentity({ actor, roles }, id, record));
  }

  @Post(':id/withdraw')
  @Route({ ...WRITE, summary: 'Withdraw an application' })
  withdraw(
    @Caller() actor: Actor,
    @Who() { roles }: Principal,
    @Param() { id }: ApplicationParams,
    @Body() { reason }: RemarkDto,
  ): Promise<ApplicationView> {
    return this.commands.execute(new WithdrawApplication({ actor, roles }, id, reason));
  }
}
