import { isDeepStrictEqual } from 'node:util';
import { adapterAbi, type Block, type ContractCall, Counts, type ProbeAnswer } from '@gatehouse/chain';
import { sql } from '../database';
import { type Difference, noteDifference } from '../drift';
import { readFactMap } from '../ledger';
import type { NetworkSession } from '../networks';
import { type ChainWork, Priority } from '../operations';
import type { AttachedRow } from './attached-token';
import { describeLack, type Link, type Linking } from './links';

/** How a token stands with its adapter. */
export interface Connection {
  /** In the order in which they are made. */
  lacking: Link[];
  /** Those of them without which the token is not as wanted. */
  needed: Link[];
  counts: number;
  /** The token has made moves that the adapter was not told of. */
  missedMoves: boolean;
}

/** Holders wait for it, so it goes ahead of ordinary work. */
export function connectWork(tokenId: string): ChainWork {
  return { kind: 'attachment.connect', subject: `connect ${tokenId}`, tokenId, priority: Priority.revocation };
}

export function connectionCall(adapter: string): ContractCall {
  return { to: adapter, data: adapterAbi.encodeFunctionData('connection') };
}

/** A token that no longer answers has none of its links. */
export async function connectionOf(
  { manager }: NetworkSession,
  linking: Linking,
  token: AttachedRow,
  answer: ProbeAnswer | undefined,
): Promise<Connection> {
  const [compliance, identity, agent, counts = Counts.stale] =
    answer?.success && answer.data !== '0x'
      ? (adapterAbi.decodeFunctionResult('connection', answer.data).toArray() as unknown[])
      : [];
  const held: Record<Link, unknown> = { compliance, identity, agent };
  const lacking = linking.links.map(({ link }) => link).filter((link) => held[link] !== true);
  // Policies are enforced without the agent role, so attaching does not wait for it.
  const agentIsNeeded = token.details.wasAgent === true;
  return {
    lacking,
    needed: lacking.filter((link) => link !== 'agent' || agentIsNeeded),
    counts: Number(counts),
    missedMoves: (await readFactMap(manager, token.id, 'attachment.unreported', [''])).size > 0,
  };
}

/** Lets the API say what is missing, and refuse the controls that cannot work meanwhile. */
export async function publishLack(
  { manager }: NetworkSession,
  linking: Linking,
  { id, details }: AttachedRow,
  { lacking }: Connection,
): Promise<void> {
  const wasAgent = details.wasAgent === true || !lacking.includes('agent');
  const now = { ...details, ...describeLack(linking, lacking), wasAgent };
  if (isDeepStrictEqual(now, details)) return;
  await sql(manager, 'update token set attachment = $2 where id = $1', [id, JSON.stringify(now)]);
}

/** Opens drift for a token that is not as wanted, and closes it for one that is. */
export function noteConnection(
  session: NetworkSession,
  head: Block,
  linking: Linking,
  token: AttachedRow,
  { needed, counts, missedMoves }: Connection,
): Promise<void> {
  const counted = counts === Counts.current && !missedMoves;
  const lacks = describeLack(linking, needed).missing;
  const difference: Difference = {
    message:
      lacks.join(' ') || 'The token may have moved without its adapter, so its holders have to be counted again.',
    wanted: { lacking: [], counted: true },
    actual: { lacking: needed, counted },
    repair: [connectWork(token.id)],
  };
  return noteDifference(session, head, token, 'connection', needed.length === 0 && counted ? null : difference);
}
