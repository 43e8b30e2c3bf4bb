import { Interface, type Result, ZeroAddress } from 'ethers';
import { abis, decodeEvent, type Log, unpackRecord } from '@gatehouse/chain';
import { AMOUNT_LIMIT } from '@gatehouse/modules';
import type { FactKind, FactValues } from '../ledger';
import type { ContractRole, CoreRole, FeatureRole, WatchedContract } from './watched';

/** A fact's new value; null removes it. A log that tells only a change gives a function of the value before. */
export interface FactChange {
  scope: string;
  kind: FactKind;
  subject: string;
  key: string;
  value: unknown;
  /** The log just before its own is a mint or a burn that its contract was entitled to make, and so is no drift. */
  explainsMove?: true;
  log: Pick<Log, 'blockNumber' | 'transactionHash'> & Partial<Pick<Log, 'logIndex'>>;
}

export interface TransferLog {
  tokenId: string;
  kind: 'mint' | 'transfer' | 'burn' | 'forced' | 'recovery';
  sender: string | null;
  receiver: string | null;
  amount: string;
  log: Log;
}

/** The token took a manager, which has no version, or a manager took a policy. */
export interface PolicyLog {
  tokenId: string;
  manager: string;
  version?: string;
  log: Log;
}

export type FactOfLog = Pick<FactChange, 'kind' | 'subject' | 'key' | 'value' | 'explainsMove'>;
export type Decoder = (args: Result, log: Log, contract: WatchedContract) => FactOfLog | FactOfLog[];

/** How the logs of contracts in one role enter the ledger. */
export interface LogReader {
  abi: Interface;
  /** By the event's name. */
  decoders: Partial<Record<string, Decoder>>;
  /** Its `Transfer` events move the token that is its scope. */
  movesToken?: true;
}

export type FeatureReaders = Partial<Record<FeatureRole, LogReader>>;

/** A key for a fact that records one event. Such keys sort in the chain's order. */
export function eventKey({ blockNumber, logIndex }: Log): bigint {
  return (BigInt(blockNumber) << 32n) | BigInt(logIndex);
}

export function fact<Kind extends FactKind>(
  kind: Kind,
  subject: unknown,
  value: FactValues[Kind] | null | ((previous: FactValues[Kind] | null) => FactValues[Kind] | null),
  key: bigint = 0n,
): FactOfLog {
  return { kind, subject: String(subject), key: key.toString(), value };
}

const integer = (value: unknown): bigint => BigInt(value as bigint | string);
const unlessZero = (value: unknown): string | null => (value === 0n ? null : String(value));
export const executed: Decoder = ([id], { blockNumber, logIndex }) => fact('executed', id, { blockNumber, logIndex });
const role =
  (granted: true | null): Decoder =>
  ([id, account]) =>
    fact('role', account, granted, integer(id));

const DECODERS: Record<CoreRole, Partial<Record<string, Decoder>>> = {
  registry: {
    Executed: executed,
    RoleGranted: role(true),
    RoleRevoked: role(null),
    DefaultAdminTransferScheduled: ([nominee]) => fact('nominee', '', String(nominee)),
    DefaultAdminTransferCanceled: () => fact('nominee', '', null),
    TokenAdded: ([token]) => fact('listed', token, true),
    TokenRemoved: ([token]) => fact('listed', token, null),
    WalletUpdated: ([wallet, word]) => fact('record', wallet, word === 0n ? null : unpackRecord(integer(word))),
    WalletRecovered: ([, lost], log) => fact('recovery', lost, log.transactionHash),
    ClaimSet: ([investor, ...numbers]) => {
      const [topic = 0, attester = 0, scope = 0, expiresAt = 0] = numbers.map(Number);
      const key = (BigInt(topic) << 64n) | (BigInt(attester) << 32n) | BigInt(scope);
      return fact('claim', investor, expiresAt === 0 ? null : { topic, attester, scope, expiresAt }, key);
    },
  },
  token: {
    Executed: executed,
    Frozen: ([wallet, amount]) => fact('frozen', wallet, unlessZero(amount)),
    PauseSet: ([paused]) => fact('paused', '', paused === true ? true : null),
    ManagerSet: ([manager]) => fact('manager', '', String(manager)),
  },
  terms: {
    Executed: executed,
    HolderDatesSet: ([investor, send, receive]) => {
      const dates = { canSendAfter: Number(send), canReceiveAfter: Number(receive) };
      return fact('holder-dates', investor, send === 0n && receive === 0n ? null : dates);
    },
    LockupSet: ([investor, id, amount, start, duration, step, cliff, struck]) => {
      const times = { start: Number(start), duration: Number(duration), step: Number(step), cliff: Number(cliff) };
      return fact('lockup', investor, { amount: String(amount), ...times, struck: String(struck) }, integer(id));
    },
    LockupRemoved: ([investor, id]) => fact('lockup', investor, null, integer(id)),
    ApprovalSet: ([from, to, allowance, expiresAt]) => {
      const approval = { to: String(to), allowance: String(allowance), expiresAt: Number(expiresAt) };
      return fact('approval', from, allowance === 0n ? null : approval, integer(to));
    },
  },
  manager: {
    Executed: executed,
    // Options that are set by themselves are no version of ours; within setPolicy, PolicySet follows and overwrites this.
    ComplianceSetupChanged: (_args, log) =>
      fact('policy', '', { version: 0, hash: '', transaction: log.transactionHash }),
    PolicySet: ([version, hash], log) =>
      fact('policy', '', {
        version: Number(version),
        hash: String(hash),
        transaction: log.transactionHash,
        log: log.logIndex,
      }),
  },
  rule: {
    CellSet: ([subject, key, value], _log, { label }) =>
      fact(label as `cell:${string}`, subject, unlessZero(value), integer(key)),
  },
};

