import { randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DAY, formatAmount, formatTime, LATEST_TIME, parsePercent, quote } from '@gatehouse/modules';
import { DataSource } from 'typeorm';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, type FieldFault, invalidInput } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import { inspectPaymentToken, requireUnblockedTreasury } from '../payments';
import { contractOf, paidIn, payableToken } from '../token-contracts';
import { FieldReader, tokenNow, tokenSubject } from '../tokens';
import { type Adjustments, type Distribution, findDistribution } from './distribution';
import { type DistributionView, distributionView } from './distribution-view';
import { DISTRIBUTOR } from './distributor';
import { queueStep } from './queue-work';

export const DEFAULT_CLAIM_DAYS = 365;

/** As a request spells them. */
export interface AdjustmentsInput {
  exclude?: { ref?: string; wallet?: string }[];
  withholdingPercent?: string;
  withholding?: { ref?: string; country?: string; percent: string }[];
}

export interface NewDistribution extends AdjustmentsInput {
  amount: string;
  paymentToken: string;
  treasury: string;
  recordDate?: number;
  paymentDate?: number;
  expiresAt?: number;
  payout?: Distribution['payout'];
  description?: string | null;
}

type Dates = Pick<Distribution, 'recordDate' | 'paymentDate' | 'expiresAt'>;

export class CreateDistribution extends Command<Accepted<DistributionView>> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly input: NewDistribution,
  ) {
    super();
  }
}

function readDates(fields: FieldReader, input: NewDistribution, now: number): Dates {
  const { recordDate = now, paymentDate: asked = Math.max(recordDate, now) } = input;
  // A payment date such as today's must not take a record date that was left out into the past, to other holders.
  const paymentDate = input.recordDate === undefined ? Math.max(asked, now) : asked;
  const { expiresAt = Math.min(Math.max(paymentDate, now) + DEFAULT_CLAIM_DAYS * DAY, LATEST_TIME) } = input;
  if (paymentDate < recordDate)
    fields.fault('paymentDate', `must not be before the record date, ${formatTime(recordDate)}`);
  if (expiresAt <= paymentDate) fields.fault('expiresAt', `must be after the payment date, ${formatTime(paymentDate)}`);
  else if (expiresAt <= now) fields.fault('expiresAt', `must be in the future, and it is now ${formatTime(now)}`);
  return { recordDate, paymentDate, expiresAt };
}

/** A misspelt reference would pay somebody who was to be left out, or pay them untaxed, so it is an error. */
async function readAdjustments({ manager, issuerId }: Change, input: AdjustmentsInput): Promise<Adjustments> {
  const { exclude = [], withholding = [], withholdingPercent = '0' } = input;
  const known = await sql<{ ref: string; id: string }>(
    manager,
    'select ref, id from investor where issuer_id = $1 and ref = any($2)',
    [issuerId, [...exclude, ...withholding].flatMap(({ ref }) => ref ?? [])],
  );
  const ids = new Map(known.map(({ ref, id }) => [ref, id]));
  const faults = Object.entries({ exclude, withholding }).flatMap(([list, items]) =>
    items.flatMap(({ ref }, index): FieldFault[] =>
      ref === undefined || ids.has(ref)
        ? []
        : [{ path: `${list}[${index}].ref`, message: `there is no investor ${quote(ref)}` }],
    ),
  );
  if (faults.length > 0) throw invalidInput(faults);

  const taxRates: Adjustments['taxRates'] = {
    investors: {},
    countries: {},
    others: String(parsePercent(withholdingPercent)),
  };
  for (const { ref = '', country, percent } of withholding) {
    const id = ids.get(ref);
    if (id !== undefined) taxRates.investors[id] = String(parsePercent(percent));
    if (country !== undefined) taxRates.countries[country] = String(parsePercent(percent));
  }
  return {
    excludedInvestors: exclude.flatMap(({ ref = '' }) => ids.get(ref) ?? []),
    excludedWallets: exclude.flatMap(({ wallet }) => wallet ?? []),
    taxRates,
  };
}

@CommandHandler(CreateDistribution)
export class CreateDistributionHandler implements ICommandHandler<CreateDistribution> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly networks: Networks,
  ) {}

  async execute({ actor, symbol, input }: CreateDistribution): Promise<Accepted<DistributionView>> {
    const token = await payableToken(this.dataSource.manager, actor.issuerId, symbol, 'distributions');
    const asset = await inspectPaymentToken(this.networks.client(token.network), input.paymentToken, 'paymentToken');
    const { treasury, payout = 'push', description = null, exclude, withholding, withholdingPercent } = input;
    const fields = new FieldReader(asset.decimals);
    const amount = fields.positiveAmount('amount', input.amount);
    if (asset.address === token.address) fields.fault('paymentToken', `must not be ${symbol} itself`);
    const { recordDate, paymentDate, expiresAt } = readDates(
      fields,
      input,
      await tokenNow(this.dataSource.manager, token),
    );
    fields.throwIfFaulty();

    return this.changes.run(actor, async (change) => {
      await requireUnblockedTreasury(change, treasury);
      const id = randomUUID();
      const adjustments = await readAdjustments(change, input);
      await sql(
        change.manager,
        `insert into distribution (id, token_id, description, amount, payment_token, treasury, record_date, payment_date,
           expires_at, payout, adjustments) values ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)`,
        [
          id,
          token.id,
          description,
          String(amount),
          asset,
          treasury,
          recordDate,
          paymentDate,
          expiresAt,
          payout,
          adjustments,
        ],
      );
      // A date that was left out follows the clock, and an approval must find the same details when it comes.
      const asked = (time?: number): string | undefined => (time === undefined ? undefined : formatTime(time));
      change.audit('distribution.created', tokenSubject(token), {
        id,
        isin: token.isin,
        amount: formatAmount(amount, asset.decimals),
        ...paidIn(asset),
        recordDate: asked(input.recordDate),
        paymentDate: asked(input.paymentDate),
        expiresAt: asked(input.expiresAt),
        ...{ treasury, payout, exclude, withholding, withholdingPercent, description },
      });
      if ((await contractOf(change.manager, token.id, DISTRIBUTOR)) === null)
        await queueStep(change, { id, token }, 'deploy');
      return distributionView(await findDistribution(change.manager, token.id, id));
    });
  }
}
