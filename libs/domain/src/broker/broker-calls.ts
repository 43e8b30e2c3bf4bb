import { Inject, Injectable } from '@nestjs/common';
import { type AlpacaAccount, AlpacaClient } from '@gatehouse/providers';
import { LRUCache } from 'lru-cache';
import { DataSource } from 'typeorm';
import { sql } from '../database';
import { SecretBox } from '../secrets';
import { SETTINGS, type Settings } from '../settings';
import { ACCOUNT_COLUMNS, brokerSealingContext, noBroker } from './broker';

const MOST_CLIENTS = 10_000;

/** Gives the client for an issuer's broker. Never call the broker inside a transaction. */
@Injectable()
export class BrokerCalls {
  /** By the sealed credentials, which every change of the connection renews. Each has its own breaker. */
  private readonly clients = new LRUCache<string, AlpacaClient>({ max: MOST_CLIENTS });

  constructor(
    private readonly dataSource: DataSource,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async clientOf(issuerId: string): Promise<AlpacaClient> {
    const [broker] = await sql<Omit<AlpacaAccount, 'credentials'> & { sealed: Buffer }>(
      this.dataSource.manager,
      `select ${ACCOUNT_COLUMNS}, sealed_credentials as sealed from broker where issuer_id = $1`,
      [issuerId],
    );
    if (!broker) throw noBroker('conflict');
    const { sealed, ...account } = broker;
    const version = sealed.toString('base64');
    const known = this.clients.get(version);
    if (known) return known;

    const { secretKeys, vendors, webhooks } = this.settings;
    const opened = new SecretBox(secretKeys).open(sealed, brokerSealingContext(issuerId, account.baseUrl));
    const credentials = JSON.parse(opened) as AlpacaAccount['credentials'];
    // A step that fails is tried again from the database, which outlasts this process.
    const policy = { ...vendors.calls, attempts: 1, allowedRanges: webhooks.allowedRanges };
    const client = new AlpacaClient({ ...account, credentials }, policy);
    this.clients.set(version, client);
    return client;
  }
}
