import type { SignedRequest } from '@gatehouse/providers';
import { forbidden } from '../access';
import { inIpRanges, type IpAddress } from '../common';

/** A request of a bank or a broker, before anything in it is believed. */
export type OutsideCall = SignedRequest & { address: IpAddress | undefined };

/** How long a secret or a key that was replaced goes on working, unless the rotation says otherwise. */
export const USUAL_OVERLAP_SECONDS = 86_400;

/** An address that cannot be told is in no range. */
export function requireAddress({ address }: OutsideCall, cidrs: string[]): void {
  if (inIpRanges(address, cidrs)) return;
  throw forbidden(`Calls from ${address?.toString() ?? 'an unknown address'} are not allowed.`, 'address-not-allowed');
}
