import { Injectable } from '@nestjs/common';
import { probeCalls, RpcRefusal, RpcUnavailable } from '@gatehouse/chain';
import {
  type Breach,
  type CallAnswer,
  callKey,
  type CensusRow,
  CensusTaker,
  groupBreaches,
  groupCalls,
  holderCalls,
  momentOf,
  type OutsideCall,
  type Policy,
  type Standstill,
} from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { DomainError } from '../common';
import { sql } from '../database';
import { networkNow, Networks } from '../networks';
import { rebuildingSql } from '../sync';
import { SUPPLY_SQL, type TokenRef } from '../tokens';
import { type KeyedHolder, readHolderPages } from './read-holders';

/** The moment that holders are judged at. */
export interface StandingBasis {
  /** The network's now. */
  at: number;
  block: number;
  supply: bigint;
  activationId: string | null;
}

export interface Survey extends StandingBasis {
  holders: number;
  /** Whether any policy asked an outside contract. */
  askedOutside: boolean;
  /** For each policy, the groups that are past a cap. */
  groups: Breach[][];
  /** What the groups were judged on. */
  census: CensusRow[];
  standstill: Standstill;
}

/** @throws DomainError while the token's ledger cannot be trusted. */
export async function readStandingBasis(manager: EntityManager, token: TokenRef): Promise<StandingBasis> {
  const [row] = await sql<
    Record<'supply' | 'activationId' | 'halted' | 'block' | 'time', string | null> & { rebuilding: boolean }
  >(
    manager,
    `select ${SUPPLY_SQL} as supply, activation_id as "activationId", ${rebuildingSql('token')} as rebuilding,
       halted, indexed_block as block, indexed_time as time
     from token left join network on network.name = token.network where token.id = $1`,
    [token.id],
  );
  if (!row) throw new Error(`The token ${token.id} has gone.`);
  if (row.halted !== null) {
    throw new DomainError('unavailable', 'network-halted', `The ledger of ${token.symbol} has stopped: ${row.halted}`);
  }
  if (row.rebuilding) {
    throw new DomainError('unavailable', 'ledger-rebuilding', `The ledger of ${token.symbol} is being rebuilt.`);
  }
  const { activationId } = row;
  return { at: networkNow(row.time), block: Number(row.block), supply: BigInt(row.supply ?? 0), activationId };
}

/** The standing of all holders under any policies, active or not. */
@Injectable()
export class Standings {
  constructor(private readonly networks: Networks) {}

  /**
   * Shows `visit` each page of holders, with all that `holderBreaches` needs to judge them under these policies.
   * Call it inside `inSnapshot`.
   */
  async survey(
    manager: EntityManager,
    token: TokenRef,
    policies: (Policy | null)[],
    visit: (holders: KeyedHolder[], standstill: Standstill) => void | Promise<void>,
  ): Promise<Survey> {
    const basis = await readStandingBasis(manager, token);
    const census = new CensusTaker();
    let [holders, askedOutside] = [0, false];
    const standstillFor = async (calls: OutsideCall[]): Promise<Standstill> => {
      askedOutside ||= calls.length > 0;
      return { ...momentOf({ answers: await this.ask(token.network, calls) }, basis.at), supply: basis.supply };
    };

    for await (const page of readHolderPages(manager, token)) {
      const addresses = page.flatMap(({ wallets }) => wallets.map(({ address }) => address));
      for (const holder of page) census.add(holder);
      holders += page.length;
      await visit(page, await standstillFor(policies.flatMap((policy) => holderCalls(policy, addresses))));
    }
    const standstill = await standstillFor(policies.flatMap((policy) => groupCalls(policy)));
    const groups = policies.map((policy) => groupBreaches(policy, census.rows, standstill));
    return { ...basis, holders, askedOutside, groups, census: census.rows, standstill };
  }

  /** The answers of outside contracts as they are now, by `callKey`. */
  async ask(network: string, calls: OutsideCall[]): Promise<Map<string, CallAnswer>> {
    if (calls.length === 0) return new Map();
    const distinct = new Map(calls.map((call) => [callKey(call), call]));
    try {
      const answers = await probeCalls(this.networks.client(network), [...distinct.values()]);
      return new Map([...distinct.keys()].map((key, index) => [key, answers[index] as CallAnswer]));
    } catch (error) {
      if (!(error instanceof RpcUnavailable || error instanceof RpcRefusal)) throw error;
      const message = `Holders cannot be judged: the policy asks a contract on ${network}, which does not answer.`;
      throw new DomainError('unavailable', 'network-unavailable', message);
    }
  }
}
