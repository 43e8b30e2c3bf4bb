import { Injectable } from '@nestjs/common';
import { RpcRefusal } from '@gatehouse/chain';
import { formatTime } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { CLOCK_SKEW } from '../checks';
import { DomainError, invalidInput } from '../common';
import { sql } from '../database';
import { networkNow, Networks } from '../networks';
import { readStandingBasis } from '../standing';
import type { TokenRef } from '../tokens';

/** A request names a time or a block, or neither for the present. */
export interface AskedMoment {
  at?: number;
  block?: number;
}

/** The end of a second, or the end of a block; `at` is then that block's time. */
export interface PastMoment {
  at: number;
  block: number | null;
}

export interface AsOf {
  asOf: { at: string; block: number | null };
}

export function isPast({ at, block }: AskedMoment): boolean {
  return at !== undefined || block !== undefined;
}

export function asOf({ at, block }: PastMoment): AsOf {
  return { asOf: { at: formatTime(at), block } };
}

/** SQL for the end of the second `at`, to compare the database's own times with. */
export function endOfSql(at: string): string {
  return `to_timestamp(${at}::bigint + 1)`;
}

/** SQL that is true for the rows of the ledger up to a moment. */
export function upToSql(at: string, block: string): string {
  return `case when ${block}::bigint is null then time <= ${at}::bigint else block_number <= ${block}::bigint end`;
}

@Injectable()
export class Moments {
  constructor(private readonly networks: Networks) {}

  /** @throws DomainError also while the token's ledger is not whole, as its past would be wrong. */
  async ofToken(manager: EntityManager, token: TokenRef, asked: AskedMoment): Promise<PastMoment> {
    await readStandingBasis(manager, token);
    return this.resolve(manager, asked, token.network);
  }

  /** A time needs no network, and a block needs it named only where there are several. */
  async resolve(manager: EntityManager, { at, block }: AskedMoment, network?: string): Promise<PastMoment> {
    if (block !== undefined) return { at: await this.timeOf(manager, this.networks.resolve(network), block), block };
    const [clock] = await sql<{ time: string | null }>(
      manager,
      'select max(indexed_time) as time from network where name = coalesce($1, name)',
      [network === undefined ? null : this.networks.resolve(network)],
    );
    const now = networkNow(clock?.time ?? null);
    if (at !== undefined && at > now + CLOCK_SKEW) {
      throw invalidInput([{ path: 'at', message: `must not be in the future, and it is now ${formatTime(now)}` }]);
    }
    return { at: at ?? now, block: null };
  }

  private async timeOf(manager: EntityManager, network: string, block: number): Promise<number> {
    const [known] = await sql<{ indexed: number; time: string | null }>(
      manager,
      `select indexed_block::float8 as indexed, (select time from chain_block where network = $1 and number = $2)
       from network where name = $1`,
      [network, block],
    );
    if (!known || block > known.indexed) {
      throw invalidInput([{ path: 'block', message: `must not be above the indexed block, ${known?.indexed ?? 0}` }]);
    }
    if (known.time !== null) return Number(known.time);
    const header = await this.networks
      .client(network)
      .block(block)
      .catch((error: unknown) => {
        if (error instanceof RpcRefusal) return null;
        throw error;
      });
    if (header) return header.timestamp;
    const message = `The node of ${network} does not give block ${block}. Try again, or ask for a time with "at".`;
    throw new DomainError('unavailable', 'network-unavailable', message);
  }
}
