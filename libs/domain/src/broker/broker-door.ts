import { Injectable } from '@nestjs/common';
import { ISSUANCE_REFUSALS, type IssuanceRefusal } from '@gatehouse/providers';
import { DataSource } from 'typeorm';
import { hashKey, issuerSuspended, unauthenticated } from '../access';
import { DomainError } from '../common';
import { sql } from '../database';
import { type OutsideCall, requireAddress } from '../follow-ups';

/** One of the four refusals that the broker knows. */
export function brokerRefusal(refusal: IssuanceRefusal): DomainError {
  return new DomainError('invalid', `invalid-${refusal}`, ISSUANCE_REFUSALS[refusal]);
}

/** The broker's paths name no issuer, so its key does. */
@Injectable()
export class BrokerDoor {
  constructor(private readonly dataSource: DataSource) {}

  /** Gives the issuer's id. The news that shares have moved is taken `evenIfSuspended`, since it is not sent again. */
  async admit(call: OutsideCall, { evenIfSuspended = false } = {}): Promise<string> {
    const [broker] = await sql<{ issuerId: string; cidrs: string[]; suspended: boolean }>(
      this.dataSource.manager,
      `select issuer_id as "issuerId", cidrs, suspended_at is not null as suspended
       from broker join issuer on issuer.id = issuer_id
       where key_hash = $1 or previous_key_hash = $1 and previous_until > now()`,
      [hashKey(String(call.headers['x-api-key'] ?? ''))],
    );
    if (!broker) throw unauthenticated("X-API-KEY is not a broker's key.");
    requireAddress(call, broker.cidrs);
    if (broker.suspended && !evenIfSuspended) throw issuerSuspended();
    return broker.issuerId;
  }
}
