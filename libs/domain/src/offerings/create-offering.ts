import { randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { OfferingTerms } from '@gatehouse/chain';
import { DataSource } from 'typeorm';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, conflict, DomainError, type FieldFault, invalidInput } from '../common';
import { sql } from '../database';
import { followCanBuy } from '../holders';
import { Networks } from '../networks';
import { inspectPaymentToken, NATIVE_COIN, requireUnblockedTreasury } from '../payments';
import { findToken, tokenNow, type TokenRef, tokenSubject } from '../tokens';
import { inspectFeed } from './inspect-feed';
import { workOn } from './offering';
import { type OfferingView, readView, termsView } from './offering-view';
import { type NewOffering, readTerms } from './read-terms';

/** A change of `canBuyFromOffering` is written to each of them. */
export const MAX_UNCLOSED_OFFERINGS = 10;

export type CreatedOffering = Accepted<OfferingView & { warnings: FieldFault[] }>;

export class CreateOffering extends Command<CreatedOffering> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly input: NewOffering,
  ) {
    super();
  }
}

async function requireRoom({ manager }: Change, token: TokenRef): Promise<void> {
  const unclosed = await sql(manager, 'select from offering where token_id = $1 and closed_at is null', [token.id]);
  if (unclosed.length < MAX_UNCLOSED_OFFERINGS) return;
  throw conflict('too-many-offerings', `A token has at most ${MAX_UNCLOSED_OFFERINGS} offerings that are not closed.`);
}

@CommandHandler(CreateOffering)
export class CreateOfferingHandler implements ICommandHandler<CreateOffering> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly networks: Networks,
  ) {}

  async execute({ actor, symbol, input }: CreateOffering): Promise<CreatedOffering> {
    const { kind, name = null, paymentToken } = input;
    const token = await findToken(this.dataSource.manager, actor.issuerId, symbol);
    if (token.standard !== null) {
      const message = `An offering needs a token that Gatehouse deployed, and ${symbol} is attached (${token.standard}).`;
      throw new DomainError('refused', 'offering-not-supported', message);
    }
    const address = await this.addressOf(token);
    const asset =
      paymentToken === undefined
        ? NATIVE_COIN
        : await inspectPaymentToken(this.networks.client(token.network), paymentToken, 'paymentToken');
    const terms = readTerms(input, { ...token, address }, asset);
    const warnings = await this.review(token, terms);

    return this.changes.run(actor, async (change) => {
      await requireRoom(change, token);
      await requireUnblockedTreasury(change, terms.treasury);
      const id = randomUUID();
      await sql(
        change.manager,
        `insert into offering (id, token_id, name, kind, terms, payment_symbol, closes_at) values ($1, $2, $3, $4, $5, $6, $7)`,
        [id, token.id, name, kind, JSON.stringify(terms), asset.symbol, kind === 'feed' ? null : terms.end],
      );
      const shown = termsView(kind, terms, token);
      change.audit('offering.created', tokenSubject(token), { id, token: symbol, name, kind, ...shown });
      // Four eyes counts this as a mint, so that an offering is no way around its limits.
      change.audit('offering.mints-authorised', tokenSubject(token), { id, token: symbol, amount: shown.cap });
      const work = workOn({ id, token });
      await followCanBuy(change.manager, token.id, id, { ...work, kind: 'offering.bar' });
      await change.enqueue([{ ...work, kind: 'offering.open' }]);
      return { ...(await readView(change.manager, id)), warnings };
    });
  }

  private async addressOf({ id }: TokenRef): Promise<string | null> {
    const statement = 'select address from token where id = $1';
    return (await sql<{ address: string | null }>(this.dataSource.manager, statement, [id]))[0]?.address ?? null;
  }

  /** Refuses a feed that is none, and warns of what is only unwise. */
  private async review(token: TokenRef, terms: OfferingTerms): Promise<FieldFault[]> {
    const now = await tokenNow(this.dataSource.manager, token);
    const fault = terms.pricing && (await inspectFeed(this.networks.client(token.network), terms.pricing, now));
    if (fault?.lasting) throw invalidInput([{ path: 'feed', message: fault.message }]);
    const warnings = fault ? [{ path: 'feed', message: fault.message }] : [];
    if (terms.end <= now) warnings.push({ path: 'end', message: 'is in the past, so nobody can buy' });
    const limit = BigInt(terms.nonAccreditedLimit ?? 0);
    if (limit > 0n && limit < BigInt(terms.minInvestment)) {
      warnings.push({ path: 'nonAccreditedLimit', message: 'is below minInvestment, so only the accredited can buy' });
    }
    return warnings;
  }
}
