import { type Block, CALLS_PER_PROBE, foreignAbis, type ProbeAnswer, probeCalls, type Stretch } from '@gatehouse/chain';
import { formatAmount } from '@gatehouse/modules';
import { sql } from '../database';
import { noteDifference, Rota } from '../drift';
import type { NetworkSession } from '../networks';
import type { StandardName } from '../standards';
import { rebuildingSql } from '../sync';
import { SUPPLY_SQL } from '../tokens';
import { ATTACHED_COLUMNS, type AttachedRow } from './attached-token';
import { connectionCall, connectionOf, noteConnection, publishLack } from './connection';
import { firstWord } from './history';
import type { Linking } from './links';

type Compared = AttachedRow & { address: string; supply: string };

/** On a chain with very short blocks, comparing after each would slow the mirror down. */
const AT_MOST_EVERY_MS = 500;

/** For how long a token that has logged nothing is not asked. TokenF's modules and a supply can change without a log. */
const REST_MS: Partial<Record<StandardName, number>> = { erc20: 5000, erc3643: 30_000 };

const COMPARED = `
  select ${ATTACHED_COLUMNS}, ${SUPPLY_SQL} as supply from token
  where network = $1 and standard is not null and from_block is not null and address is not null
    and not ${rebuildingSql('token')} and not exists (select from chain_task
      where registry_id = token.registry_id and kind in ('deploy', 'attachment.connect')
        and status in ('pending', 'submitted') and token_id = token.id)`;

/** Asks a network's attached tokens how they stand: an adapter for its links, a watched token for its supply. */
export class Comparison {
  private readonly rota = new Rota<Compared>(CALLS_PER_PROBE, ({ standard }) => REST_MS[standard] ?? 0);
  /** The addresses that have logged since the last turn. */
  private readonly stirred = new Set<string>();
  private last = { blockHash: '', at: 0 };

  /** `connecting` has the tokens whose connection has taken a step, as it can fail or be cancelled without a block. */
  constructor(
    private readonly session: NetworkSession,
    private readonly linkings: Partial<Record<StandardName, Linking>>,
    private readonly connecting: Set<string>,
  ) {}

  onBlocks({ logs }: Stretch): void {
    for (const { address } of logs) this.stirred.add(address);
  }

  onReorg(): void {
    this.rota.hurryAll();
  }

  async tend(head: Block): Promise<void> {
    const { session, rota, connecting, stirred } = this;
    const hasCause = head.hash !== this.last.blockHash || connecting.size > 0 || rota.isDue(head);
    if (!hasCause || Date.now() < this.last.at + AT_MOST_EVERY_MS) return;
    this.last = { blockHash: '', at: Date.now() };

    const tokens = await sql<Compared>(session.manager, COMPARED, [session.network.name]);
    for (const { id, address, attachedAddress } of tokens) {
      if (connecting.has(id) || stirred.has(address) || stirred.has(attachedAddress)) rota.hurry(id);
    }
    connecting.clear();
    stirred.clear();
    const due = rota.turn(tokens, head);
    await this.compare(due, head);
    rota.asked(due, head);
    this.last.blockHash = head.hash;
  }

  private async compare(tokens: Compared[], head: Block): Promise<void> {
    const { session, linkings } = this;
    const calls = tokens.map(({ standard, address }) =>
      linkings[standard]
        ? connectionCall(address)
        : { to: address, data: foreignAbis.erc20.encodeFunctionData('totalSupply') },
    );
    const answers = await probeCalls(session.client, calls, head);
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
