import { type Block, foreignAbis, type ProbeAnswer, probeCalls } from '@gatehouse/chain';
import { formatAmount } from '@gatehouse/modules';
import { sql } from '../database';
import { noteDifference } from '../drift';
import type { NetworkSession } from '../networks';
import type { StandardName } from '../standards';
import { rebuildingSql } from '../sync';
import { SUPPLY_SQL } from '../tokens';
import { ATTACHED_COLUMNS, type AttachedRow } from './attached-token';
import { connectionCall, connectionOf, noteConnection, publishLack } from './connection';
import { firstWord } from './history';
import type { Linking } from './links';

type Compared = AttachedRow & { address: string; supply: string };

/**
 * Asks every attached token how it stands, 64 to a call: TokenF logs no change of its modules, and a token that is
 * only watched may change its supply without a log.
 */
export async function compareAttached(
  session: NetworkSession,
  head: Block,
  linkings: Partial<Record<StandardName, Linking>>,
): Promise<void> {
  const tokens = await sql<Compared>(
    session.manager,
    `select ${ATTACHED_COLUMNS}, ${SUPPLY_SQL} as supply from token
     where network = $1 and standard is not null and from_block is not null and address is not null
       and not ${rebuildingSql('token')} and not exists (select from chain_task
         where registry_id = token.registry_id and kind in ('deploy', 'attachment.connect')
           and status in ('pending', 'submitted') and token_id = token.id)`,
    [session.network.name],
  );
  const calls = tokens.map(({ standard, address }) =>
    linkings[standard]
      ? connectionCall(address)
      : { to: address, data: foreignAbis.erc20.encodeFunctionData('totalSupply') },
  );
  const answers = await probeCalls(session.client, calls, head.number);
  for (const [index, token] of tokens.entries()) {
    const linking = linkings[token.standard];
    if (!linking) {
      await noteSupply(session, head, token, answers[index]);
      continue;
    }
    const connection = await connectionOf(session, linking, token, answers[index]);
    await publishLack(session, linking, token, connection);
    await noteConnection(session, head, linking, token, connection);
  }
}

function noteSupply(
  session: NetworkSession,
  head: Block,
  token: Compared,
  answer: ProbeAnswer | undefined,
): Promise<void> {
  const supply = firstWord(answer);
  const difference = {
    message: "The token's supply is not what its transfers add up to, so balances may be wrong: run gatehouse reindex.",
    wanted: formatAmount(BigInt(token.supply), token.decimals),
    actual: supply === undefined ? null : formatAmount(supply, token.decimals),
    repair: [],
  };
  return noteDifference(session, head, token, 'supply', supply === BigInt(token.supply) ? null : difference);
}
