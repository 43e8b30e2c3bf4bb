import { Body, Controller, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { AttachToken, ImportInvestors, type InvestorImportView } from '@gatehouse/domain/attachments';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import { CreateToken, MAX_TOKENS_PER_REGISTRY, SetIsin, TokenQueries, type TokenView } from '@gatehouse/domain/tokens';
import { Caller, PageQuery, READERS, Route, Tag, TokenParams } from '../http';
import { InvestorImportDto, InvestorImportResult } from './investor-import.dto';
import { ChangeTokenDto, CreateTokenDto, Token } from './tokens.dto';

@ApiTags(Tag.tokens)
@Controller('v1/tokens')
export class TokensController {
  constructor(
    private readonly commands: CommandBus,
    private readonly tokens: TokenQueries,
  ) {}

  @Post()
  @Route({
    summary: 'Create a token, or attach one that exists',
    description:
      'The worker deploys its contracts. You can write a policy, mint and set terms at once: that work waits for the ' +
      'deployment. Nothing moves until a policy is active. With `attach`, a contract that exists is checked first; ' +
      'calls that only its owner can make leave the operation `awaiting-signature`.',
    roles: ['issuance'],
    status: 201,
    answer: Token,
    chain: true,
    afterWait: (self: TokensController, actor: Actor, { symbol }: TokenView) => self.tokens.get(actor.issuerId, symbol),
    errors: {
      409: `\`token-exists\`: the symbol is taken. \`ticker-reserved\`: another issuer has reserved it. \`too-many-tokens\`: you have ${MAX_TOKENS_PER_REGISTRY} on this network. \`contract-attached\`: the contract is attached already.`,
      422: '`contract-not-attachable`: `errors` say what the contract or the operator lacks.',
    },
  })
  create(@Caller() actor: Actor, @Body() token: CreateTokenDto): Promise<Accepted<TokenView>> {
    const { attach, decimals = 0 } = token;
    return attach
      ? this.commands.execute(new AttachToken(actor, { ...token, attach }))
      : this.commands.execute(new CreateToken(actor, { ...token, decimals }));
  }

  @Get()
  @Route({
    summary: 'List the tokens',
    description: 'By symbol.',
    roles: READERS,
    limited: 'open',
    answer: Token,
    page: true,
  })
  list(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<TokenView>> {
    return this.tokens.list(actor.issuerId, query, actor.token);
  }

  @Get(':symbol')
  @Route({ summary: 'Get a token and its contracts', roles: READERS, answer: Token })
  get(@Caller() actor: Actor, @Param() { symbol }: TokenParams): Promise<TokenView> {
    return this.tokens.get(actor.issuerId, symbol);
  }

  @Patch(':symbol')
  @Route({ summary: "Set or remove a token's ISIN", roles: ['issuance'], answer: Token })
  change(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Body() { isin }: ChangeTokenDto,
  ): Promise<TokenView> {
    return this.commands.execute(new SetIsin(actor, symbol, isin));
  }

  @Post(':symbol/investor-imports')
  @Route({
    summary: "Import an attached ERC-3643 token's investors",
    description:
      'From the identity registry that it had. The wallets of one ONCHAINID become one investor, whose `ref` is that ' +
      'address in lower case. An investor that exists gains wallets, and a country if it has none.',
    roles: ['compliance'],
    limited: 'closed',
    answer: InvestorImportResult,
    chain: true,
    errors: {
      409: '`no-identity-registry`: the token is not an attached ERC-3643 token.',
      422: '`registry-unreadable`: the former registry does not answer as one of T-REX.',
    },
  })
  importInvestors(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Body() options: InvestorImportDto,
  ): Promise<Accepted<InvestorImportView>> {
    return this.commands.execute(new ImportInvestors(actor, symbol, options));
  }
}
