/** What the issuer can do to a token, besides giving it a policy. Each is a kind of work for the chain. */
export const CONTROLS = {
  mint: 'mints',
  burn: 'burns',
  forced: 'forced transfers',
  pause: 'pauses',
  unpause: 'pauses',
  freeze: 'freezes',
  lockup: 'lockups',
  approval: 'manual approvals',
  'holder-dates': 'holder dates',
} as const;

export type Control = keyof typeof CONTROLS;

/** What a kind of contract that existed before lets Gatehouse do. Each reason reads on from "because". */
export interface Standard {
  /** With its article, as in "it is …". */
  title: string;
  /** Why a control cannot work. */
  refusesControl(control: Control): string | undefined;
  /** Why a rule of this module cannot be enforced. */
  refusesModule(module: string): string | undefined;
  /** Why `checkSpender` cannot be enforced. */
  refusesSpender?: string;
  /** Why no more can be frozen than a wallet holds. */
  refusesExcessFreeze?: string;
  /** There is no token, so a check judges who may take part, and no amount. */
  withoutBalances?: true;
}

const TABLE = {
  'compliance-checker': {
    title: 'a ComplianceChecker',
    refusesControl: () => 'there is no token behind it',
    refusesModule: () => 'it is asked about one wallet, and sees no transfer',
    refusesSpender: 'the contracts that ask it choose whom they ask about',
    withoutBalances: true,
  },
  erc3643: {
    title: 'an ERC-3643 token',
    refusesControl: () => undefined,
    refusesModule: () => undefined,
    refusesSpender: 'the token does not tell its compliance who calls transferFrom',
    refusesExcessFreeze: 'the token freezes only what a wallet holds',
  },
  tokenf: { title: 'a TokenF token', refusesControl: () => undefined, refusesModule: () => undefined },
  erc20: {
    title: 'an ERC-20 token that is only watched',
    refusesControl: (control) => (control === 'holder-dates' ? undefined : 'Gatehouse has no rights in its contract'),
    refusesModule: (module) =>
      ['lockup', 'manual-approval'].includes(module) ? 'no contract keeps its lockups and approvals' : undefined,
    refusesSpender: "a transfer's log does not name its spender",
  },
} satisfies Record<string, Standard>;

export type StandardName = keyof typeof TABLE;

export const STANDARDS: Record<StandardName, Standard> = TABLE;
export const STANDARD_NAMES = Object.keys(TABLE) as StandardName[];
