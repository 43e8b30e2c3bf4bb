import { randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import { CreationGuards } from './creation-guards';
import { tokenSubject } from './token-ref';
import { Token } from './token.entity';
import { readToken, type TokenView } from './tokens.queries';

/** The IdentityRegistry contract takes no more, because a change to an investor visits each of its tokens. */
export const MAX_TOKENS_PER_REGISTRY = 128;

export interface NewToken {
  symbol: string;
  name: string;
  decimals: number;
  network?: string;
  isin?: string | null;
}

export class CreateToken extends Command<Accepted<TokenView>> {
  constructor(
    readonly actor: Actor,
    readonly token: NewToken,
  ) {
    super();
  }
}

@CommandHandler(CreateToken)
export class CreateTokenHandler implements ICommandHandler<CreateToken> {
  constructor(
    private readonly changes: Changes,
    private readonly networks: Networks,
    private readonly guards: CreationGuards,
  ) {}

  async execute({ actor, token }: CreateToken): Promise<Accepted<TokenView>> {
    const { symbol, name, decimals, isin } = token;
    const network = this.networks.resolve(token.network);
    return this.changes.run(actor, async (change) => {
      change.audit('token.created', tokenSubject(token), { name, decimals, network, isin });
      await addToken(change, this.guards, { symbol, name, decimals, network, isin });
      return readToken(change.manager, change.issuerId, symbol);
    });
  }
}

/** Stores a token, queues its deployment, and gives its id. */
export async function addToken(
  change: Change,
  guards: CreationGuards,
  token: NewToken & { network: string } & Partial<Pick<Token, 'standard' | 'attachedAddress'>>,
): Promise<string> {
  const { manager, issuerId } = change;
  const { symbol, network } = token;
  if (await manager.existsBy(Token, { issuerId, symbol })) {
    throw conflict('token-exists', `There is already a token ${JSON.stringify(symbol)}.`);
  }
  await guards.pass(change, symbol);
  const registry = await registryOn(change, network);
  if ((await manager.countBy(Token, { issuerId, network })) >= MAX_TOKENS_PER_REGISTRY) {
    throw conflict('too-many-tokens', `An issuer has at most ${MAX_TOKENS_PER_REGISTRY} tokens on one network.`);
  }

  const id = randomUUID();
  await manager.insert(Token, { ...token, id, issuerId, registryId: registry.id });
  await change.enqueue([{ kind: 'deploy', tokenId: id }]);
  if (registry.isNew) await change.enqueueWholeRegister(registry.id);
  return id;
}

async function registryOn({ manager, issuerId }: Change, network: string): Promise<{ id: string; isNew: boolean }> {
  const values = [issuerId, network];
  const [known] = await sql<{ id: string }>(
    manager,
    'select id from registry where issuer_id = $1 and network = $2',
    values,
  );
  if (known) return { id: known.id, isNew: false };
  const id = randomUUID();
  await sql(manager, 'insert into registry (issuer_id, network, id) values ($1, $2, $3)', [...values, id]);
  return { id, isNew: true };
}
