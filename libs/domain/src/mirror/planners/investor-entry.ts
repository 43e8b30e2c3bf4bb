import { WalletStatus } from '@gatehouse/chain';
import { type InvestorFacts, type InvestorPair, sameFacts, type WalletPair } from '../register';

/** The registry's `Investor` struct. */
export interface InvestorEntry extends Omit<InvestorFacts, 'investor'> {
  number: string;
  wallets: { wallet: string; status: number }[];
}

/** How to write a wallet with its investor; undefined leaves it out. */
function statusOf({ wanted, actual, funded }: WalletPair, investor: string): number | undefined {
  const onChain = actual?.investor === investor;
  if ((onChain && actual.lost) || wanted?.replacedBy) return WalletStatus.lost;
  // Someone linked it by hand. While it holds tokens it cannot be unlinked, and must not move them on these facts.
  if (!wanted) return funded ? WalletStatus.blocked : WalletStatus.unlinked;
  if (wanted.unlinking && !onChain) return undefined;
  // Someone gave it to another investor by hand. Funded or lost, the chain will not give it back, and must still take
  // the other facts.
  if (actual && !onChain && actual.investor !== '0' && (funded || actual.lost)) return undefined;
  // A block whose lifting is still queued must not make a recovery into this wallet fail.
  return wanted.blocked || actual?.blocked === true ? WalletStatus.blocked : WalletStatus.active;
}

export function entryOf({ facts, wallets }: InvestorPair, unlinked?: string): InvestorEntry {
  const { investor, ...rest } = facts;
  const entries = wallets.flatMap((wallet) => {
    const status = wallet.address === unlinked ? WalletStatus.unlinked : statusOf(wallet, investor);
    return status === undefined ? [] : [{ wallet: wallet.address, status }];
  });
  return { number: investor, ...rest, wallets: entries };
}

/** Whether writing the investor would change anything. A block that the database does not want is no reason to. */
export function needsWrite({ facts, wallets }: InvestorPair): boolean {
  return wallets.some((wallet) => {
    const status = statusOf(wallet, facts.investor);
    if (status === undefined) return false;
    // The registry no longer keeps a lost wallet's facts up to date.
    if (status === WalletStatus.lost) return wallet.actual?.lost !== true;
    if (!wallet.wanted && status === WalletStatus.blocked) return wallet.actual?.blocked !== true;
    if (status === WalletStatus.unlinked || !sameFacts(facts, wallet.actual)) return true;
    return status === WalletStatus.blocked && wallet.actual?.blocked !== true;
  });
}

/**
 * The recoveries that the chain has not made yet. A replacement that has since left the investor is skipped: that can
 * only be on a network which the issuer joined later, where the lost wallet never held anything.
 */
export function openRecoveries({ facts, wallets }: InvestorPair): { lost: string; replacement: string }[] {
  return wallets.flatMap(({ address, wanted, actual }) => {
    const replacement = wallets.find(
      (other) => other.wanted && other.address === wanted?.replacedBy && statusOf(other, facts.investor) !== undefined,
    );
    return replacement && actual?.lost !== true ? [{ lost: address, replacement: replacement.address }] : [];
  });
}
