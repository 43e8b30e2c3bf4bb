import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { NetworkSession } from '../networks';
import { rebuildingSql } from '../sync';
import type { ChainExtension, ShiftHooks } from '../worker';
import { scan, type Span } from './scan';

/** Of the token, to whichever wallet. A span takes the rest of the last one's block too. */
const TRANSFERS_IN_A_SPAN = 2000;
const SPANS_IN_A_ROUND = 20;

/** Wallets that nothing has reached move up in the same statement, so a quiet block costs one. */
const SPANS = `
  with spans as (
    select followed.id, token_id, wallet, scanned_block, last_block, least($2::bigint, last_block, (
        select block_number from transfer where token_id = followed.token_id and block_number > scanned_block
        order by block_number offset ${TRANSFERS_IN_A_SPAN} limit 1)) as last
    from redemption_wallet followed join token on token.id = token_id
    where followed.network = $1 and scanned_block < $2 and scanned_block < coalesce(last_block, $2)
      and not ${rebuildingSql('token')}),
  busy as (
    select * from spans
    where last < least($2, last_block) or exists (select from transfer
        where token_id = spans.token_id and block_number > scanned_block and block_number <= last 
          and wallet in (sender, receiver))
      or exists (select from redemption where wallet_id = spans.id and block_number > scanned_block and block_number <= last)),
  quiet as (
    update redemption_wallet set scanned_block = least(last, redemption_wallet.last_block) from spans
    where spans.id = redemption_wallet.id and spans.id not in (select id from busy))
  select id, token_id as "tokenId", wallet, scanned_block as after, last from busy limit ${SPANS_IN_A_ROUND}`;

async function scanFinalBlocks({ manager, network }: NetworkSession, head: number): Promise<boolean> {
  const spans = await sql<Span>(manager, SPANS, [network.name, head - network.confirmations + 1]);
  for (const span of spans) await manager.transaction((transaction) => scan(transaction, span));
  return spans.length > 0;
}

/** Until the scan has passed them again, the redemptions above the ancestor do not stand. */
async function rewind(manager: EntityManager, network: string, ancestor: number): Promise<void> {
  await sql(
    manager,
    'update redemption_wallet set scanned_block = $2, after_block = least(after_block, $2) where network = $1 and scanned_block > $2',
    [network, ancestor],
  );
}

/** Finds the transfers into redemption wallets in the ledger, once they are final. */
@Injectable()
export class RedemptionWatch implements ChainExtension {
  onShift(session: NetworkSession): ShiftHooks {
    return {
      tend: (head) => scanFinalBlocks(session, head.number),
      onReorg: (manager, ancestor) => rewind(manager, session.network.name, ancestor),
    };
  }
}
