import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { EntityManager } from 'typeorm';
import { Changes } from '../changes';
import { type Actor, DomainError } from '../common';
import { sql } from '../database';
import { requireControls } from '../standards';
import { findToken, type TokenRef, tokenSubject } from '../tokens';
import { noBroker, readBroker } from './broker';

/** What a token is at the broker. One token stands for one share. */
export interface Asset {
  underlying: string;
  /** The broker's name for the token's network. */
  network: string;
  /** No new issuance is accepted. Those under way, and redemptions, go on. */
  frozen: boolean;
}

export async function readAsset(manager: EntityManager, tokenId: string): Promise<Asset | undefined> {
  const [asset] = await sql<Asset>(
    manager,
    'select underlying, network, frozen from broker_asset where token_id = $1',
    [tokenId],
  );
  return asset;
}

export async function findAsset(manager: EntityManager, token: TokenRef): Promise<Asset> {
  const asset = await readAsset(manager, token.id);
  if (asset) return asset;
  throw new DomainError('not-found', 'broker-asset-not-found', `${token.symbol} is not offered through the broker.`);
}

/** Null withdraws the token from the broker. */
export class SetAsset extends Command<Asset> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly asset: Asset | null,
  ) {
    super();
  }
}

@CommandHandler(SetAsset)
export class SetAssetHandler implements ICommandHandler<SetAsset> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, asset }: SetAsset): Promise<Asset> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const token = await findToken(manager, issuerId, symbol);
      if (asset === null) {
        const withdrawn = await findAsset(manager, token);
        await sql(manager, 'delete from broker_asset where token_id = $1', [token.id]);
        change.audit('broker-asset.removed', tokenSubject(token), withdrawn);
        return withdrawn;
      }
      // Freezing must work also where the contract has stopped taking mints.
      if (!asset.frozen || !(await readAsset(manager, token.id))) {
        await requireControls(
          manager,
          ['mint', 'burn'].map((kind) => ({ kind, tokenId: token.id })),
        );
      }
      if (!(await readBroker(manager, issuerId))) throw noBroker('conflict');
      await sql(
        manager,
        `insert into broker_asset (token_id, issuer_id, underlying, network, frozen) values ($1, $2, $3, $4, $5)
         on conflict (token_id) do update set underlying = $3, network = $4, frozen = $5`,
        [token.id, issuerId, asset.underlying, asset.network, asset.frozen],
      );
      change.audit('broker-asset.set', tokenSubject(token), asset);
      return asset;
    });
  }
}
