import { isDeepStrictEqual } from 'node:util';
import { abis, type Block, probeCalls, ROLE_IDS, unpackRecord } from '@gatehouse/chain';
import { getAddress, toBeHex, ZeroHash } from 'ethers';
import { sql } from '../database';
import { applyFacts } from '../indexer';
import { type FactKind, readFactMap, readFacts } from '../ledger';
import type { NetworkSession } from '../networks';
import { openWork, subjectOf, type WorkKind } from '../operations';
import { openDrift } from './drift-store';
import { examine, type Finding } from './examine';
import type { DriftKind, Site, Suspect } from './finding';

const WALLETS_PER_PAGE = 500;

export interface ComparedRegistry {
  registryId: string;
  issuerId: string;
  address: string;
}

interface ComparedToken {
  id: string;
  address: string;
  managerAddress: string;
  supply: string;
}

/**
 * Compares one issuer's contracts with the database by their views, a page at a time. It finds what no log showed: a
 * log that a node withheld, or a write that the chain refused. Where the ledger is wrong it is corrected first.
 */
export class FullComparison {
  private afterWallet: string | undefined;

  constructor(
    private readonly session: NetworkSession,
    readonly registry: ComparedRegistry,
  ) {}

  /** `head` is indexed. */
  async step(head: Block): Promise<{ opened: number; done: boolean }> {
    const tokens = await sql<ComparedToken>(
      this.session.manager,
      `select id, address, manager_address as "managerAddress", coalesce(amount, 0) as supply
       from token left join token_supply on token_id = id where issuer_id = $1 and registry_id = $2
         and manager_address is not null`,
      [this.registry.issuerId, this.registry.registryId],
    );
    const wallets = await this.nextWallets();
    const suspects = [
      ...(this.afterWallet === undefined ? await this.compareContracts(tokens, head) : []),
      ...(await this.compareWallets(wallets, tokens, head)),
    ];
    const opened = await this.session.manager.transaction(async (manager) => {
      const site: Site = { ...this.registry, manager, operator: this.session.operator };
      return openDrift(site, await withoutOpenWork(site, await examine(site, suspects)));
    });
    this.afterWallet = wallets.at(-1) ?? '';
    return { opened, done: wallets.length < WALLETS_PER_PAGE };
  }

  private async nextWallets(): Promise<string[]> {
    const rows = await sql<{ address: string }>(
      this.session.manager,
      `(select address::text collate "C" from wallet where issuer_id = $1 and address > $3::text order by address limit $4)
       union
       (select subject from chain_fact where scope = $2 and kind = 'record' and subject > $3 order by subject limit $4)
       order by 1 limit $4`,
      [this.registry.issuerId, this.registry.registryId, this.afterWallet ?? '', WALLETS_PER_PAGE],
    );
    return rows.map(({ address }) => address);
  }

  private async compareWallets(wallets: string[], tokens: ComparedToken[], head: Block): Promise<Suspect[]> {
    if (wallets.length === 0) return [];
    const { client, manager } = this.session;
    const { registryId, address } = this.registry;
    const answer = await client.call(
      { to: address, data: abis.registry.encodeFunctionData('recordsOf', [wallets]) },
      head,
    );
    const [words] = abis.registry.decodeFunctionResult('recordsOf', answer) as unknown as [bigint[]];
    const indexed = await readFactMap(manager, registryId, 'record', wallets);
    const investors = new Set<string>();
    for (const [index, wallet] of wallets.entries()) {
      const record = words[index] ? unpackRecord(words[index]) : null;
      if (record && record.investor !== '0') investors.add(record.investor);
      if (!isDeepStrictEqual(record, indexed.get(wallet) ?? null))
        await this.correct(head, registryId, 'record', wallet, record);
    }
    const about = (kind: DriftKind, subjects: Iterable<string>, tokenId: string | null = null): Suspect[] =>
      [...subjects].map((subject) => ({ kind, tokenId, subject }));
    return [
      ...about('record', wallets),
      ...about('block', wallets),
      ...about('claims', investors),
      ...tokens.flatMap(({ id }) => about('holder-dates', investors, id)),
    ];
  }

