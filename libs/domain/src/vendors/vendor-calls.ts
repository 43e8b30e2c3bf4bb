import { Inject, Injectable } from '@nestjs/common';
import { ADAPTERS, type Connection, VendorError, type VendorKind, type VendorOfKind } from '@gatehouse/providers';
import { LRUCache } from 'lru-cache';
import { DataSource } from 'typeorm';
import { DomainError, LOGGER, type Logger, Slots } from '../common';
import { SecretBox } from '../secrets';
import { SETTINGS, type Settings } from '../settings';
import { sealingContext, type VendorAccount } from './account';
import { type EndedCall, recordCalls } from './call-record';

const MOST_CONNECTIONS = 10_000;
const CALLS_AT_ONCE = 8;
/** Of a batch, what has not been started within so many time limits of one attempt is given up. */
const TIMEOUTS_FOR_A_BATCH = 3;

export type Question<Kind extends VendorKind, Answer> = (vendor: VendorOfKind[Kind]) => Promise<Answer>;

function tooLate(): never {
  throw new VendorError('timeout', 'The vendor was too slow to be asked about the whole batch.');
}

/** Every call to a vendor goes through here, so that it meets the account's breaker and shows in its status. */
@Injectable()
export class VendorCalls {
  /** By account. Its breaker and its pace live as long as its connection. */
  private readonly connections = new LRUCache<string, Connection<VendorOfKind[VendorKind]>>({ max: MOST_CONNECTIONS });

  constructor(
    private readonly dataSource: DataSource,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** @throws DomainError if this process cannot decrypt the credentials */
  adapterOf<Kind extends VendorKind>(account: VendorAccount<Kind>): VendorOfKind[Kind] {
    const connection = this.connections.get(account.id) ?? this.connect(account as VendorAccount);
    this.connections.set(account.id, connection);
    return connection.vendor as VendorOfKind[Kind];
  }

  async ask<Kind extends VendorKind, Answer>(
    account: VendorAccount<Kind>,
    question: Question<Kind, Answer>,
  ): Promise<Answer | VendorError> {
    const [answer] = await this.askAll(account, [question]);
    return answer as Answer | VendorError;
  }

  /** For each question its answer, or why there is none. */
  async askAll<Kind extends VendorKind, Answer>(
    account: VendorAccount<Kind>,
    questions: Question<Kind, Answer>[],
  ): Promise<(Answer | VendorError)[]> {
    const slots = new Slots(CALLS_AT_ONCE);
    const deadline = performance.now() + TIMEOUTS_FOR_A_BATCH * this.settings.vendors.calls.timeoutMs;
    const calls: EndedCall[] = [];
    const answers = await Promise.all(
      questions.map(async (question) => {
        const free = await slots.take();
        const start = performance.now();
        const answer = await this.attempt(account, start > deadline ? tooLate : question).finally(free);
        const seconds = (performance.now() - start) / 1000;
        calls.push({ error: answer instanceof VendorError ? answer : undefined, seconds });
        return answer;
      }),
    );
    if (calls.length > 0) await this.record(account as VendorAccount, calls);
    return answers;
  }

  private connect(account: VendorAccount): Connection<VendorOfKind[VendorKind]> {
    const { secretKeys, vendors, webhooks } = this.settings;
    const { vendor, baseUrl, options, sealedCredentials } = account;
    const credentials: unknown = JSON.parse(new SecretBox(secretKeys).open(sealedCredentials, sealingContext(account)));
    const policy = { ...vendors.calls, allowedRanges: webhooks.allowedRanges };
    return ADAPTERS[vendor].connect({ baseUrl, credentials, options }, policy);
  }

  private async attempt<Kind extends VendorKind, Answer>(
    account: VendorAccount<Kind>,
    question: Question<Kind, Answer>,
  ): Promise<Answer | VendorError> {
    try {
      return await question(this.adapterOf(account));
    } catch (error) {
      if (error instanceof DomainError) return new VendorError('not-configured', error.message);
      if (error instanceof VendorError) return error;
      throw error;
    }
  }

  /** An answer that has been paid for, or a verification that has been started, is not lost over its bookkeeping. */
  private async record(account: VendorAccount, calls: EndedCall[]): Promise<void> {
    const { id, issuerId, vendor } = account;
    const failure = calls.find(({ error }) => error && error.code !== 'circuit-open')?.error;
    if (failure) this.logger.warn({ issuerId, vendor, code: failure.code }, failure.message);
    const openUntil = this.connections.get(id)?.client.openUntil ?? null;
    await recordCalls(this.dataSource.manager, account, calls, openUntil).catch((err: unknown) =>
      this.logger.warn({ err, issuerId, vendor }, "a vendor's status was not stored"),
    );
  }
}
