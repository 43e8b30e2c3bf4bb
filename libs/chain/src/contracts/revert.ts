import { type ErrorFragment, Interface, type InterfaceAbi } from 'ethers';
import * as generated from '../generated';

export interface Revert {
  name: string;
  args: Record<string, string>;
}

let knownErrors: Interface | undefined;

/** A revert can come from any contract down the call, so it is looked up among the errors of all of them. */
function allErrors(): Interface {
  const fragments = Object.values(generated).flatMap((factory: object) =>
    'abi' in factory ? new Interface(factory.abi as InterfaceAbi).fragments : [],
  );
  const errors = fragments.filter((fragment): fragment is ErrorFragment => fragment.type === 'error');
  return new Interface([...new Map(errors.map((error) => [error.selector, error])).values()]);
}

export function decodeRevert(data: string): Revert {
  if (data === '0x') return { name: 'NoReason', args: {} };
  knownErrors ??= allErrors();
  try {
    const error = knownErrors.parseError(data);
    if (error) {
      const args = error.fragment.inputs.map(({ name }, index): [string, string] => [
        name || 'reason',
        // PostgreSQL stores no NUL in text, and an outside contract can revert with anything.
        String(error.args[index]).replaceAll('\u0000', '').slice(0, 200),
      ]);
      return { name: error.name, args: Object.fromEntries(args) };
    }
  } catch {
    // Malformed data is reported as it came.
  }
  return { name: 'UnknownError', args: { data: data.slice(0, 202) } };
}

export function describeRevert({ name, args }: Revert): string {
  const values = Object.entries(args).map(([key, value]) => `${key}: ${value}`);
  return `${name}(${values.join(', ')})`;
}