  private async compareContracts(tokens: ComparedToken[], head: Block): Promise<Suspect[]> {
    const { client, manager, operator } = this.session;
    const { registryId, address } = this.registry;
    const ask = async (calls: { to: string; data: string }[]): Promise<bigint[]> =>
      (await probeCalls(client, calls, head)).map(({ success, data }) => BigInt(success && data !== '0x' ? data : 0));
    const suspects: Suspect[] = [];

    const holders = await sql<{ subject: string }>(
      manager,
      `select subject from chain_fact where scope = $1 and kind = 'role' union select $2`,
      [registryId, operator],
    );
    const accounts = holders.map(({ subject }) => subject);
    const indexedRoles = await readFacts(manager, registryId, 'role', accounts);
    const pairs = accounts.flatMap((account) => Object.values(ROLE_IDS).map((role) => ({ account, role })));
    const held = await ask(
      pairs.map(({ role, account }) => ({
        to: address,
        data: abis.registry.encodeFunctionData('hasRole', [role, account]),
      })),
    );
    for (const [index, { account, role }] of pairs.entries()) {
      const indexed = indexedRoles.some(({ subject, key }) => subject === account && BigInt(key) === BigInt(role));
      if (indexed !== (held[index] === 1n))
        await this.correct(head, registryId, 'role', account, indexed ? null : true, role);
    }
    suspects.push(...accounts.map((subject): Suspect => ({ kind: 'role', tokenId: null, subject })));

    for (const token of tokens) {
      const [paused, supply, current = 0n, version, hash = 0n] = await ask([
        { to: token.address, data: abis.token.encodeFunctionData('paused') },
        { to: token.address, data: abis.token.encodeFunctionData('totalSupply') },
        { to: token.address, data: abis.token.encodeFunctionData('manager') },
        { to: token.managerAddress, data: abis.manager.encodeFunctionData('policyVersion') },
        { to: token.managerAddress, data: abis.manager.encodeFunctionData('policyHash') },
      ]);
      await this.correctIfWrong(head, token.id, 'paused', paused === 1n ? true : null);
      await this.correctIfWrong(head, token.id, 'manager', getAddress(toBeHex(current, 20)));
      const policy = (await readFactMap(manager, token.id, 'policy', [''])).get('');
      const actual = { version: Number(version), hash: toBeHex(hash, 32), transaction: '' };
      if (actual.hash !== (policy?.hash || ZeroHash) || (hash !== 0n && actual.version !== policy?.version)) {
        await this.correct(head, token.id, 'policy', '', actual);
      }
      const kinds: DriftKind[] = [
        'policy',
        'pause',
        'manager',
        ...(supply === BigInt(token.supply) ? [] : ['supply' as const]),
      ];
      suspects.push(...kinds.map((kind) => ({ kind, tokenId: token.id, subject: '', wanted: token.supply })));
    }
    return suspects;
  }

  private async correctIfWrong(head: Block, scope: string, kind: FactKind, value: unknown): Promise<void> {
    const indexed = (await readFactMap(this.session.manager, scope, kind, [''])).get('') ?? null;
    if (indexed !== value) await this.correct(head, scope, kind, '', value);
  }

  private async correct(
    head: Block,
    scope: string,
    kind: FactKind,
    subject: string,
    value: unknown,
    key = '0',
  ): Promise<void> {
    const { manager, network, logger } = this.session;
    const log = { blockNumber: head.number, transactionHash: '' };
    await applyFacts(manager, network.name, [{ scope, kind, subject, key: BigInt(key).toString(), value, log }]);
    logger.warn({ scope, kind }, 'A contract holds a value that no log reported');
  }
}

/**
 * A difference that accepted work is about to remove is no drift. The queue is read after the comparison, and only this
 * worker empties it, so a write that is accepted meanwhile is never seen without its task.
 */
async function withoutOpenWork({ manager, registryId }: Site, findings: Finding[]): Promise<Finding[]> {
  if (findings.length === 0) return findings;
  const subjects = ({ suspect, repair }: Finding): string[] => [suspect.subject, ...repair.map(subjectOf)];
  const kinds: WorkKind[] = ['investor', 'unlink', 'block', 'claims', 'holder-dates', 'policy', 'pause', 'role'];
  const open = await openWork(manager, { registryId, kinds, subjects: findings.flatMap(subjects) });
  const busy = new Set(open.map(subjectOf));
  const explained = findings.filter((finding) => subjects(finding).some((subject) => busy.has(subject)));
  // Writing a blocked investor's new wallet also blocks it.
  const beingWritten = new Set(
    explained.flatMap(({ suspect }) => (suspect.kind === 'record' ? [suspect.subject] : [])),
  );
  return findings.filter((finding) => !explained.includes(finding) && !beingWritten.has(finding.suspect.subject));
}
