import { offeringAbi } from '@gatehouse/chain';
import { formatTime } from '@gatehouse/modules';
import { networkNow } from '../networks';
import { type WalletCall, walletCall } from '../payments';
import type { Offering } from './offering';

/** The owner's notice of another treasury, and the two answers that the present one can send. */
export interface TreasuryNotice {
  successor: string;
  from: string;
  accept: WalletCall;
  refuse: WalletCall;
}

type Known = Pick<Offering, 'address' | 'terms' | 'treasuryOnChain' | 'indexedTime'>;

/** Where withdrawals go now, and who is to take its place. No log marks the end of a notice. */
export function treasuryOf(offering: Known): { treasury: string; treasuryNotice: TreasuryNotice | null } {
  const { address, terms, treasuryOnChain, indexedTime } = offering;
  const { treasury = terms.treasury, notice } = treasuryOnChain ?? {};
  if (!notice || address === null) return { treasury, treasuryNotice: null };
  const { successor, from } = notice;
  if (networkNow(indexedTime) >= from) return { treasury: successor, treasuryNotice: null };

  const accept = offeringAbi.encodeFunctionData('acceptSuccessor', [successor]);
  const refuse = offeringAbi.encodeFunctionData('refuseSuccessor');
  return {
    treasury,
    treasuryNotice: {
      successor,
      from: formatTime(from),
      accept: walletCall(treasury, address, accept, `Give way to ${successor} at once`),
      refuse: walletCall(treasury, address, refuse, 'Stay the treasury'),
    },
  };
}
