import type { EntityManager } from 'typeorm';
import type { ChainWork } from '../operations';

export type RegistryDriftKind = 'record' | 'block' | 'claims' | 'role';
export type TokenDriftKind =
  | 'policy'
  | 'pause'
  | 'holder-dates'
  | 'freeze'
  | 'lockup'
  | 'approval'
  | 'manager'
  | 'retired'
  | 'supply'
  | 'attachment';
export type CoreDriftKind = RegistryDriftKind | TokenDriftKind;
/** A feature opens drift of its own kinds, named `feature.noun`, and its `ChainExtension` examines them. */
export type DriftKind = CoreDriftKind | `${string}.${string}`;

/** One issuer's contracts on one network. */
export interface Site {
  manager: EntityManager;
  issuerId: string;
  registryId: string;
  operator: string;
}

/** Something that may differ from what is wanted. */
export interface Suspect {
  kind: DriftKind;
  tokenId: string | null;
  subject: string;
  /** For what the database does not own, the value before the change: the nearest thing to a wanted one. */
  wanted?: unknown;
  transactionHash?: string | null;
}

export interface Difference {
  message: string;
  wanted: unknown;
  actual: unknown;
  /** Empty when only a person may put it right. */
  repair: ChainWork[];
}

/** Judges suspects of one kind and token, and returns the differences by subject. */
export type Examiner = (site: Site, suspects: Suspect[], tokenId: string) => Promise<Map<string, Difference>>;

export type Examiners = Partial<Record<DriftKind, Examiner>>;

export function subjectsOf(suspects: Suspect[]): string[] {
  return [...new Set(suspects.map(({ subject }) => subject))];
}

/** An examiner from a function of one suspect. */
export function eachSuspect(
  examine: (site: Site, suspect: Suspect, tokenId: string) => Promise<Difference | undefined>,
): Examiner {
  return async (site, suspects, tokenId) => {
    const differences = new Map<string, Difference>();
    for (const suspect of suspects) {
      // The first suspect of a subject has the value from before all of the changes.
      if (suspects.find(({ subject }) => subject === suspect.subject) !== suspect) continue;
      const difference = await examine(site, suspect, tokenId);
      if (difference) differences.set(suspect.subject, difference);
    }
    return differences;
  };
}
