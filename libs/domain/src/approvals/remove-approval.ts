import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { formatAmount } from '@gatehouse/modules';
import { type Accepted, Changes } from '../changes';
import type { Actor } from '../common';
import { findToken, tokenSubject } from '../tokens';
import { findApproval } from './approvals.queries';
import { queueApprovals, type WalletPair } from './stored-approvals';

export class RemoveApproval extends Command<Accepted<WalletPair>> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly input: WalletPair & { reason?: string },
  ) {
    super();
  }
}

@CommandHandler(RemoveApproval)
export class RemoveApprovalHandler implements ICommandHandler<RemoveApproval> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, input }: RemoveApproval): Promise<Accepted<WalletPair>> {
    return this.changes.run(actor, async (change) => {
      const token = await findToken(change.manager, change.issuerId, symbol);
      const { from, to, allowance } = await findApproval(change.manager, token, input);
      const unused = formatAmount(allowance, token.decimals);
      change.audit('approval.removed', tokenSubject(token), { from, to, unused, reason: input.reason });
      await queueApprovals(change, token, [{ from, to, allowance: 0n, expiresAt: 0 }]);
      return { from, to };
    });
  }
}
