import type { Moment } from '../definition';
import type { Policy } from '../policy/policy';
import type { TokenState, WalletState } from '../state';
import { momentOf, walletOf } from './scene';

export interface OptionResult {
  name: string;
  met: boolean;
  unmet: { module: string; message: string }[];
}

export interface Eligibility {
  eligible: boolean;
  options: OptionResult[];
}

function judgeOptions(policy: Policy, wallet: WalletState, moment: Moment): OptionResult[] {
  return policy.options.map(({ name, require }) => {
    const unmet = require
      .filter(({ check }) => check.test(wallet, moment) !== true)
      .map(({ module, check }) => ({ module: module.name, message: check.why(wallet, moment) }));
    return { name, met: unmet.length === 0, unmet };
  });
}

/** How one wallet stands against each option. A block is a gate of its own, and is not looked at here. */
export function eligibility(policy: Policy | null, state: TokenState, address: string, at: number): Eligibility {
  const options = policy ? judgeOptions(policy, walletOf(state, address), momentOf(state, at)) : [];
  return { eligible: options.some(({ met }) => met), options };
}

export function whyNotEligible(policy: Policy, wallet: WalletState, moment: Moment): string {
  let text = '';
  for (const { name, require } of policy.options) {
    const said: string[] = [];
    text += `${text && '; '}for "${name}", `;
    for (const { check } of require) {
      const why = check.test(wallet, moment) === true ? null : check.why(wallet, moment);
      if (why === null || said.includes(why)) continue;
      text += said.length > 0 ? `, and ${why}` : why;
      said.push(why);
    }
  }
  return text;
}
