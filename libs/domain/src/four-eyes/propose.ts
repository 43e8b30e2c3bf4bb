import { createHash } from 'node:crypto';
import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type AnyRole, forbidden, type Principal } from '../access';
import { Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { SecretBox } from '../secrets';
import { SETTINGS, type Settings } from '../settings';
import type { ApprovalNeeded } from './gate';
import { PROPOSAL_COLUMNS, type ProposalView, type ProposedRequest } from './proposal';
import { type FourEyesRules, readRules } from './rules';
import { withholdSecrets } from './secret-fields';

export const EFFECTS_SHOWN = 100;
export const MAX_PENDING_EACH = 100;
export const AWAITING_APPROVAL = 'awaiting-approval';

export interface Proposed {
  status: typeof AWAITING_APPROVAL;
  proposal: ProposalView;
}

export interface HeldRequest extends Omit<ProposedRequest, 'file' | 'withheld'> {
  /** Those that its route takes. */
  roles: readonly AnyRole[];
  token: string | undefined;
  secretFields: readonly string[];
  file?: { filename?: string; bytes: Buffer };
}

export class Propose extends Command<Proposed> {
  constructor(
    readonly actor: Actor,
    readonly proposer: Principal,
    readonly request: HeldRequest,
    readonly held: ApprovalNeeded,
  ) {
    super();
  }
}

export function requireEligibleKind({ signedInOnly }: FourEyesRules, { kind }: Principal): void {
  if (signedInOnly && kind !== 'user') {
    throw forbidden('Under `signedInOnly`, only signed-in users propose and approve.', 'sign-in-required');
  }
}

@CommandHandler(Propose)
export class ProposeHandler implements ICommandHandler<Propose> {
  constructor(
    private readonly changes: Changes,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  execute({ actor, proposer, request, held: { needs, effects, fingerprint } }: Propose): Promise<Proposed> {
    const { roles, token, file, secretFields, ...sent } = request;
    const sha256 = file && createHash('sha256').update(file.bytes).digest('hex');
    const { shown: open, sealed } = withholdSecrets(
      new SecretBox(this.settings.secretKeys),
      actor.issuerId,
      sent,
      secretFields,
    );
    const shown = { ...open, file: file && { name: file.filename, size: file.bytes.length, sha256 } };
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const rules = await readRules(manager, issuerId);
      requireEligibleKind(rules, proposer);
      // Counted for each proposer, so that one cannot crowd out the others.
      const pending = await sql(
        manager,
        `select from proposal
         where issuer_id = $1 and status = 'pending' and expires_at > now() and proposer #>> '{lineage,holder}' = $2`,
        [issuerId, proposer.lineage.holder],
      );
      if (pending.length >= MAX_PENDING_EACH) {
        throw conflict('too-many-proposals', `You have ${MAX_PENDING_EACH} pending proposals. Withdraw some first.`);
      }

      const json = [proposer, shown, needs, effects.slice(0, EFFECTS_SHOWN)].map((value) => JSON.stringify(value));
      const [proposal] = await sql<ProposalView>(
        manager,
        `insert into proposal
           (issuer_id, token, roles, file, effect_count, fingerprint, expires_at, proposer, request, needs, effects,
            sealed_fields)
         values ($1, $2, $3, $4, $5, $6, now() + make_interval(hours => $7), $8, $9, $10, $11, $12)
         returning ${PROPOSAL_COLUMNS}`,
        [issuerId, token, roles, file?.bytes, effects.length, fingerprint, rules.expireAfterHours, ...json, sealed],
      );
      if (!proposal) throw new Error('The proposal was not stored.');
      change.audit('proposal.created', `proposal:${proposal.id}`, { token, needs, fingerprint });
      return { status: AWAITING_APPROVAL, proposal };
    });
  }
}
