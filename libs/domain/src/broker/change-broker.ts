import { randomBytes } from 'node:crypto';
import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { hashKey } from '../access';
import { type Change, Changes } from '../changes';
import { type Actor, conflict, invalidInput } from '../common';
import { sql } from '../database';
import { USUAL_OVERLAP_SECONDS } from '../follow-ups';
import { SecretBox } from '../secrets';
import { SETTINGS, type Settings } from '../settings';
import { urlFaults } from '../vendors';
import { brokerSealingContext, type BrokerView, type Connection, findBroker, readBroker } from './broker';
import { ENDED } from './issuance';

export type BrokerChange =
  | { action: 'connect'; connection: Connection }
  | { action: 'rotate'; overlapSeconds?: number }
  | { action: 'disconnect' };

/** Sets how the issuer and its broker reach each other. */
export class ChangeBroker extends Command<BrokerView> {
  constructor(
    readonly actor: Actor,
    readonly asked: BrokerChange,
  ) {
    super();
  }
}

function newKey(): string {
  return `ghb_${randomBytes(32).toString('base64url')}`;
}

async function rotate(change: Change, overlapSeconds = USUAL_OVERLAP_SECONDS): Promise<BrokerView> {
  const { manager, issuerId } = change;
  const apiKey = newKey();
  await sql(
    manager,
    `update broker set key_hash = $2, previous_key_hash = key_hash, previous_until = now() + make_interval(secs => $3)
     where issuer_id = $1`,
    [issuerId, hashKey(apiKey), overlapSeconds],
  );
  change.audit('broker.key-rotated', 'broker', { overlapSeconds });
  return { ...(await findBroker(manager, issuerId)), apiKey };
}

async function disconnect(change: Change): Promise<BrokerView> {
  const { manager, issuerId } = change;
  const broker = await findBroker(manager, issuerId);
  const [open] = await sql<{ name: string }>(
    manager,
    `select 'issuance ' || id as name from broker_issuance where issuer_id = $1 and status <> all($2)
     union all select 'redemption ' || id from redemption
       where issuer_id = $1 and status in ('detected', 'awaiting-broker', 'held') and asset is not null and not confirmed
     limit 1`,
    [issuerId, ENDED],
  );
  if (open) throw conflict('broker-in-use', `The ${open.name} still needs the broker. Finish or close it first.`);
  await sql(manager, 'delete from broker where issuer_id = $1', [issuerId]);
  change.audit('broker.disconnected', 'broker');
  return broker;
}

@CommandHandler(ChangeBroker)
export class ChangeBrokerHandler implements ICommandHandler<ChangeBroker> {
  constructor(
    private readonly changes: Changes,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  execute({ actor, asked }: ChangeBroker): Promise<BrokerView> {
    return this.changes.run(actor, (change) => {
      if (asked.action === 'connect') return this.connect(change, asked.connection);
      return asked.action === 'rotate' ? rotate(change, asked.overlapSeconds) : disconnect(change);
    });
  }

  private async connect(change: Change, connection: Connection): Promise<BrokerView> {
    const { manager, issuerId } = change;
    const { baseUrl, accountId, clientIdField, cidrs, credentials } = connection;
    const faults = urlFaults(baseUrl, this.settings.webhooks.allowedRanges);
    if (faults.length > 0) throw invalidInput(faults);
    const sealed = new SecretBox(this.settings.secretKeys).seal(
      JSON.stringify(credentials),
      brokerSealingContext(issuerId, baseUrl),
    );
    const isNew = (await readBroker(manager, issuerId)) === undefined;
    const apiKey = newKey();
    await sql(
      manager,
      `insert into broker (issuer_id, base_url, account_id, client_id_field, sealed_credentials, cidrs, key_hash)
       values ($1, $2, $3, $4, $5, $6, $7) on conflict (issuer_id)
       do update set base_url = $2, account_id = $3, client_id_field = $4, sealed_credentials = $5, cidrs = $6`,
      [issuerId, baseUrl, accountId, clientIdField, sealed, cidrs, hashKey(apiKey)],
    );
    const { origin } = new URL(baseUrl);
    change.audit(isNew ? 'broker.connected' : 'broker.changed', 'broker', { origin, accountId, clientIdField, cidrs });
    return { ...(await findBroker(manager, issuerId)), ...(isNew && { apiKey }) };
  }
}
