import { type Difference, type Examiner, type Examiners, openDrift, type Site, subjectsOf } from '../drift';
import { Priority } from '../operations';
import { type Checker, holdsWanted, IN_USE, isLeftAlone, readCheckers, roleLost, writeOf } from './checker';

type Judge = (checker: Checker, operator: string) => Difference | undefined;

const ofOptions: Judge = (checker, operator) => {
  const { sight, symbol, network, status } = checker;
  // A removal that failed is seen through as a repair, even if someone else has emptied the checker since.
  if (!sight || isLeftAlone(checker) || (holdsWanted(checker) && status !== 'clearing')) return undefined;
  const should =
    status === 'clearing' ? 'is to be removed, and could not be emptied' : `does not hold the eligibility of ${symbol}`;
  const danger = sight.options?.some((sbts) => sbts.length === 0) ? ' An empty option admits everybody.' : '';
  const mayWrite = sight.writers.includes(operator) || holdsWanted(checker);
  const obstacle = mayWrite ? '' : ' It is put right once the operator has COMPLIANCE_ADMIN_ROLE there.';
  return {
    message: `The checker on ${network} ${should}.${danger}${obstacle}`,
    wanted: checker.activationId === checker.wantedActivationId ? checker.options : null,
    actual: sight.options,
    // Whatever it holds in their place may admit those whom the policy refuses.
    repair: mayWrite ? [writeOf(checker, Priority.revocation)] : [],
  };
};

const ofRole: Judge = (checker, operator) => {
  if (checker.own || !checker.sight || checker.sight.writers.includes(operator)) return undefined;
  return { message: roleLost(checker, operator), wanted: true, actual: false, repair: [] };
};

/** The subject of both kinds is the checker's address. */
const JUDGES = [
  ['checker.options', ofOptions],
  ['checker.role', ofRole],
] as const;

function examinerOf(judge: Judge): Examiner {
  return async ({ manager, registryId, operator }, suspects, tokenId) => {
    const condition = `token_id = $1 and checker.registry_id = $2 and checker.address = any($3) and ${IN_USE}`;
    const found = new Map<string, Difference>();
    for (const checker of await readCheckers(manager, condition, [tokenId, registryId, subjectsOf(suspects)])) {
      const difference = judge(checker, operator);
      if (difference) found.set(checker.address ?? '', difference);
    }
    return found;
  };
}

export const CHECKER_EXAMINERS: Examiners = Object.fromEntries(
  JUDGES.map(([kind, judge]) => [kind, examinerOf(judge)]),
);

/** Whether the last look found options that no work under way explains. */
export function hasStrayOptions(checker: Checker, operator: string): boolean {
  return !checker.busy && ofOptions(checker, operator) !== undefined;
}

/** Opens drift for what the last look at a checker found. `cause` is the transaction that changed its options. */
export async function reportChecker(
  { manager, operator }: Pick<Site, 'manager' | 'operator'>,
  checker: Checker,
  cause?: { transactionHash: string; lostWrite: boolean },
): Promise<void> {
  const { issuerId, registryId, tokenId, address, busy } = checker;
  const findings = JUDGES.flatMap(([kind, judge]) => {
    const isOptions = kind === 'checker.options';
    const difference = isOptions && busy ? undefined : judge(checker, operator);
    const { transactionHash = null, lostWrite = false } = (isOptions && cause) || {};
    const suspect = { kind, tokenId, subject: address ?? '', transactionHash };
    return difference ? [{ ...difference, suspect, lostWrite }] : [];
  });
  await openDrift({ manager, issuerId, registryId, operator }, findings);
}
