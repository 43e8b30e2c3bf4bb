import { offeringAbi } from '@gatehouse/chain';
import { sql } from '../database';
import type { PlanContext } from '../mirror';
import { type Offering, offeringById } from './offering';

/** About five million gas. */
export const BARS_PER_TRANSACTION = 200;

export interface Step {
  to: string;
  data: string;
  changes: string[];
}

export type Deployed = Offering & { address: string };

export interface Bar {
  investor: string;
  barred: boolean;
}

export function label({ address, token }: Deployed): string {
  return `the offering ${address} of ${token.symbol}`;
}

export async function isDeployed({ client, head }: PlanContext, { address }: Offering): Promise<boolean> {
  return address !== null && client.hasCode(address, head);
}

/** Undefined until its contract exists. Nothing is lost by passing over it then: opening writes all that is wanted. */
export async function deployedOffering(context: PlanContext, id: string): Promise<Deployed | undefined> {
  const offering = await offeringById(context.manager, id);
  return (await isDeployed(context, offering)) ? (offering as Deployed) : undefined;
}

export function pauseStep(offering: Deployed, paused: boolean): Step {
  const data = offeringAbi.encodeFunctionData('setPaused', [paused]);
  return { to: offering.address, data, changes: [`${paused ? 'Pause' : 'Unpause'} ${label(offering)}`] };
}

export function closeStep(offering: Deployed): Step {
  const changes = [`Close ${label(offering)} for good, and give up its roles`];
  return { to: offering.address, data: offeringAbi.encodeFunctionData('close'), changes };
}

export function barStep(offering: Deployed, bars: Bar[]): Step {
  return {
    to: offering.address,
    data: offeringAbi.encodeFunctionData('setBars', [bars]),
    changes: bars.map(
      ({ investor, barred }) => `Investor ${investor}: may ${barred ? 'not ' : ''}buy from ${label(offering)}`,
    ),
  };
}

const BARRED_ON_CHAIN = `exists (select from chain_fact
  where scope = $1 and kind = 'offering.bar' and subject = $2 and key = investor_id)`;

/** Of these investors, those whom the contract treats otherwise than is wanted. */
export function barDifferences({ manager }: PlanContext, offering: Deployed, investors: string[]): Promise<Bar[]> {
  return sql<Bar>(
    manager,
    `select investor_id as investor, not can_buy_from_offering as barred from holder_terms
     where token_id = $1 and investor_id = any($3) and can_buy_from_offering = ${BARRED_ON_CHAIN}`,
    [offering.token.id, offering.address, investors],
  );
}

/** The next of the bars that the contract lacks. It must have them all before it may sell. */
export async function missingBarsStep({ manager }: PlanContext, offering: Deployed): Promise<Step | undefined> {
  const bars = await sql<Bar>(
    manager,
    `select investor_id as investor, true as barred from holder_terms
     where token_id = $1 and not can_buy_from_offering and not ${BARRED_ON_CHAIN}
     order by investor_id limit ${BARS_PER_TRANSACTION}`,
    [offering.token.id, offering.address],
  );
  return bars.length > 0 ? barStep(offering, bars) : undefined;
}
