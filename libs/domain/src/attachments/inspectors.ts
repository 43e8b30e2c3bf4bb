import type { StandardName } from '../standards';
import type { Inspector } from './inspection';
import { inspectErc20 } from './inspect-erc20';

export const INSPECTORS: Record<StandardName, Inspector> = {
  erc20: inspectErc20,
};