export const CORE_READERS: Record<CoreRole, LogReader> = {
  registry: { abi: abis.registry, decoders: DECODERS.registry },
  token: { abi: abis.token, decoders: DECODERS.token, movesToken: true },
  terms: { abi: abis.terms, decoders: DECODERS.terms },
  manager: { abi: abis.manager, decoders: DECODERS.manager },
  rule: {
    abi: new Interface(['event CellSet(uint256 indexed subject, uint256 indexed key, uint256 value)']),
    decoders: DECODERS.rule,
  },
};

/** Each log, once for every scope that watches its contract. */
function withWatchers(logs: Log[], contracts: WatchedContract[]): [Log, WatchedContract][] {
  const watchers = new Map<string, WatchedContract[]>();
  for (const contract of contracts)
    watchers.set(contract.address, [...(watchers.get(contract.address) ?? []), contract]);
  return logs.flatMap((log) =>
    (watchers.get(log.address) ?? []).map((contract): [Log, WatchedContract] => [log, contract]),
  );
}

/** Turns logs, in the chain's order, into the ledger's terms. Logs that say nothing about it are dropped. */
export function decodeLogs(
  logs: Log[],
  contracts: WatchedContract[],
  featureReaders: FeatureReaders,
): { facts: FactChange[]; transfers: TransferLog[]; policies: PolicyLog[] } {
  const facts: FactChange[] = [];
  const transfers: TransferLog[] = [];
  const policies: PolicyLog[] = [];
  const readers: Partial<Record<ContractRole, LogReader>> = { ...featureReaders, ...CORE_READERS };
  for (const [log, contract] of withWatchers(logs, contracts)) {
    const reader = readers[contract.role];
    if (!reader) throw new Error(`This worker is too old to read the logs of a "${contract.role}".`);
    const event = decodeEvent(reader.abi, log);
    if (!event) continue;

    // No supply reaches the limit. Someone else's contract can log such an amount anyway, and sums would overflow.
    const moves = event.name === 'Transfer' && reader.movesToken && integer(event.args[2]) < AMOUNT_LIMIT;
    if (moves) transfers.push(transferOf(contract.scope, event.args, log));
    const marked = MARKS[event.name];
    if (marked) mark(transfers, contract.scope, log, marked);
    if (event.name === 'ManagerSet') policies.push({ tokenId: contract.scope, manager: String(event.args[0]), log });
    if (event.name === 'PolicySet') {
      policies.push({ tokenId: contract.scope, manager: log.address, version: String(event.args[0]), log });
    }
    for (const decoded of [reader.decoders[event.name]?.(event.args, log, contract) ?? []].flat()) {
      facts.push({ ...decoded, scope: contract.scope, log });
    }
  }
  return { facts, transfers, policies };
}

function transferOf(tokenId: string, [from, to, amount]: Result, log: Log): TransferLog {
  const sender = from === ZeroAddress ? null : String(from);
  const receiver = to === ZeroAddress ? null : String(to);
  const kind = sender === null ? 'mint' : receiver === null ? 'burn' : 'transfer';
  return { tokenId, kind, sender, receiver, amount: String(amount), log };
}

/** These events follow their `Transfer`, and index the same two wallets. */
const MARKS: Partial<Record<string, TransferLog['kind']>> = { ForcedTransfer: 'forced', Recovered: 'recovery' };

function mark(transfers: TransferLog[], tokenId: string, log: Log, kind: TransferLog['kind']): void {
  const transfer = transfers.findLast((candidate) => candidate.tokenId === tokenId);
  const same =
    transfer?.log.transactionHash === log.transactionHash &&
    transfer.log.topics.slice(1).join() === log.topics.slice(1).join();
  if (same) transfer.kind = kind;
}
