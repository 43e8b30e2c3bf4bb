import type { StandardName } from '../standards';
import type { Inspector } from './inspection';
import { inspectComplianceChecker } from './inspect-checker';
import { inspectErc20 } from './inspect-erc20';

export const INSPECTORS: Record<StandardName, Inspector> = {
  'compliance-checker': inspectComplianceChecker,
  erc20: inspectErc20,
};
