import { type AnchoredHead, anchoredHeads, anchorRegistryOf, ChainClient, RpcUnavailable } from '@gatehouse/chain';
import {
  type Break,
  checkAnchoredHeads,
  type Erasures,
  erasuresOf,
  LogCheck,
  NO_HASH,
  noteErasure,
} from '@gatehouse/domain/audit';
import { formatTime, InvalidValue, parseAddress, parseTime } from '@gatehouse/modules';
import { CommandFailed, Exit } from '../client/exit';
import { describeError } from '../output';
import { type ExportedEntry, readExport } from './read-export';

export interface VerifyOptions {
  rpcUrl: string;
  registry?: string;
  asOf?: string;
  partial?: boolean;
}

export interface Report {
  intact: boolean;
  firstBroken: Break | null;
  summary: string;
  first: number;
  last: number;
  /** The last entry that an anchor vouches for; 0 for none. */
  anchoredThrough: number;
  erasedEntries: number;
  chainId: number;
  identityRegistry: string;
  anchorRegistry: string;
  trusts: string[];
}

function flag<Value>(name: string, parse: (text: string) => Value, text: string): Value {
  try {
    return parse(text);
  } catch (error) {
    throw error instanceof InvalidValue ? new CommandFailed(Exit.usage, `${name} ${error.message}`) : error;
  }
}

/** The first pass: an erasure's entry comes after those that it explains. */
async function survey(file: string): Promise<{ first: ExportedEntry; erasures: Erasures }> {
  const erasures: Erasures = new Map();
  let first: ExportedEntry | undefined;
  for await (const entry of readExport(file)) {
    first ??= entry;
    noteErasure(erasures, entry);
  }
  if (!first) throw new CommandFailed(Exit.usage, `${file} has no entries.`);
  return { first, erasures };
}

async function readChain(
  { rpcUrl, registry: given }: VerifyOptions,
  named: string[],
): Promise<{ chainId: number; registry: string; heads: AnchoredHead[] }> {
  if (!/^https?:\/\//.test(rpcUrl) || !URL.canParse(rpcUrl)) {
    throw new CommandFailed(Exit.usage, '--rpc-url must be an http or https URL');
  }
  try {
    const client = await ChainClient.of(rpcUrl);
    const { chainId } = client;
    const address = given ?? named.find((place) => place.startsWith(`${chainId}:`))?.split(':')[1];
    if (address === undefined) {
      throw new CommandFailed(Exit.usage, `The file names no registry on chain ${chainId}. Give one with --registry.`);
    }
    const registry = flag(given ? '--registry' : "The file's registry", parseAddress, address);
    const heads: AnchoredHead[] = [];
    for await (const page of anchoredHeads(client, registry)) heads.push(...page);
    return { chainId, registry, heads };
  } catch (error) {
    throw error instanceof RpcUnavailable ? new CommandFailed(Exit.unavailable, describeError(error)) : error;
  }
}

/** In a period's export, an erasure may be recorded after the end. The entry is then taken at its word. */
function withUnseen(erasures: Erasures, entry: ExportedEntry): Erasures {
  const own = new Set([entry.sequence]);
  const assumed = { subject: own, facts: own, notes: own };
  return new Map(erasuresOf(entry).map((subject) => [subject, erasures.get(subject) ?? assumed]));
}

function trustsOf(options: VerifyOptions, chainId: number, registry: string): string[] {
  return [
    `The node, to tell the truth about chain ${chainId}.`,
    options.registry
      ? `You, that ${registry} is the issuer's identity registry.`
      : `The file, that ${registry} is the issuer's identity registry. Compare it with the token's, or pass --registry.`,
    'The platform, to have written each entry truthfully and kept it so until the next anchor.',
    ...(options.asOf ? [`You, that the file was exported at ${options.asOf}.`] : []),
    ...(options.partial ? ['You, that what lies outside the file does not matter, records of erasures included.'] : []),
  ];
}

function summaryOf(first: number, last: number, through: number, at: number | null): string {
  if (at === null) return `The hashes of entries ${first} to ${last} hold, but no anchor covers any of them.`;
  const rest = through < last ? ` Entries ${through + 1} to ${last} are only chained, and could be made up.` : '';
  return `Intact. Entries ${first} to ${through} are as they were when anchored at ${formatTime(at)}.${rest}`;
}

export async function verifyExport(file: string, options: VerifyOptions): Promise<Report> {
  const { partial = false } = options;
  const asOf = options.asOf === undefined ? Infinity : flag('--as-of', parseTime, options.asOf);
  const { first, erasures } = await survey(file);
  const { chainId, registry, heads } = await readChain(options, first.registries);

  const startsLate = partial && first.sequence > 1;
  const start = startsLate
    ? { sequence: first.sequence - 1, hash: first.previousHash }
    : { sequence: 0, hash: NO_HASH };
  const check = new LogCheck(start);
  const anchored = new Set(heads.map(({ sequence }) => sequence));
  const hashes = new Map<number, string>();
  let broken: Break | undefined;
  for await (const entry of readExport(file)) {
    broken = check.next(entry, partial ? withUnseen(erasures, entry) : erasures);
    if (broken) break;
    if (anchored.has(entry.sequence)) hashes.set(entry.sequence, entry.hash);
  }

  const last = check.head.sequence;
  const binding = heads.filter(
    ({ sequence, time }) => sequence > start.sequence && (sequence <= last || (!partial && time <= asOf)),
  );
  const findings = await checkAnchoredHeads(broken ? [] : [binding], () => Promise.resolve(hashes));
  broken ??= findings.broken;
  const hint = broken?.code === 'shortened' ? ' If the file is older than that anchor, say so with --as-of.' : '';
  return {
    intact: !broken,
    firstBroken: broken ?? null,
    summary: broken
      ? `Broken. ${broken.message}${hint}`
      : summaryOf(first.sequence, last, findings.through, findings.anchoredAt),
    first: first.sequence,
    last,
    anchoredThrough: findings.through,
    erasedEntries: check.erasedEntries,
    chainId,
    identityRegistry: registry,
    anchorRegistry: anchorRegistryOf(registry),
    trusts: trustsOf(options, chainId, registry),
  };
}
