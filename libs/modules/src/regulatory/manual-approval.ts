import { type Format, type RuleCheck, type RuleMove, defineRule } from '../definition';

function approvedAmount({ approval, at }: RuleMove): bigint {
  return approval && at < approval.expiresAt ? approval.allowance : 0n;
}

function whyNotCovered({ approval, amount, at }: RuleMove, format: Format): string {
  if (!approval?.expiresAt) return 'The transfer needs an approval, and these two wallets have none.';
  if (at >= approval.expiresAt)
    return `The approval of these two wallets expired at ${format.time(approval.expiresAt)}.`;
  return `The amount is ${format.amount(amount)}, and the approval of these two wallets covers ${format.amount(approval.allowance)}.`;
}

function required(format: Format): RuleCheck {
  return {
    limits: (move) => [{ allows: [{ max: approvedAmount(move) }], message: () => whyNotCovered(move, format) }],
    drawsApproval: () => true,
  };
}

const WAIVER: RuleCheck = {
  limits: () => [],
  admits: approvedAmount,
  drawsApproval: (_, receiverIsEligible) => !receiverIsEligible,
};

export const manualApproval = defineRule({
  name: 'manual-approval',
  description:
    "Gives force to the token's approvals, each of which lets one wallet send another up to an allowance until it expires. " +
    'An approval is drawn down only when it was needed.',
  on: ['transfer'],
  subject: 'sender',
  params: ({ z }) =>
    z.strictObject({
      mode: z
        .enum(['required', 'waiver'])
        .describe(
          '`required` refuses a transfer that no live approval covers. ' +
            "`waiver` refuses nothing: an approval stands in for the receiver's eligibility, and for nothing else.",
        ),
    }),
  example: { mode: 'waiver' },
  prepare: ({ mode }, { format }) => (mode === 'waiver' ? WAIVER : required(format)),
  encode: ({ mode }) => ({ contract: 'ManualApprovalRule', params: [['bool', mode === 'waiver']] }),
});
