import { Controller, Get, Post, UseFilters } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import {
  ALREADY_LINKED,
  BrokerDoor,
  BrokerQueries,
  brokerRefusal,
  ConfirmJournal,
  LinkAccount,
  RequestIssuance,
  type TokenizedAsset,
} from '@gatehouse/domain/broker';
import { conflict } from '@gatehouse/domain/common';
import {
  type ClientIdField,
  ISSUANCE_REFUSALS,
  readIssuanceRequest,
  readJournalReport,
  readLinkRequest,
} from '@gatehouse/providers';
import { Route, Signed, type SignedRequest, Tag } from '../http';
import {
  AlpacaError,
  ASSETS_ANSWER,
  ISSUANCE_ANSWER,
  ISSUANCE_BODY,
  JOURNAL_BODY,
  LINK_ANSWER,
  LINK_BODY,
} from './alpaca.dto';
import { AlpacaErrors } from './alpaca-errors';

const FOR_ALPACA = { roles: 'public', signed: { header: 'X-API-KEY', isKey: true, maxBytes: 16_384 } } as const;

function required<Body>(body: Body | undefined): Body {
  if (body === undefined) throw brokerRefusal('payload');
  return body;
}

/** The routes that Alpaca's Instant Tokenization Network calls, on its own paths and in its own format. */
@ApiTags(Tag.broker)
@AlpacaError(401, "X-API-KEY is not a broker's key.")
@AlpacaError(403, 'The address is not allowed, or the issuer is suspended.')
@UseFilters(AlpacaErrors)
@Controller()
export class AlpacaController {
  constructor(
    private readonly commands: CommandBus,
    private readonly door: BrokerDoor,
    private readonly queries: BrokerQueries,
  ) {}

  @Post('accounts/connect')
  @Route({ ...FOR_ALPACA, summary: "For Alpaca: link a client's account", body: LINK_BODY, answer: LINK_ANSWER })
  @AlpacaError(404, 'Email not found')
  @AlpacaError(409, ALREADY_LINKED)
  async link(@Signed() request: SignedRequest): Promise<Record<ClientIdField, string>> {
    const issuerId = await this.door.admit(request);
    const { clientId, repeated } = await this.commands.execute(
      new LinkAccount(issuerId, required(readLinkRequest(request.bytes))),
    );
    const client = { client_id: clientId, client_external_account_id: clientId };
    // The first answer may have been lost, so the refusal of a repeat has the id too.
    if (repeated) throw conflict('already-linked', ALREADY_LINKED, { client });
    return client;
  }

  @Get('tokenized-assets')
  @Route({ ...FOR_ALPACA, summary: 'For Alpaca: list the tokens that it may mint and redeem', answer: ASSETS_ANSWER })
  async assets(@Signed() request: SignedRequest): Promise<{ tokens: TokenizedAsset[] }> {
    return { tokens: await this.queries.tokenizedAssets(await this.door.admit(request)) };
  }

  @Post('inkind/issuance')
  @Route({
    ...FOR_ALPACA,
    summary: 'For Alpaca: ask for a mint',
    description: 'Nothing is minted until the journal is confirmed. A repeat gets the first answer.',
    body: ISSUANCE_BODY,
    answer: ISSUANCE_ANSWER,
  })
  @AlpacaError(400, Object.values(ISSUANCE_REFUSALS).join(' | '))
  async request(@Signed() request: SignedRequest): Promise<{ issuer_request_id: string; status: 'created' }> {
    const issuerId = await this.door.admit(request);
    const id = await this.commands.execute(new RequestIssuance(issuerId, required(readIssuanceRequest(request.bytes))));
    return { issuer_request_id: id, status: 'created' };
  }

  @Post('inkind/issuance/confirm')
  @Route({
    ...FOR_ALPACA,
    summary: 'For Alpaca: tell whether the shares have moved',
    description: '`status` is `completed` or `rejected`. A 200 means that it is stored, and a repeat changes nothing.',
    body: JOURNAL_BODY,
  })
  @AlpacaError(400, 'The ids disagree, or the status contradicts an earlier one.')
  async confirm(@Signed() request: SignedRequest): Promise<object> {
    const issuerId = await this.door.admit(request, { evenIfSuspended: true });
    await this.commands.execute(new ConfirmJournal(issuerId, required(readJournalReport(request.bytes))));
    return {};
  }
}
