import { formatAddress } from '@gatehouse/modules';
import { type EventFragment, type Interface, type ParamType, Result } from 'ethers';
import type { Log } from '../rpc/chain-client';

export interface DecodedEvent {
  name: string;
  args: Result;
}

type Reading = (log: Log) => Result;
type WordReader = (word: string) => unknown;

const WORD_DIGITS = 64;
const ADDRESS_PADDING = '0'.repeat(24);

function addressIn(word: string): string {
  if (!word.startsWith(ADDRESS_PADDING)) throw new RangeError('The word is not an address.');
  return formatAddress(`0x${word.slice(ADDRESS_PADDING.length)}`);
}

function wordReader({ type }: ParamType): WordReader | undefined {
  const bits = Number(/^uint(\d+)$/.exec(type)?.[1]);
  if (bits > 0) return (word) => BigInt.asUintN(bits, BigInt(`0x${word}`));
  if (type === 'address') return addressIn;
  return type === 'bytes32' ? (word): string => `0x${word.toLowerCase()}` : undefined;
}

/** Nearly all logs are a few single words, and ethers' general decoder would take most of the indexer's time. */
function readingOfWords({ inputs }: EventFragment): Reading | undefined {
  const readers = inputs.flatMap((input) => wordReader(input) ?? []);
  if (readers.length < inputs.length) return undefined;
  const names = inputs.map(({ name }) => name || null);
  return ({ topics, data }) => {
    let [topic, offset] = [1, 2];
    const items = readers.map((read, index) => {
      const word = inputs[index]?.indexed ? topics[topic++]?.slice(2) : data.slice(offset, (offset += WORD_DIGITS));
      if (word?.length !== WORD_DIGITS) throw new RangeError('The log is too short for its event.');
      return read(word);
    });
    return Result.fromItems(items, names);
  };
}

const eventsByAbi = new WeakMap<Interface, Map<string, { name: string; read: Reading }>>();

/** ethers hashes the signature of every event of an ABI each time that it looks one up. */
function eventsOf(abi: Interface): Map<string, { name: string; read: Reading }> {
  const known = eventsByAbi.get(abi);
  if (known) return known;
  const events = new Map<string, { name: string; read: Reading }>();
  abi.forEachEvent((event) => {
    const read = readingOfWords(event) ?? (({ data, topics }: Log): Result => abi.decodeEventLog(event, data, topics));
    events.set(event.topicHash, { name: event.name, read });
  });
  eventsByAbi.set(abi, events);
  return events;
}

/** Null for a log of another event. Someone else's contract may also emit a known topic with other fields. */
export function decodeEvent(abi: Interface, log: Log): DecodedEvent | null {
  const event = eventsOf(abi).get(log.topics[0] ?? '');
  if (!event) return null;
  try {
    const args = event.read(log);
    // ethers keeps a field's error until the field is read.
    args.toArray();
    return { name: event.name, args };
  } catch {
    return null;
  }
}
