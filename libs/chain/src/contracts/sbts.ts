import type { FactTest } from '@gatehouse/modules';
import { VerificationSBT__factory } from '../generated';
import { planDeployment, type PlannedContract, withArguments } from './create2';

export const sbtAbi = VerificationSBT__factory.createInterface();

/** A `FactTest` with its wide numbers as decimal text, which JSON can hold. */
export interface StoredFactTest {
  mustSet: string;
  mustClear: string;
  minLevel: number;
  barredCountries: string[];
}

export function storedFactTest({ mustSet, mustClear, minLevel, barredCountries }: FactTest): StoredFactTest {
  return {
    mustSet: String(mustSet),
    mustClear: String(mustClear),
    minLevel,
    barredCountries: barredCountries.map(String),
  };
}

export function planSbt(
  factory: string,
  salt: string,
  { registry, name, symbol, factTest }: { registry: string; name: string; symbol: string; factTest: StoredFactTest },
): PlannedContract {
  const args = sbtAbi.encodeDeploy([registry, name, symbol, factTest]);
  return planDeployment(factory, salt, withArguments(VerificationSBT__factory.bytecode, args));
}
