import { Injectable } from '@nestjs/common';
import { VendorError } from '@gatehouse/providers';
import { Changes } from '../changes';
import { DomainError, workerActor } from '../common';
import { sql } from '../database';
import { Vendors } from '../vendors';
import { type Application, findApplication, isOpen } from './application';
import type { Identity } from './identity';

/** Starts and reads verifications at the issuer's identity vendor. Never call it in a transaction. */
@Injectable()
export class IdentityDesk {
  constructor(
    private readonly vendors: Vendors,
    private readonly changes: Changes,
  ) {}

  /** The identity as it stands now. A vendor's failure becomes its `problem`. */
  async consult(application: Application): Promise<Identity> {
    const { issuerId } = application;
    const { problem: _past, restart, ...identity } = application.identity;
    const { vendor, verificationId, recorded } = identity;
    try {
      if (vendor && verificationId) {
        identity.verification = await this.vendors.readVerification(issuerId, vendor, verificationId);
      }
    } catch (error) {
      const problem = problemOf(error);
      // Starting anew is the way out only when the issuer has changed its vendor.
      const isGone = restart && !recorded && (await this.vendors.identityVendor(issuerId)) !== vendor;
      if (!isGone) return { ...identity, restart, problem };
      delete identity.verification;
    }
    const isDecided = recorded !== undefined || ['approved', 'rejected'].includes(identity.verification?.status ?? '');
    if (!isOpen(application) || isDecided || (verificationId && !restart)) return identity;
    try {
      return await this.start(application);
    } catch (error) {
      return { ...identity, restart, problem: problemOf(error) };
    }
  }

  /** What the vendor started is stored at once, whatever becomes of the step: a second start may cost a second fee. */
  private async start({ id, issuerId, ref, applicant, identity: before }: Application): Promise<Identity> {
    const vendor = await this.vendors.identityVendor(issuerId);
    if (vendor === null) return {};
    const { type, name, firstName, lastName, birthDate, country, email } = applicant;
    const person = { externalId: id, type, name, firstName, lastName, birthDate, country, email };
    const started = await this.vendors.startVerification(issuerId, vendor, person);
    const identity: Identity = { vendor, verificationId: started.id, url: started.url };
    return this.changes.run(workerActor(issuerId), async (change) => {
      const stored = await sql(
        change.manager,
        `update application set identity = (identity - '{verification,problem,restart}'::text[]) || $2, updated_at = now()
         where id = $1 and identity ->> 'verificationId' is not distinct from $3 returning 1`,
        [id, JSON.stringify(identity), before.verificationId],
      );
      if (stored.length > 0) change.audit('application.verification-started', `application:${id}`, { ref, vendor });
      // If another worker was faster, the applicant may have its link already.
      return (await findApplication(change.manager, issuerId, id)).identity;
    });
  }
}

function problemOf(error: unknown): string {
  if (error instanceof VendorError || error instanceof DomainError) return error.message;
  throw error;
}
