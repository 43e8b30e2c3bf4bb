import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import type { Actor, FieldFault } from '../common';
import { FieldReader, findToken, tokenNow, tokenSubject, unboundWarning } from '../tokens';
import { type ApprovalView, approvalView, findApproval } from './approvals.queries';
import { queueApprovals, type WalletPair } from './stored-approvals';

export interface ApprovalInput extends WalletPair {
  allowance: string;
  expiresAt: number;
  reason?: string;
}

export type AcceptedApproval = Accepted<ApprovalView & { warnings: FieldFault[] }>;

/** Sets the one approval that two wallets have, whatever was left of an earlier one. */
export class SetApproval extends Command<AcceptedApproval> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly input: ApprovalInput,
  ) {
    super();
  }
}

@CommandHandler(SetApproval)
export class SetApprovalHandler implements ICommandHandler<SetApproval> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, input }: SetApproval): Promise<AcceptedApproval> {
    return this.changes.run(actor, async (change) => {
      const { manager } = change;
      const token = await findToken(manager, change.issuerId, symbol);
      const fields = new FieldReader(token.decimals);
      const approval = { ...input, allowance: fields.amount('allowance', input.allowance) };
      if (approval.allowance === 0n) fields.fault('allowance', 'must be above zero; remove the approval to end it');
      fields.throwIfFaulty();

      const [outcome] = await queueApprovals(change, token, [approval]);
      const now = await tokenNow(manager, token);
      const view = approvalView(await findApproval(manager, token, approval), token.decimals, now);
      const { from, to, allowance, expiresAt } = view;
      if (outcome !== 'unchanged') {
        change.audit('approval.set', tokenSubject(token), { from, to, allowance, expiresAt, reason: input.reason });
      }
      const warnings = await unboundWarning(manager, token, 'manual-approval');
      if (view.expired) warnings.push({ path: 'expiresAt', message: 'has passed, so the approval covers nothing' });
      return { ...view, warnings };
    });
  }
}
