import { type Hit, readMatter, readVerdicts } from '../cases';
import type { Change } from '../changes';
import { type Assessment, reviewMatter, type Risk, type Screening } from './application';
import type { Dossier } from './dossier';
import { evidentRisks, isDoubt } from './risks';
import { assignTier } from './tier';

export interface Judgement {
  assessment: Assessment;
  /** The risks that no reviewer has approved. */
  outstanding: Risk[];
  /** The keys of doubts that are gone. */
  resolved: string[];
}

export function hitOf({ details }: Risk): Hit {
  return details as unknown as Hit;
}

/** A confirmation is of who someone is, so it holds however the entry or the spelling has changed since. */
function withConfirmation(risk: Risk, { confirmed }: Dossier): Risk {
  const { list, id } = hitOf(risk);
  if (risk.kind !== 'name-hit' || !confirmed.some((entry) => entry.list === list && entry.id === id)) return risk;
  return { ...risk, signals: [{ code: 'confirmed-match', message: `${risk.summary} A reviewer has confirmed it.` }] };
}

/**
 * Weighs a screening with what reviewers have decided. Only a doubt can end by itself: a hit that is gone, because its
 * entry was delisted or its vendor is down, still waits for a reviewer.
 */
export async function assess(change: Change, dossier: Dossier, screening: Screening): Promise<Judgement> {
  const { manager, issuerId } = change;
  const { application } = dossier;
  const { ref, round, assessment: last } = application;
  const earlier = last?.round === round ? last.found : [];
  const found = [...earlier.filter((risk) => !isDoubt(risk)), ...screening.risks, ...evidentRisks(dossier)];
  const byKey = new Map(found.map((risk) => [risk.key, withConfirmation(risk, dossier)]));

  const cases = await readMatter(manager, issuerId, reviewMatter(application));
  const approved = new Set(
    cases.flatMap(({ decision, keys }) => (decision === 'approve' || decision === 'clear' ? keys : [])),
  );
  const verdicts = await readVerdicts(manager, issuerId, ref);
  // What this application's own review cleared stays among its reasons, which say why it was reviewed.
  const risks = [...byKey.values()].filter(({ key }) => approved.has(key) || verdicts.get(key) !== 'cleared');
  return {
    assessment: { screening, found: risks, round, ...assignTier(risks.flatMap(({ signals }) => signals)) },
    outstanding: risks.filter(({ key }) => !approved.has(key)),
    resolved: earlier.filter(({ key }) => !byKey.has(key)).map(({ key }) => key),
  };
}
