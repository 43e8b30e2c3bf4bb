import { abis, type ContractCall } from '@gatehouse/chain';

// A file makes its call as a step of `executeOnce`, so it runs at most once, and another file can void it by using up
// that step's id. An empty step goes before it: the logs between their two `Executed` events are the file's own.

const NOTHING = abis.registry.encodeFunctionData('executed', [new Uint8Array(32)]);
const OPENING = '0'.repeat(32);
const CLOSING = 'f'.repeat(32);

export const EXECUTED_TOPIC = abis.registry.getEvent('Executed').topicHash;

export const openingId = (marker: string): string => `0x${marker}${OPENING}`;
export const closingId = (marker: string): string => `0x${marker}${CLOSING}`;

function steps(to: string, ...list: { id: string; data?: string }[]): ContractCall {
  const filled = list.map(({ id, data = NOTHING }) => ({ id, data }));
  return { to, data: abis.registry.encodeFunctionData('executeOnce', [filled]) };
}

export function guarded({ to, data }: ContractCall, marker: string): ContractCall[] {
  return [steps(to, { id: openingId(marker) }, { id: closingId(marker), data })];
}

/** For a contract without `executeOnce`. The call is recognised, but nothing keeps it from running again. */
export function bracketed({ to, data }: ContractCall, marker: string, registry: string): ContractCall[] {
  return [steps(registry, { id: openingId(marker) }), { to, data }, steps(registry, { id: closingId(marker) })];
}

export function voiding({ marked, marker }: { marked: string; marker: string }): ContractCall {
  return steps(marked, { id: closingId(marker) });
}

export function hasRunCall(contract: string, marker: string): ContractCall {
  return { to: contract, data: abis.registry.encodeFunctionData('executed', [closingId(marker)]) };
}
