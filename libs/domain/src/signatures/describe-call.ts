import { abis, type ContractCall, NEVER, roleName, type WalletRecord, WalletStatus } from '@gatehouse/chain';
import { countryCode, formatAmount } from '@gatehouse/modules';
import type { BaseContract, Result } from 'ethers';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { readFactMap } from '../ledger';

// What signers read is decoded from the calldata itself, and set against the ledger. It names wallets and numbers
// only, because a file leaves the platform.

interface Target {
  manager: EntityManager;
  registryId: string;
  address: string;
  token?: { id: string; symbol: string; decimals: number };
}

type Describer = (args: Result, target: Target) => string[] | Promise<string[]>;

const text = (value: unknown): string =>
  Array.isArray(value) ? `[${[...(value as unknown[])].map(text).join(', ')}]` : String(value);
const rows = (list: unknown): Result[] => [...(list as Result[])];

function time(seconds: unknown): string {
  if (Number(seconds) === 0) return 'none';
  return Number(seconds) === NEVER ? 'never' : new Date(Number(seconds) * 1000).toISOString().replace('.000', '');
}

function amount(units: unknown, { token }: Target): string {
  return `${formatAmount(BigInt(text(units)), token?.decimals ?? 0)} ${token?.symbol ?? 'units'}`;
}

function factsOf(record: Partial<Record<keyof WalletRecord, unknown>> | undefined): Record<string, string> {
  const lists = [...BigInt(text(record?.lists ?? 0)).toString(2)].reverse();
  return {
    investor: text(record?.investor ?? 0).replace(/^0$/, 'none'),
    'KYC level': text(record?.kycLevel ?? 0),
    'KYC expiry': time(record?.kycExpiresAt ?? 0),
    country: countryCode(Number(record?.country ?? 0)) ?? 'none',
    accredited: text(record?.accredited ?? false),
    allowlists: text(lists.flatMap((digit, bit) => (digit === '1' ? [bit] : []))),
    blocked: text(record?.blocked ?? false),
  };
}

async function describeInvestors(investors: Result[], { manager, registryId }: Target): Promise<string[]> {
  const entries = investors.flatMap(
    ([investor, kycLevel, kycExpiresAt, country, accredited, lists, wallets]: unknown[]) =>
      rows(wallets).map(([wallet, status]: unknown[]) => ({
        wallet: text(wallet),
        status: Number(status),
        facts: { investor, kycLevel, kycExpiresAt, country, accredited, lists },
      })),
  );
  const wallets = entries.map(({ wallet }) => wallet);
  const records = await readFactMap(manager, registryId, 'record', wallets);
  return entries.flatMap(({ wallet, status, facts }) => {
    if (status === WalletStatus.unlinked) return [`Unlink ${wallet}`];
    const record = records.get(wallet);
    const before = factsOf(record);
    const after = factsOf({ ...facts, blocked: status !== WalletStatus.active || record?.blocked });
    const changed = Object.keys(after).filter((fact) => before[fact] !== after[fact]);
    const changes = changed.map((fact) => `${fact} ${before[fact]} → ${after[fact]}`);
    return changes.length > 0 ? [`${wallet}: ${changes.join(', ')}`] : [];
  });
}

