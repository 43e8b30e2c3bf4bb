import { Inject, Injectable } from '@nestjs/common';
import { buildPage, type ChainClient, leafOf, proofIn } from '@gatehouse/chain';
import { formatTime } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { DomainError, LOGGER, type Logger, messageOf } from '../common';
import { inSnapshot, readInPages, sql } from '../database';
import { PAST_REGISTER, pastFactsSql } from '../history';
import { Networks } from '../networks';
import type { Failure } from '../operations';
import { SETTINGS, type Settings } from '../settings';
import { readStandingBasis } from '../standing';
import { confirmationsOf, finalBlockSql } from '../token-contracts';
import { Apportionment, type Holding } from './apportionment';
import { type Calculation, type Distribution, readAdjustments, readDistributions } from './distribution';

const REST_AFTER_ERROR_MS = 5000;

/** Block times only rise, so once a final block is later than the record date, the blocks up to that date stay. */
const FINAL_BLOCK_AFTER = `(select max(number)::float8 from chain_block
  where chain_block.network = network.name and number <= ${finalBlockSql('$1')} and time > record_date)`;

const UNCALCULATED = `not finished and distribution.failure is null and not cancel_requested
  and not exists (select from distribution_calculation where distribution_id = distribution.id)`;

/** A wallet that was nobody's at the record date counts for whoever has it now, with that investor's facts. */
const HOLDINGS = `
  select *, sum(balance) filter (where not excluded) over () as "entitledSupply" from (
    select past.wallet, past.amount as balance, investor.id as "investorId", facts.country,
      past.wallet = any($6) or coalesce(investor.id = any($5), false) as excluded
    from (${PAST_REGISTER} offset 0) past
    left join investor on investor.id = coalesce(past.investor_id,
      (select investor_id from wallet where issuer_id = $1 and address = past.wallet))
    left join ${pastFactsSql('$3')} facts on true) holding
  order by wallet`;

type HoldingRow = Holding & { wallet: string; entitledSupply: string | null };

class NothingToPay extends Error {}

/** The last block that is not later than `time`, which `laterBlock` is. */
async function blockAt(client: ChainClient, time: number, laterBlock: number): Promise<number> {
  let [low, high] = [0, laterBlock];
  // From the top in growing steps, so that a recent date needs few headers, and no old ones.
  for (let step = 1; high - low > 1; step *= 2) {
    const probe = Math.max(high - step, Math.floor((low + high) / 2));
    const header = await client.block(probe);
    if (!header) throw new DomainError('unavailable', 'network-unavailable', `The node does not give block ${probe}.`);
    if (header.timestamp > time) high = probe;
    else low = probe;
  }
  return low;
}

/** Stores a page of shares with its tree, and gives that tree's root. */
async function storePage(
  manager: EntityManager,
  id: string,
  first: number,
  holdings: HoldingRow[],
  apportionment: Apportionment,
): Promise<string> {
  const leaves: string[] = [];
  const rows = holdings.map((holding, offset) => {
    const { wallet, investorId, balance, excluded } = holding;
    const { gross, taxRate, tax } = apportionment.add(holding);
    const position = first + offset;
    leaves.push(leafOf({ index: position, investor: investorId ?? '0', wallet, amount: String(gross - tax) }));
    const amounts = { balance, gross: String(gross), tax_rate: String(taxRate), tax: String(tax) };
    return { distribution_id: id, position, wallet, investor_id: investorId, excluded, ...amounts };
  });
  const { root, nodes } = buildPage(leaves);
  await sql(
    manager,
    `with shares as (insert into distribution_share select * from json_populate_recordset(null::distribution_share, $4))
     insert into distribution_page (distribution_id, first_position, nodes) values ($1, $2, $3)`,
    [id, first, nodes, JSON.stringify(rows)],
  );
  return root;
}

