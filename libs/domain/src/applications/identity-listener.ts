import { Injectable, type OnModuleInit } from '@nestjs/common';
import { sql } from '../database';
import { IdentityEvents } from '../vendors';
import { WAKE } from './application';

/** A vendor's webhook only has the worker read the verification again, so its order and its repeats cannot matter. */
@Injectable()
export class IdentityListener implements OnModuleInit {
  constructor(private readonly events: IdentityEvents) {}

  onModuleInit(): void {
    this.events.listen(async ({ manager, issuerId }, { vendor, verificationId }) => {
      await sql(
        manager,
        `update application set ${WAKE} where issuer_id = $1 and identity ->> 'verificationId' = $2
           and identity ->> 'vendor' = $3 and due_at is not null`,
        [issuerId, verificationId, vendor],
      );
    });
  }
}
