import { formatEther } from 'ethers';
import type { DataSource, EntityManager } from 'typeorm';
import { sql } from '../database';
import { publishEvents } from '../events';
import type { Settings } from '../settings';

/** Each kind of alert, and the event that tells of its end. */
const ENDINGS = {
  'network.halted': 'network.resumed',
  'network.stalled': 'network.recovered',
  'registry.stalled': 'registry.recovered',
  'operator.low-balance': 'operator.funded',
} as const;

type AlertKind = keyof typeof ENDINGS;

/** An issuer's presence on a network. */
interface Site {
  id: string;
  issuerId: string;
  network: string;
  operator: string;
  halted: string | null;
  networkTrouble: string | null;
  trouble: string | null;
  wei: string | null;
  alerts: { kind: AlertKind; announced: boolean; hasLasted: boolean }[];
}

function troublesOf(
  { network, operator, halted, networkTrouble, trouble, wei }: Site,
  settings: Settings,
): Map<AlertKind, object> {
  const troubles = new Map<AlertKind, object>();
  const threshold = settings.lowBalances.get(network) ?? 0n;
  if (halted !== null) troubles.set('network.halted', { message: halted });
  else if (networkTrouble !== null) troubles.set('network.stalled', { message: networkTrouble });
  if (trouble !== null) troubles.set('registry.stalled', { message: trouble });
  if (wei !== null && BigInt(wei) < threshold) {
    troubles.set('operator.low-balance', { operator, balance: formatEther(wei), threshold: formatEther(threshold) });
  }
  return troubles;
}

async function review(manager: EntityManager, site: Site, settings: Settings): Promise<void> {
  const { id, issuerId, network, alerts } = site;
  const tell = (action: string, details: object): Promise<void> =>
    publishEvents(manager, { issuerId }, [{ action, subject: `network:${network}`, details: { network, ...details } }]);
  const troubles = troublesOf(site, settings);

  for (const { kind, announced } of alerts.filter((alert) => !troubles.has(alert.kind))) {
    await sql(manager, 'delete from alert where registry_id = $1 and kind = $2', [id, kind]);
    // A stall that has become a halt is not over.
    if (announced && !(kind === 'network.stalled' && site.halted !== null)) await tell(ENDINGS[kind], {});
  }
  for (const [kind, details] of troubles) {
    const known = alerts.find((alert) => alert.kind === kind);
    // A stall often ends by itself within moments. The others wait for a person.
    const isDue = !kind.endsWith('.stalled') || known?.hasLasted === true;
    if (known && (known.announced || !isDue)) continue;
    await sql(
      manager,
      `insert into alert (registry_id, kind, announced) values ($1, $2, $3)
       on conflict (registry_id, kind) do update set announced = $3`,
      [id, kind, isDue],
    );
    if (isDue) await tell(kind, details);
  }
}

/** Tells the issuers on each of this worker's networks when a trouble there begins and ends, once each. */
export function reviewAlerts(dataSource: DataSource, settings: Settings): Promise<void> {
  return dataSource.transaction(async (manager) => {
    await sql(manager, `set local idle_in_transaction_session_timeout = '30s'`);
    await sql(manager, `select pg_advisory_xact_lock(hashtextextended('gatehouse.alerts', 0))`);
    const sites = await sql<Site>(
      manager,
      `select registry.id, issuer_id as "issuerId", registry.network, operator, halted, wei,
         network.trouble as "networkTrouble", registry.trouble, coalesce((
           select json_agg(json_build_object(
             'kind', kind, 'announced', announced, 'hasLasted', since <= now() - $2 * interval '1 millisecond'))
           from alert where registry_id = registry.id), '[]') as alerts
       from registry join network on network.name = registry.network
       left join operator_balance on operator_balance.network = network.name
       where network.name = any($1)`,
      [settings.networks.map(({ name }) => name), settings.alertAfterMs],
    );
    for (const site of sites) await review(manager, site, settings);
  });
}
