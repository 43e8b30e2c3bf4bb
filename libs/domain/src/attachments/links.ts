import type { ContractCall } from '@gatehouse/chain';
import type { PlanContext } from '../mirror';
import type { Control, Obstacles } from '../standards';
import type { AttachedRow } from './attached-token';

/** What a token makes of its adapter. Each is one call of its owner's. */
export type Link = 'compliance' | 'identity' | 'agent';

export interface OwnerCalls {
  /** Null if nobody can make them. */
  account: string | null;
  calls: (ContractCall & { changes: string[] })[];
}

/** How the tokens of one standard are connected to an adapter. */
export interface Linking {
  /**
   * In the order in which they are made. The compliance alone enforces the whole policy, so it comes before the
   * identity, which would otherwise take the place of the token's old checks too early.
   */
  links: { link: Link; lack: string; stops: Control[] }[];
  /** The calls for as many of these links as one account can make. */
  ownerCalls(context: PlanContext, token: AttachedRow, adapter: string, lacking: Link[]): Promise<OwnerCalls>;
}

export const STOPS_UNTIL_POLICY = 'From then on nothing moves unless a policy is active.';

/** What the API says of a token that lacks these links. */
export function describeLack({ links }: Linking, lacking: Link[]): { missing: string[]; obstacles: Obstacles } {
  const absent = links.filter(({ link }) => lacking.includes(link));
  const stopped = absent.flatMap(({ lack, stops }) => stops.map((control): [Control, string] => [control, lack]));
  return { missing: absent.map(({ lack }) => lack), obstacles: Object.fromEntries(stopped) };
}
