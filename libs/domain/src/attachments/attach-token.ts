import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, conflict, type FieldFault } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import type { StandardName } from '../standards';
import { addToken, CreationGuards, readToken, tokenSubject, type TokenView } from '../tokens';
import { type Inspection, unfit } from './inspection';
import { INSPECTORS } from './inspectors';

export interface Attachment {
  standard: StandardName;
  address: string;
  fromBlock?: number;
}

export interface AttachedToken {
  symbol: string;
  name: string;
  /** Needed only where the contract does not tell them; given, they must agree. */
  decimals?: number;
  network?: string;
  isin?: string | null;
  attach: Attachment;
}

export type AttachedView = TokenView & { warnings: FieldFault[] };

export class AttachToken extends Command<Accepted<AttachedView>> {
  constructor(
    readonly actor: Actor,
    readonly token: AttachedToken,
  ) {
    super();
  }
}

@CommandHandler(AttachToken)
export class AttachTokenHandler implements ICommandHandler<AttachToken> {
  constructor(
    private readonly changes: Changes,
    private readonly networks: Networks,
    private readonly guards: CreationGuards,
  ) {}

  async execute({ actor, token }: AttachToken): Promise<Accepted<AttachedView>> {
    const { symbol, name, isin, attach } = token;
    const { standard, address } = attach;
    const network = this.networks.resolve(token.network);
    // It asks the network, and no other write of the issuer should wait for that.
    const found = await this.inspect(network, token);
    const { decimals, fromBlock = null, missing, warnings } = found;

    return this.changes.run(actor, async (change) => {
      change.audit('token.attached', tokenSubject(token), { name, decimals, network, standard, address, fromBlock });
      const retried = await retryFailed(change, network, token);
      if (!retried) await requireUnclaimed(change, network, attach, found);
      const id =
        retried ??
        (await addToken(change, this.guards, {
          symbol,
          name,
          isin,
          decimals,
          network,
          standard,
          attachedAddress: address,
        }));
      await sql(
        change.manager,
        'update token set name = $2, from_block = $3, unread_from = $3, ledger_fault = null, attachment = $4 where id = $1',
        [id, name, fromBlock, JSON.stringify({ ...found.details, missing })],
      );
      await found.onAttached?.(change, id);
      return { ...(await readToken(change.manager, change.issuerId, symbol)), warnings };
    });
  }

  private async inspect(network: string, { attach, decimals }: AttachedToken): Promise<Inspection> {
    const { standard, address, fromBlock } = attach;
    const operator = await this.networks.operatorOf(network);
    const client = this.networks.client(network);
    const block = (await client.head()).number;
    if (!(await client.hasCode(address, block))) throw unfit(address, [`has no code on ${network}`]);
    return INSPECTORS[standard]({ client, address, operator, block }, { decimals, fromBlock });
  }
}

/** An attachment whose history did not add up keeps its symbol and its policies, and may be asked for again. */
async function retryFailed(
  change: Change,
  network: string,
  { symbol, attach }: AttachedToken,
): Promise<string | undefined> {
  const [failed] = await sql<{ id: string; activationId: string | null }>(
    change.manager,
    `update token set ledger_fault = null
     where issuer_id = $1 and symbol = $2 and network = $3 and standard = $4 and attached_address = $5
       and address is null and ledger_fault is not null and unread_from is null
     returning id, activation_id as "activationId"`,
    [change.issuerId, symbol, network, attach.standard, attach.address],
  );
  if (!failed) return undefined;
  const { id: tokenId, activationId } = failed;
  await change.enqueue([{ kind: 'deploy', tokenId }]);
  if (activationId !== null) await change.enqueue([{ kind: 'policy', tokenId, activationId }]);
  return tokenId;
}

/** An issuer has a contract once. One that the operator's key has rights in goes to the first issuer that asks. */
async function requireUnclaimed(
  { manager, issuerId }: Change,
  network: string,
  { standard, address }: Attachment,
  { operatorHasRights }: Inspection,
): Promise<void> {
  await sql(manager, 'select pg_advisory_xact_lock(hashtextextended($1, 0))', [`attach ${network} ${address}`]);
  const claims = await sql<{ symbol: string; own: boolean }>(
    manager,
    `select symbol, issuer_id = $4 as own from token
     where network = $1 and attached_address = $2 and standard is not null and standard = $3`,
    [network, address, standard, issuerId],
  );
  const own = claims.find((claim) => claim.own);
  if (own) throw conflict('contract-attached', `${address} is attached already, as ${own.symbol}.`);
  if (operatorHasRights && claims.length > 0) {
    throw conflict(
      'contract-attached',
      `${address} is attached already, and the operator acts in it for one issuer only.`,
    );
  }
}
