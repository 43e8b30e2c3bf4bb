import type { AmountRange, Format, RuleMove } from '../definition';
import type { AbiValues } from '../encoding';
import { WHOLE } from '../values';

/** The largest whole number of base units that is within a share of the supply. */
export function shareOf(supply: bigint, share: bigint): bigint {
  return (supply * share) / WHOLE;
}

/** Ends the message of a refusal: "120 of a supply of 1000, and the cap is 10%, or 100." */
export function describeShare(held: bigint, share: bigint, move: RuleMove, format: Format): string {
  const supply = move.operation === 'mint' ? move.supply + move.amount : move.supply;
  return describeHeld(held + move.amount, share, supply, format);
}

export function describeHeld(held: bigint, share: bigint, supply: bigint, format: Format): string {
  return (
    `${format.amount(held)} of a supply of ${format.amount(supply)}, ` +
    `and the cap is ${format.percent(share)}, or ${format.amount(shareOf(supply, share))}.`
  );
}

/** The amounts that keep what is `held` within a share of the supply after the move. A mint raises both. */
export function withinShare(held: bigint, share: bigint, { operation, supply }: RuleMove): AmountRange[] {
  const room = supply * share - held * WHOLE;
  const costOfOne = operation === 'mint' ? WHOLE - share : WHOLE;
  if (room < 0n) return [];
  return [costOfOne === 0n ? {} : { max: room / costOfOne }];
}

export function encodeShare(share: bigint, whole = WHOLE): AbiValues {
  return [
    ['uint256', share],
    ['uint256', whole],
  ];
}
