import { Injectable } from '@nestjs/common';
import { formatTime } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { conflict, DomainError, type Page, type PageRequest, readPage } from '../common';
import { inSnapshot } from '../database';
import { HOLDER_KEY, type HolderView } from '../holders';
import { activeVersion, type PolicyView, readPolicyView } from '../policies';
import { findToken, type TokenRef } from '../tokens';
import { type AsOf, asOf, type AskedMoment, isPast, Moments, type PastMoment } from './moment';
import { type PastInvestorView, readPastInvestor } from './past-investor';
import { readPastHolders } from './past-register';
import { readPolicyInForce } from './policy-in-force';

export interface PastPolicyView extends PolicyView, AsOf {
  inForceSince: { at: string; block: number; transactionHash: string };
}

function noPolicy(message: string): DomainError {
  return new DomainError('not-found', 'policy-not-found', message);
}

async function readPastPolicy(manager: EntityManager, token: TokenRef, moment: PastMoment): Promise<PastPolicyView> {
  const inForce = await readPolicyInForce(manager, token, moment);
  if (!inForce) throw noPolicy(`${token.symbol} had no policy on chain yet at ${formatTime(moment.at)}.`);
  const { version, time, ...log } = inForce;
  const inForceSince = { at: formatTime(time), ...log };
  if (version === null) {
    const message = `The policy that ${token.symbol} had then was set by hand on chain, and is none of its versions.`;
    throw conflict('policy-set-by-hand', message, { inForceSince });
  }
  return { ...(await readPolicyView(manager, token, version)), inForceSince, ...asOf(moment) };
}

@Injectable()
export class HistoryQueries {
  constructor(
    private readonly dataSource: DataSource,
    private readonly moments: Moments,
  ) {}

  holders(issuerId: string, symbol: string, request: PageRequest & AskedMoment): Promise<Page<HolderView> & AsOf> {
    return inSnapshot(this.dataSource, async (manager) => {
      const token = await findToken(manager, issuerId, symbol);
      const moment = await this.moments.ofToken(manager, token, request);
      const page = await readPage<HolderView>(request, HOLDER_KEY, (after, count) =>
        readPastHolders(manager, token, moment, after ?? '', count),
      );
      return { ...page, ...asOf(moment) };
    });
  }

  /** For the present, the version that checks use. For the past, the one that the chain enforced. */
  activePolicy(issuerId: string, symbol: string, asked: AskedMoment): Promise<PolicyView | PastPolicyView> {
    return inSnapshot(this.dataSource, async (manager) => {
      const token = await findToken(manager, issuerId, symbol);
      if (isPast(asked)) return readPastPolicy(manager, token, await this.moments.ofToken(manager, token, asked));
      const version = await activeVersion(manager, token);
      if (version === null) throw noPolicy(`${symbol} has no active policy yet.`);
      return readPolicyView(manager, token, version);
    });
  }

  async investor(
    issuerId: string,
    ref: string,
    asked: AskedMoment & { network?: string },
  ): Promise<PastInvestorView & AsOf> {
    const moment = await this.moments.resolve(this.dataSource.manager, asked, asked.network);
    const investor = await inSnapshot(this.dataSource, (manager) =>
      readPastInvestor(manager, issuerId, ref, moment.at),
    );
    return { ...investor, ...asOf(moment) };
  }
}
