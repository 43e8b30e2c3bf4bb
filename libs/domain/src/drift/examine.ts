import { examineAttachment } from './attached-contracts';
import { examineApproval, examineFreeze, examineLockup } from './examine-one-time-writes';
import { examineBlocks, examineClaims, examineRecords, examineRoles } from './examine-register';
import {
  examineDates,
  examineManager,
  examinePause,
  examinePolicy,
  examineRetirement,
  examineSupply,
} from './examine-token';
import type { CoreDriftKind, Difference, Examiner, Examiners, Site, Suspect } from './finding';

const EXAMINERS: Record<CoreDriftKind, Examiner> = {
  record: examineRecords,
  block: examineBlocks,
  claims: examineClaims,
  role: examineRoles,
  policy: examinePolicy,
  pause: examinePause,
  'holder-dates': examineDates,
  freeze: examineFreeze,
  lockup: examineLockup,
  approval: examineApproval,
  manager: examineManager,
  retired: examineRetirement,
  supply: examineSupply,
  attachment: examineAttachment,
};

export type Finding<Of extends Suspect = Suspect> = { suspect: Of } & Difference;

/** Compares the ledger with what is wanted. Of several suspects of one subject, the last stands for them. */
export async function examine<Of extends Suspect>(
  site: Site,
  suspects: Of[],
  ofFeatures: Examiners = {},
): Promise<Finding<Of>[]> {
  const examiners: Examiners = { ...ofFeatures, ...EXAMINERS };
  const findings: Finding<Of>[] = [];
  for (const group of groupBy(suspects, ({ kind, tokenId }) => `${kind} ${tokenId}`).values()) {
    const examiner = examiners[group[0].kind];
    if (!examiner) throw new Error(`This worker is too old to examine drift of the kind "${group[0].kind}".`);
    const differences = await examiner(site, group, group[0].tokenId ?? '');
    for (const suspect of new Map(group.map((member) => [member.subject, member])).values()) {
      const difference = differences.get(suspect.subject);
      if (difference) findings.push({ suspect, ...difference });
    }
  }
  return findings;
}

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, [Item, ...Item[]]> {
  const groups = new Map<string, [Item, ...Item[]]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
