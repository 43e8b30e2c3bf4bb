import { attachChecker, inspectChecker } from '../checkers';
import { MAX_DECIMALS } from '../tokens';
import { type Asked, type Inspection, type Target, unfit } from './inspection';

/** There is no token, so no history is read, and a check may name any amount. */
export async function inspectComplianceChecker(
  target: Target,
  { decimals = MAX_DECIMALS, fromBlock }: Asked,
): Promise<Inspection> {
  const { address } = target;
  const found = await inspectChecker(target);
  if (found.fault) throw unfit(address, [found.fault.reason], found.fault.code);
  const { options } = found;

  const warnings = options.flatMap((sbts, index) => {
    const message = `admits everybody by its empty option ${index + 1}, until a policy is activated`;
    return sbts.length === 0 ? [{ path: 'attach.address', message }] : [];
  });
  if (fromBlock !== undefined)
    warnings.push({ path: 'attach.fromBlock', message: 'is not used: a checker has no history' });
  return {
    decimals,
    missing: [],
    warnings,
    operatorHasRights: true,
    onAttached: (change, tokenId) => attachChecker(change, tokenId, address, options),
  };
}
