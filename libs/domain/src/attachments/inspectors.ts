import type { StandardName } from '../standards';
import { inspectErc3643 } from './erc3643';
import type { Inspector } from './inspection';
import { inspectComplianceChecker } from './inspect-checker';
import { inspectErc20 } from './inspect-erc20';
import { inspectTokenF } from './tokenf';

export const INSPECTORS: Record<StandardName, Inspector> = {
  'compliance-checker': inspectComplianceChecker,
  erc3643: inspectErc3643,
  tokenf: inspectTokenF,
  erc20: inspectErc20,
};