/** Only one page of holders is in memory at a time, beside one hash for each page. */
async function calculate(
  manager: EntityManager,
  distribution: Distribution,
  recordBlock: number,
): Promise<Calculation> {
  const { id, token, recordDate } = distribution;
  const { excludedInvestors, excludedWallets, taxRates } = await readAdjustments(manager, id);
  const values = [token.issuerId, token.id, recordDate, recordBlock, excludedInvestors, excludedWallets];
  const pages: { first: number; root: string }[] = [];
  let apportionment: Apportionment | undefined;
  let shares = 0;
  for await (const holdings of readInPages<HoldingRow>(manager, HOLDINGS, values)) {
    apportionment ??= new Apportionment(
      BigInt(distribution.amount),
      BigInt(holdings[0]?.entitledSupply ?? 0),
      taxRates,
    );
    pages.push({ first: shares, root: await storePage(manager, id, shares, holdings, apportionment) });
    shares += holdings.length;
  }
  if (!apportionment) throw new NothingToPay(`Nobody held ${token.symbol} at ${formatTime(recordDate)}.`);
  const { entitledSupply, net, tax, dust, payableShares } = apportionment;
  if (entitledSupply === 0n) throw new NothingToPay('Every holder is excluded.');
  if (net === 0n) throw new NothingToPay('Every share is withheld as tax, or rounds down to nothing.');

  const { root, nodes } = buildPage(pages.map((page) => page.root));
  await sql(
    manager,
    `update distribution_page set proof = page.proof from json_to_recordset($2) as page(first integer, proof text[])
     where distribution_id = $1 and first_position = page.first`,
    [id, JSON.stringify(pages.map(({ first }, offset) => ({ first, proof: proofIn(nodes, offset) })))],
  );
  const amounts = { entitledSupply: String(entitledSupply), net: String(net), tax: String(tax), dust: String(dust) };
  return { recordBlock, root, ...amounts, shares, payableShares };
}

/** Works out the shares of distributions whose record block is final. It holds no issuer's lock, as it may take long. */
@Injectable()
export class DistributionCalculator {
  private readonly restingUntil = new Map<string, number>();

  constructor(
    private readonly dataSource: DataSource,
    private readonly networks: Networks,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  async run(stopping: AbortSignal): Promise<void> {
    const due = await readDistributions<Distribution & { laterBlock: number }>(
      this.dataSource.manager,
      `${UNCALCULATED} and record_date < network.indexed_time and ${FINAL_BLOCK_AFTER} is not null order by distribution.position`,
      [confirmationsOf(this.settings)],
      [`${FINAL_BLOCK_AFTER} as "laterBlock"`],
    );
    for (const distribution of due) {
      const { id } = distribution;
      if (stopping.aborted || Date.now() < (this.restingUntil.get(id) ?? 0)) continue;
      try {
        await this.conclude(distribution, distribution.laterBlock);
        this.restingUntil.delete(id);
      } catch (err) {
        if (!this.restingUntil.has(id)) this.logger.warn({ err, distribution: id }, 'A calculation is tried again');
        this.restingUntil.set(id, Date.now() + REST_AFTER_ERROR_MS);
      }
    }
  }

  private async conclude(distribution: Distribution, laterBlock: number): Promise<void> {
    const { id, token, recordDate } = distribution;
    const recordBlock = await blockAt(this.networks.client(token.network), recordDate, laterBlock);
    try {
      await inSnapshot(this.dataSource, async (manager) => {
        // Not the row's lock, for which a cancellation would wait while it holds the issuer's.
        const [mine] = await sql(
          manager,
          `select from distribution where id = $1 and ${UNCALCULATED} and pg_try_advisory_xact_lock(hashtextextended($1::text, 0))`,
          [id],
        );
        if (!mine) return;
        await readStandingBasis(manager, token);
        const calculation = await calculate(manager, distribution, recordBlock);
        await sql(manager, 'insert into distribution_calculation values ($1, $2)', [id, calculation]);
      });
    } catch (error) {
      if (!(error instanceof NothingToPay)) throw error;
      const failure: Failure = { code: 'nothing-to-pay', message: messageOf(error) };
      await sql(this.dataSource.manager, `update distribution set failure = $2 where id = $1 and ${UNCALCULATED}`, [
        id,
        failure,
      ]);
    }
  }
}
