import { Distributor__factory } from '../generated';
import { withArguments } from './create2';

export const distributorAbi = Distributor__factory.createInterface();

export function distributorInitCode(registry: string): string {
  return withArguments(Distributor__factory.bytecode, distributorAbi.encodeDeploy([registry]));
}
