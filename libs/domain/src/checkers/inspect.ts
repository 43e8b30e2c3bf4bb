import {
  abis,
  type ChainClient,
  type CheckerOptions,
  lookAtCheckers,
  probeCalls,
  readOptions,
  takesOptions,
} from '@gatehouse/chain';
import { grantNeeded } from './checker';

export type CheckerInspection =
  | { options: CheckerOptions; fault?: undefined }
  /** The reason reads on from "it". */
  | { fault: { code?: string; reason: string } };

/** Whether a contract is a ComplianceChecker that the operator may write to, and what it holds now. */
export async function inspectChecker(target: {
  client: ChainClient;
  address: string;
  operator: string;
  block: number;
}): Promise<CheckerInspection> {
  const { client, address, operator, block } = target;
  const [options, [sight], [token, hash]] = await Promise.all([
    readOptions(client, address, block),
    lookAtCheckers(client, [address], [operator], block),
    probeCalls(
      client,
      [abis.manager.encodeFunctionData('token'), abis.manager.encodeFunctionData('policyHash')].map((data) => ({
        to: address,
        data,
      })),
      block,
    ),
  ]);
  if (options === null)
    return { fault: { reason: 'is not a ComplianceChecker, as it does not answer getComplianceOptions()' } };
  // The operator has the role in every issuer's managers.
  if ([token, hash].every((answer) => answer?.success === true && answer.data !== '0x')) {
    return { fault: { reason: "is a token's manager, whose options are those of that token's own policy" } };
  }
  if (!sight?.writers.includes(operator)) {
    const reason = `has not given COMPLIANCE_ADMIN_ROLE to the operator ${operator}. ${grantNeeded(address, operator)}`;
    return { fault: { code: 'operator-lacks-rights', reason } };
  }
  if (await takesOptions(client, operator, address, block)) return { options };
  return { fault: { reason: 'is not a ComplianceChecker, as it does not take setComplianceOptions((address[])[])' } };
}
