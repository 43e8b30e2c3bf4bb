import { Injectable } from '@nestjs/common';
import {
  type Applicant,
  type NameQuery,
  type StartedVerification,
  VendorError,
  type VendorName,
  type VendorNameHit,
  type Verification,
} from '@gatehouse/providers';
import { DataSource, type EntityManager } from 'typeorm';
import { enabledAccounts, type VendorFailure } from './account';
import { failureOf } from './call-record';
import { type Question, VendorCalls } from './vendor-calls';

export type IdentityVendorName = VendorName<'identity'>;

export interface VendorNameResult {
  vendor: VendorName<'names'>;
  outcome: 'clear' | 'hit' | 'unknown';
  hits: VendorNameHit[];
  error?: VendorFailure;
}

/** An issuer's name and identity vendors. They may take long, so ask them outside any transaction. */
@Injectable()
export class Vendors {
  constructor(
    private readonly dataSource: DataSource,
    private readonly calls: VendorCalls,
  ) {}

  /** One result for each enabled name vendor. */
  async screenName(issuerId: string, query: NameQuery, only?: string[]): Promise<VendorNameResult[]> {
    const enabled = await enabledAccounts(this.dataSource.manager, issuerId, 'names');
    const accounts = enabled.filter(({ vendor }) => only?.includes(vendor) ?? true);
    return Promise.all(
      accounts.map(async (account): Promise<VendorNameResult> => {
        const { vendor } = account;
        const hits = await this.calls.ask<'names', VendorNameHit[]>(account, (adapter) => adapter.screenName(query));
        if (hits instanceof VendorError) return { vendor, outcome: 'unknown', hits: [], error: failureOf(hits) };
        return { vendor, outcome: hits.length > 0 ? 'hit' : 'clear', hits };
      }),
    );
  }

  async identityVendor(
    issuerId: string,
    manager: EntityManager = this.dataSource.manager,
  ): Promise<IdentityVendorName | null> {
    const [account] = await enabledAccounts(manager, issuerId, 'identity');
    return account?.vendor ?? null;
  }

  /** @throws VendorError */
  startVerification(issuerId: string, vendor: IdentityVendorName, applicant: Applicant): Promise<StartedVerification> {
    return this.askIdentityVendor(issuerId, vendor, (adapter) => adapter.startVerification(applicant));
  }

  /** @throws VendorError */
  readVerification(issuerId: string, vendor: IdentityVendorName, id: string): Promise<Verification> {
    return this.askIdentityVendor(issuerId, vendor, (adapter) => adapter.readVerification(id));
  }

  private async askIdentityVendor<Answer>(
    issuerId: string,
    vendor: IdentityVendorName,
    question: Question<'identity', Answer>,
  ): Promise<Answer> {
    const [account] = await enabledAccounts(this.dataSource.manager, issuerId, 'identity');
    if (account?.vendor !== vendor) throw new VendorError('not-configured', `The vendor ${vendor} is not enabled.`);
    const answer = await this.calls.ask<'identity', Answer>(account, question);
    if (answer instanceof VendorError) throw answer;
    return answer;
  }
}
