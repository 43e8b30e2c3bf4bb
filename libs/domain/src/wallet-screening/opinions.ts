import { Inject, Injectable } from '@nestjs/common';
import { type Risk, VendorError } from '@gatehouse/providers';
import { DataSource } from 'typeorm';
import { SETTINGS, type Settings } from '../settings';
import { enabledAccounts, failureOf, type Question, type VendorAccount, VendorCalls } from '../vendors';
import { keepRisks, readRisks } from './risk-cache';
import type { Opinion } from './scoring';

type Account = VendorAccount<'wallets'>;

/** Questions for every wallet vendor, by the subject that their answers are cached under. */
export type Questions = Map<string, Question<'wallets', Risk>>;

export interface ScreeningOptions {
  /** Ask the vendors even where their answers are cached. */
  fresh?: boolean;
}

function answered({ vendor, weight }: Account, risk: Risk, checkedAt: Date, cached: boolean): Opinion {
  const status = risk.score === null ? 'unseen' : 'scored';
  return { name: vendor, status, weight: weight ?? 0, ...risk, cached, checkedAt, error: null };
}

function failed({ vendor, weight }: Account, error: VendorError, sanctioned: boolean): Opinion {
  const risk = { score: null, sanctioned, native: null, categories: [] };
  return {
    name: vendor,
    status: 'failed',
    weight: weight ?? 0,
    ...risk,
    cached: false,
    checkedAt: null,
    error: failureOf(error),
  };
}

/** Asks an issuer's wallet vendors side by side. Each one's answers are cached apart, so a gap is never kept. */
@Injectable()
export class Opinions {
  constructor(
    private readonly dataSource: DataSource,
    private readonly calls: VendorCalls,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Gives the look-up of a subject's opinions: one for each enabled vendor. */
  async gather(
    issuerId: string,
    questions: Questions,
    options: ScreeningOptions,
  ): Promise<(subject: string) => Opinion[]> {
    const accounts = await enabledAccounts(this.dataSource.manager, issuerId, 'wallets');
    const byVendor = await Promise.all(accounts.map((account) => this.ofVendor(account, questions, options)));
    return (subject) => byVendor.flatMap((opinions) => opinions.get(subject) ?? []);
  }

  private async ofVendor(
    account: Account,
    questions: Questions,
    { fresh }: ScreeningOptions,
  ): Promise<Map<string, Opinion>> {
    const { manager } = this.dataSource;
    const seconds = this.settings.vendors.cacheSeconds;
    const kept = await readRisks(manager, account.id, [...questions.keys()], fresh ? 0 : seconds);
    const opinions = new Map<string, Opinion>();
    for (const { subject, risk, checkedAt, isFresh } of kept.values()) {
      if (isFresh) opinions.set(subject, answered(account, risk, checkedAt, true));
    }

    const open = [...questions].filter(([subject]) => !opinions.has(subject));
    const askedAt = new Date();
    const answers = await this.calls.askAll<'wallets', Risk>(
      account,
      open.map(([, question]) => question),
    );
    const scored: { subject: string; risk: Risk }[] = [];
    for (const [index, [subject]] of open.entries()) {
      const answer = answers[index] as Risk | VendorError;
      const sanctioned = kept.get(subject)?.risk.sanctioned ?? false;
      if (answer instanceof VendorError) {
        opinions.set(subject, failed(account, answer, sanctioned));
      } else if (answer.score === null) {
        // It may only be waiting for the vendor's indexer, so this is not kept.
        opinions.set(subject, answered(account, { ...answer, sanctioned }, askedAt, false));
      } else {
        opinions.set(subject, answered(account, answer, askedAt, false));
        scored.push({ subject, risk: answer });
      }
    }
    await keepRisks(manager, account.id, scored, { askedAt, seconds });
    return opinions;
  }
}