const DESCRIBERS: Partial<Record<string, Describer>> = {
  executeOnce: async ([steps], target) => {
    const lines: string[] = [];
    for (const [, data] of rows(steps)) lines.push(...(await describe(text(data), target)));
    return lines;
  },
  deploy: ([list], { address }) => [
    `Deploy ${rows(list).length} of Gatehouse's contracts through the factory ${address}`,
  ],
  initialize: ([terms, manager], { address }) => [
    `Give the token ${address} its terms ${terms} and manager ${manager}`,
  ],
  addToken: ([token]) => [`List the token ${token} in the registry`],
  setInvestors: ([investors], target) => describeInvestors(rows(investors), target),
  recover: async ([investor, recoveries], target) => [
    ...rows(recoveries).map(([lost, replacement]) => `Move all tokens of the lost ${lost} to ${replacement}`),
    ...(await describeInvestors([investor as Result], target)),
  ],
  blockWallets: ([wallets]) => rows(wallets).map((wallet) => `Block ${text(wallet)}`),
  unblockWallets: ([wallets]) => rows(wallets).map((wallet) => `Unblock ${text(wallet)}`),
  setClaims: ([claims]) =>
    rows(claims).map(
      ([investor, topic, attester, scope, expiresAt]) =>
        `Investor ${investor}: claim of topic ${topic}, attester ${attester} and scope ${scope} ` +
        (expiresAt === 0n ? 'is withdrawn' : `expires ${time(expiresAt)}`),
    ),
  mint: ([to, units], target) => [`Mint ${amount(units, target)} to ${to}`],
  burn: ([from, units], target) => [`Burn ${amount(units, target)} of ${from}`],
  forcedTransfer: ([from, to, units], target) => [`Force ${amount(units, target)} from ${from} to ${to}`],
  setFrozenTokens: async ([wallet, units], target) => {
    const frozen = target.token && (await readFactMap(target.manager, target.token.id, 'frozen', [text(wallet)]));
    return [`${wallet}: frozen ${amount(frozen?.get(text(wallet)) ?? 0, target)} → ${amount(units, target)}`];
  },
  pause: (_args, { token, address }) => [`Pause ${token?.symbol ?? address}`],
  unpause: (_args, { token, address }) => [`Unpause ${token?.symbol ?? address}`],
  setHolderDates: ([dates]) =>
    rows(dates).map(
      ([investor, send, receive]) =>
        `Investor ${investor}: can send after ${time(send)}, receive after ${time(receive)}`,
    ),
  setLockup: ([investor, id, schedule], target) =>
    rows([schedule]).map(
      ([units, start, duration, step, cliff]) =>
        `Investor ${investor}: lockup ${BigInt(text(id))} of ${amount(units, target)} from ${time(start)} ` +
        `over ${duration} s, in steps of ${step} s, with a cliff of ${cliff} s`,
    ),
  removeLockup: ([investor, id]) => [`Investor ${investor}: remove lockup ${BigInt(text(id))}`],
  setApproval: ([from, to, units, expiresAt], target) => [
    units === 0n
      ? `Remove the approval from ${from} to ${to}`
      : `Approve ${amount(units, target)} from ${from} to ${to}, expiring ${time(expiresAt)}`,
  ],
  stageTallies: ([tallies]) => [`Start ${rows(tallies).length} counts of holders for the next policy`],
  seed: ([wallets]) => [`Count ${rows(wallets).length} wallets for the next policy`],
  setPolicy: async ([policy], { manager, token, address }) => {
    const [version, hash, , options, rules] = policy as unknown[];
    const before = token && (await readFactMap(manager, token.id, 'policy', [''])).get('');
    return [
      `${token?.symbol ?? address}: policy version ${before?.version ?? 'none'} → ${text(version)}, with hash ` +
        `${text(hash)}, ${rows(options).length} eligibility options and the rules ${text(rows(rules).map(([id]): unknown => id))}`,
    ];
  },
  anchor: ([, hash]) => [`Anchor the hash ${hash}`],
  grantRole: ([role, account]) => [`Grant ${roleName(text(role))} to ${account}`],
  revokeRole: ([role, account]) => [`Revoke ${roleName(text(role))} from ${account}`],
  beginDefaultAdminTransfer: ([owner], { address }) => [`Offer ownership of the registry ${address} to ${owner}`],
  cancelDefaultAdminTransfer: (_args, { address }) => [`Take back the offer of the registry ${address}`],
  acceptDefaultAdminTransfer: (_args, { address }) => [`Accept ownership of the registry ${address} and its tokens`],
};

async function describe(data: string, target: Target): Promise<string[]> {
  for (const abi of Object.values(abis) as BaseContract['interface'][]) {
    const call = abi.parseTransaction({ data });
    if (!call) continue;
    return (
      (await DESCRIBERS[call.name]?.(call.args, target)) ?? [`Call ${call.name}${text(call.args)} on ${target.address}`]
    );
  }
  return [`Call the function ${data.slice(0, 10)} of ${target.address}`];
}

/** What a call would change, a line for each thing. A planner that knows better gives `changes` itself. */
export async function describeCall(
  manager: EntityManager,
  registryId: string,
  call: ContractCall & { changes?: string[] },
): Promise<string[]> {
  if (call.changes) return call.changes;
  const [token] = await sql<NonNullable<Target['token']>>(
    manager,
    'select id, symbol, decimals from token where registry_id = $1 and $2 in (address, terms_address, manager_address)',
    [registryId, call.to],
  );
  return describe(call.data, { manager, registryId, address: call.to, token });
}
