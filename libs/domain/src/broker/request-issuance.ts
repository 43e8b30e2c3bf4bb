import { isDeepStrictEqual } from 'node:util';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { formatAmount, InvalidValue, parseAddress, parseAmount } from '@gatehouse/modules';
import type { IssuanceRefusal, IssuanceRequest } from '@gatehouse/providers';
import { DataSource, type EntityManager } from 'typeorm';
import { type Change, Changes } from '../changes';
import { MoveJudge } from '../checks';
import { sql } from '../database';
import { type Cause, refusalCause, standstillOf } from '../follow-ups';
import { tokenById } from '../tokens';
import { brokerActor } from './broker';
import { brokerRefusal } from './broker-door';
import { walletIsOf } from './issuance-steps';

/** Gives the issuer's id of the request. A repeat gets the first answer, a refusal too. */
export class RequestIssuance extends Command<string> {
  constructor(
    readonly issuerId: string,
    readonly request: IssuanceRequest,
  ) {
    super();
  }
}

interface Verdict {
  tokenId?: string;
  investorId?: string;
  wallet?: string;
  refusal?: IssuanceRefusal;
  cause?: Cause;
}

interface Answer {
  id: string;
  refusal: IssuanceRefusal | null;
}

function unlessInvalid<Value>(parse: () => Value): Value | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof InvalidValue) return undefined;
    throw error;
  }
}

/** Two spellings of one request come out the same. */
function normalized(request: IssuanceRequest): IssuanceRequest {
  const quantity = unlessInvalid(() => formatAmount(parseAmount(request.quantity, 18), 18)) ?? request.quantity;
  return { ...request, quantity, wallet: unlessInvalid(() => parseAddress(request.wallet)) ?? request.wallet };
}

async function firstAnswer(
  manager: EntityManager,
  issuerId: string,
  { requestId }: IssuanceRequest,
): Promise<(Answer & { request: IssuanceRequest }) | undefined> {
  const statement = 'select id, refusal, request from broker_issuance where issuer_id = $1 and request_id = $2';
  const [first] = await sql<Answer & { request: IssuanceRequest }>(manager, statement, [issuerId, requestId]);
  return first;
}

async function store(change: Change, request: IssuanceRequest, verdict: Verdict): Promise<Answer> {
  const { manager, issuerId } = change;
  const { requestId: brokerRequestId, token, quantity: amount } = request;
  const first = await firstAnswer(manager, issuerId, request);
  if (first && isDeepStrictEqual(first.request, request)) return { id: first.id, refusal: first.refusal };
  if (first) {
    change.audit('issuance.id-reused', `issuance:${first.id}`, { brokerRequestId, token, amount });
    return { id: first.id, refusal: 'payload' };
  }
  const { refusal = null, cause, tokenId, investorId, wallet } = verdict;
  const [stored] = await sql<Answer>(
    manager,
    `insert into broker_issuance (issuer_id, request_id, request, refusal, cause, token_id, investor_id, wallet, status)
     values ($1, $2, $3, $4, $5, $6, $7, $8, $9) returning id, refusal`,
    [
      issuerId,
      brokerRequestId,
      request,
      refusal,
      cause,
      tokenId,
      investorId,
      wallet,
      refusal ? 'refused' : 'awaiting-journal',
    ],
  );
  if (!stored) throw new Error('The issuance was not stored.');
  const details = { brokerRequestId, token, amount, wallet, cause: cause?.code };
  change.audit(refusal ? 'issuance.refused' : 'issuance.requested', `issuance:${stored.id}`, details);
  return stored;
}

@CommandHandler(RequestIssuance)
export class RequestIssuanceHandler implements ICommandHandler<RequestIssuance> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly moveJudge: MoveJudge,
  ) {}

  async execute({ issuerId, request: spelled }: RequestIssuance): Promise<string> {
    const request = normalized(spelled);
    const isKnown = (await firstAnswer(this.dataSource.manager, issuerId, request)) !== undefined;
    const verdict = isKnown ? {} : await this.judge(issuerId, request);
    const { id, refusal } = await this.changes.run(brokerActor(issuerId), (change) => store(change, request, verdict));
    if (refusal) throw brokerRefusal(refusal);
    return id;
  }

  private async judge(issuerId: string, request: IssuanceRequest): Promise<Verdict> {
    const { manager } = this.dataSource;
    const [{ tokenId, frozen, investorId } = {}] = await sql<{
      tokenId?: string;
      frozen?: boolean;
      investorId?: string;
    }>(
      manager,
      `select token_id as "tokenId", frozen, (select investor_id from broker_client
         where issuer_id = $1 and client_id = $5 and account is not null) as "investorId"
       from token join broker_asset asset on token_id = token.id
       where token.issuer_id = $1 and symbol = $2 and underlying = $3 and asset.network = $4`,
      [issuerId, request.token, request.underlying, request.network, request.clientId],
    );
    const wallet = unlessInvalid(() => parseAddress(request.wallet));
    const parties = { tokenId, investorId, wallet };
    const refuse = (refusal: IssuanceRefusal, code: string, message: string): Verdict => ({
      ...parties,
      refusal,
      cause: { code, message },
    });

    if (!tokenId)
      return refuse('token', 'unknown-asset', 'No token has this symbol, underlying and network at the broker.');
    if (frozen) return refuse('token', 'asset-frozen', 'The asset is frozen.');
    const token = await tokenById(manager, tokenId);
    const amount = unlessInvalid(() => parseAmount(request.quantity, token.decimals));
    if (!amount)
      return refuse(
        'payload',
        'invalid-amount',
        `The quantity is zero, is too large, or has more than ${token.decimals} decimals.`,
      );
    if (!wallet) return refuse('payload', 'invalid-wallet', 'The wallet is not an address.');
    if (!investorId) return refuse('eligibility', 'unknown-client', 'No linked client has this id.');
    if (!(await walletIsOf(manager, investorId, wallet)))
      return refuse('wallet', 'wallet-not-linked', "The wallet is not the client's.");
    const standstill = await standstillOf(manager, token, 'mint');
    if (standstill) return { ...parties, refusal: 'token', cause: standstill };

    const [reasons = []] = await this.moveJudge.judge(manager, tokenId, [{ kind: 'mint', to: wallet, amount }]);
    if (reasons.length === 0) return parties;
    const isAboutToken = reasons.every(({ code }) => code === 'paused' || code === 'no-policy');
    return { ...parties, refusal: isAboutToken ? 'token' : 'eligibility', cause: refusalCause(reasons) };
  }
}
