/** Who may have seen a credential's secret. Its maker did: the secret was in the answer. */
export interface Lineage {
  /** Whose it is: a signed-in user, or the first key of a line of rotations. */
  holder: string;
  /** The holders who made or rotated it, directly or through other keys. */
  makers: string[];
  /** Those of them who did so while four eyes was on, when a new key may be only its maker's second hat. */
  keepers: string[];
}

export function ownLineage(holder: string): Lineage {
  return { holder, makers: [], keepers: [] };
}

/** What `key` becomes when `maker` makes it or rotates it. */
export function madeBy(key: Lineage, maker: Lineage, underFourEyes: boolean): Lineage {
  const others = (holders: string[]): string[] => [...new Set(holders)].filter((holder) => holder !== key.holder);
  return {
    holder: key.holder,
    makers: others([...key.makers, maker.holder, ...maker.makers]),
    keepers: others([...key.keepers, ...maker.keepers, ...(underFourEyes ? [maker.holder] : [])]),
  };
}

/** A maker may not pair with a key of its own, so neither may the key that it has just made to stand in for it. */
function isProxyOfMaker(key: Lineage, other: Lineage): boolean {
  return key.keepers.some((keeper) => other.makers.includes(keeper));
}

/** Why one person may be behind both, if so. */
export function kinship(proposer: Lineage, approver: Lineage): string | undefined {
  if (proposer.holder === approver.holder) return 'The proposer cannot approve.';
  if (approver.makers.includes(proposer.holder)) return 'A key that the proposer made or rotated cannot approve.';
  if (proposer.makers.includes(approver.holder)) return "Whoever made or rotated the proposer's key cannot approve.";
  if (isProxyOfMaker(proposer, approver) || isProxyOfMaker(approver, proposer)) {
    return 'One maker made or rotated both keys, one of them under four eyes, so they count as one person.';
  }
  return undefined;
}
