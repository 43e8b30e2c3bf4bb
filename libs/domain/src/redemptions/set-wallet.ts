import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource, type EntityManager } from 'typeorm';
import { Changes } from '../changes';
import { CheckQueries } from '../checks';
import { type Actor, DomainError, type FieldFault } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import { requireControls } from '../standards';
import { findToken, type TokenRef, tokenSubject } from '../tokens';

export interface WalletView {
  wallet: string;
  /** Transfers count from this block on. */
  fromBlock: number;
  createdAt: Date;
  warnings?: FieldFault[];
}

async function readWallet(manager: EntityManager, token: TokenRef): Promise<WalletView | undefined> {
  const [current] = await sql<WalletView>(
    manager,
    `select wallet, (after_block + 1)::float8 as "fromBlock", created_at as "createdAt" from redemption_wallet
     where token_id = $1 and last_block is null`,
    [token.id],
  );
  return current;
}

export async function findWallet(manager: EntityManager, token: TokenRef): Promise<WalletView> {
  const current = await readWallet(manager, token);
  if (current) return current;
  throw new DomainError('not-found', 'redemption-wallet-not-found', `${token.symbol} has no redemption wallet.`);
}

/** Null ends the token's redemptions. What reached the wallet before is followed to its end either way. */
export class SetRedemptionWallet extends Command<WalletView> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly wallet: string | null,
  ) {
    super();
  }
}

@CommandHandler(SetRedemptionWallet)
export class SetRedemptionWalletHandler implements ICommandHandler<SetRedemptionWallet> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly networks: Networks,
    private readonly checks: CheckQueries,
  ) {}

  async execute({ actor, symbol, wallet }: SetRedemptionWallet): Promise<WalletView> {
    const token = await findToken(this.dataSource.manager, actor.issuerId, symbol);
    if (wallet !== null) await requireControls(this.dataSource.manager, [{ kind: 'burn', tokenId: token.id }]);
    const warnings = wallet === null ? [] : await this.warningsOf(token, wallet);
    // The ledger may lag, and would count transfers from before this request.
    const { number: head } = await this.networks.client(token.network).head();

    return this.changes.run(actor, async (change) => {
      const { manager } = change;
      const current = await (wallet === null ? findWallet : readWallet)(manager, token);
      if (current?.wallet === wallet) return { ...current, warnings };
      const [ended] = await sql<{ block: string }>(
        manager,
        `update redemption_wallet set last_block = greatest(scanned_block, $2) where token_id = $1 and last_block is null
         returning last_block as block`,
        [token.id, head],
      );
      change.audit(wallet === null ? 'redemption-wallet.removed' : 'redemption-wallet.set', tokenSubject(token), {
        wallet,
        previous: current?.wallet,
      });
      if (wallet === null && current) return current;
      await sql(
        manager,
        'insert into redemption_wallet (token_id, network, wallet, after_block, scanned_block) values ($1, $2, $3, $4, $4)',
        [token.id, token.network, wallet, ended?.block ?? head],
      );
      return { ...(await findWallet(manager, token)), warnings };
    });
  }

  private async warningsOf({ issuerId, symbol }: TokenRef, wallet: string): Promise<FieldFault[]> {
    const { eligible, blocked } = await this.checks.explain(issuerId, symbol, { wallet });
    if (eligible && !blocked) return [];
    return [
      {
        path: 'wallet',
        message: 'cannot receive the token under the policy: give it to an investor of your own who is eligible',
      },
    ];
  }
}
