import type { Anchored } from '@gatehouse/chain';

/** Amounts are base units in decimal text, times are Unix seconds, and investors go by their number. */
export interface LockupTerms {
  amount: string;
  start: number;
  duration: number;
  step: number;
  cliff: number;
}

/** Work on an issuer's registries: it is queued for every network that the issuer has a token on. */
export type RegistryWork =
  /** Facts, lists, new wallets and recoveries. `revokes` when the change can take a right away. */
  | { kind: 'investor'; investorId: string; revokes: boolean }
  | { kind: 'claims'; investorId: string; revokes: boolean }
  /** One for each wallet that a block or its lifting touches. Only `unblock` ever lifts a block on chain. */
  | { kind: 'block' | 'unblock'; wallet: string }
  | { kind: 'unlink'; wallet: string; investorId: string }
  | { kind: 'anchor'; anchored: Anchored }
  /** Deploys the registry alone, where the issuer needs one and has no token. */
  | { kind: 'deploy' }
  | OwnerWork;

/** Work on who controls a registry. Where the operator is not the owner, it waits for a signature beside the queue. */
export type OwnerWork =
  | { kind: 'role'; wallet: string; role: string; granted: boolean }
  /** Hands ownership to `wallet`. */
  | { kind: 'owner'; wallet: string; previous: string }
  /** Gives the next operator the rights of the present one. */
  | { kind: 'successor'; wallet: string }
  /** Revokes another operator's roles; with `ownsAsOperator`, its ownership first passes to the present one. */
  | { kind: 'retire'; wallet: string; ownsAsOperator: boolean };

/** `stepId` replaces the task's own, for a move that must run once however often it is queued. */
export type MoveWork = { stepId?: string } & (
  | { kind: 'mint'; tokenId: string; to: string; amount: string }
  | { kind: 'burn'; tokenId: string; from: string; amount: string }
  | { kind: 'forced'; tokenId: string; from: string; to: string; amount: string }
);

export type TokenWork =
  | { kind: 'deploy' | 'pause' | 'unpause'; tokenId: string }
  | { kind: 'policy'; tokenId: string; activationId: string }
  | { kind: 'holder-dates'; tokenId: string; investorId: string }
  /** `beforeRecovery` once a later recovery moves this frozen amount, or adds to it. */
  | { kind: 'freeze'; tokenId: string; wallet: string; amount: string; beforeRecovery?: true }
  /** Adds or replaces the lockup with that id; null terms remove it. */
  | { kind: 'lockup'; tokenId: string; investorId: string; lockupId: string; terms: LockupTerms | null }
  /** Sets the approval of two wallets; an allowance of 0 removes it. */
  | { kind: 'approval'; tokenId: string; from: string; to: string; allowance: string; expiresAt: number }
  | MoveWork;

/** A feature adds its kinds of work, named `feature.verb`, and their payloads here by declaration merging. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface FeaturePayloads {}

export type FeatureKind = keyof FeaturePayloads;

export interface FeatureOptions {
  priority?: number;
  /** Later tasks may go past it, to share a transaction with earlier ones. */
  passable?: true;
  /** It changes nothing that a token or an investor depends on, so no token's sync waits for it. */
  aside?: true;
  /** It sends the difference between what is wanted then and the chain, so an administrator may have it done again. */
  retriable?: true;
}

/** Work that a `ChainExtension` plans. With a `tokenId` in its payload it is that token's, else the registry's. */
export type FeatureWork = {
  [Kind in FeatureKind]: FeaturePayloads[Kind] & FeatureOptions & { kind: Kind; subject: string };
}[FeatureKind];

export type CoreWork = RegistryWork | TokenWork;
export type ChainWork = CoreWork | FeatureWork;
export type WorkKind = ChainWork['kind'];
export type WorkOf<Kind extends WorkKind> = ChainWork & { kind: Kind };

/** The action of the worker's own anchoring. Nobody asked for it, so it is not listed or announced as an operation. */
export const SCHEDULED_ANCHORING = 'audit.anchored';

export const OWNER_KINDS: WorkKind[] = ['role', 'owner', 'successor', 'retire'];

/** Lower goes first; within a priority, tasks go in the order they were accepted. */
export const Priority = { stop: 0, revocation: 1, ordinary: 2, background: 3 } as const;

function isCoreWork(work: ChainWork): work is CoreWork {
  return !('subject' in work);
}

export function priorityOf(work: ChainWork): number {
  if (!isCoreWork(work)) return (work as { priority?: number }).priority ?? Priority.ordinary;
  if (work.kind === 'anchor') return Priority.background;
  if (['block', 'pause', 'freeze', ...OWNER_KINDS].includes(work.kind)) return Priority.stop;
  const revokes = work.kind === 'approval' ? work.allowance === '0' : 'revokes' in work && work.revokes;
  return revokes ? Priority.revocation : Priority.ordinary;
}

/** What open work is looked up by: the wallet, else the investor, else the sender or receiver. */
export function subjectOf(work: ChainWork): string {
  if (!isCoreWork(work)) return (work as { subject: string }).subject;
  if (work.kind === 'anchor') return work.anchored.hash;
  if ('wallet' in work) return work.wallet;
  if ('investorId' in work) return work.investorId;
  if ('from' in work) return work.from;
  if ('to' in work) return work.to;
  return 'tokenId' in work ? work.tokenId : '';
}
