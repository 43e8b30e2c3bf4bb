import { NEVER } from '@gatehouse/chain';
import {
  builtInModules,
  earliest,
  type Facts,
  investorState,
  momentOf,
  parsePolicy,
  type Policy,
  type WalletState,
} from '@gatehouse/modules';
import { invalidInput } from '../common';

/** The conditions on what the issuer itself records. The worker hears of no change in anyone else's contract. */
export const SBT_MODULES = ['kyc-level', 'country', 'accredited', 'allowlist', 'claim'];

export const DEFAULT_SBT_CONDITIONS = [{ module: 'kyc-level', params: { min: 1 } }];

const NO_ANSWERS = { answers: new Map() };

/** A fault of the policy of one option, as a fault of the SBT's `require`. */
export function underRequire<Fault extends { path: string }>(fault: Fault): Fault {
  return { ...fault, path: fault.path.replace(/^eligibility\[0\]\./, '') };
}

/** An SBT's conditions as a policy of one option. */
export function parseConditions(require: unknown): Policy {
  const { policy, faults } = parsePolicy({ eligibility: [{ require }] }, { registry: builtInModules, decimals: 0 });
  if (!policy) throw invalidInput(faults.map(underRequire));
  const unfit = (policy.options[0]?.require ?? []).flatMap(({ module }, index) => {
    const message = `must be one of ${SBT_MODULES.join(', ')}: an SBT cannot follow the contract that ${module.name} asks`;
    return SBT_MODULES.includes(module.name) ? [] : [{ path: `require[${index}].module`, message }];
  });
  if (unfit.length > 0) throw invalidInput(unfit);
  return policy;
}

export interface Standing {
  met: boolean;
  /** When the clock alone turns that around; `NEVER` if it does not. */
  until: number;
}

/** Whether an investor with these facts meets the conditions at `now`, and for how long that lasts. */
export function standingOf({ options }: Policy, facts: Facts, now: number): Standing {
  const checks = options.flatMap(({ require }) => require.map(({ check }) => check));
  const wallet: WalletState = {
    address: '',
    blocked: false,
    balance: 0n,
    frozen: 0n,
    investor: investorState({ facts }),
  };
  const metAt = (at: number): boolean => checks.every((check) => check.test(wallet, momentOf(NO_ANSWERS, at)) === true);
  const met = metAt(now);
  for (let at: number | null = now; at !== null;) {
    if (metAt(at) !== met) return { met, until: at };
    const from: number = at;
    at = earliest(checks.map((check) => check.changesAt?.(wallet, from) ?? null));
  }
  return { met, until: NEVER };
}
