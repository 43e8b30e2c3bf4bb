import { Inject, Injectable } from '@nestjs/common';
import { LOGGER, type Logger } from '@gatehouse/domain/common';
import { READINGS, takeReadings, withinPatience } from '@gatehouse/domain/monitoring';
import { SETTINGS, type Settings } from '@gatehouse/domain/settings';
import { Counter, Gauge, Registry } from 'prom-client';
import { DataSource } from 'typeorm';

/** The route is public, so however often it is called the database is asked no more often than this. */
const FRESH_MS = 2000;

/** The metrics that come from the database, and so are the same at every API process. */
@Injectable()
export class PlatformMetrics {
  private last = { until: 0, text: Promise.resolve('') };

  constructor(
    private readonly dataSource: DataSource,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  text(): Promise<string> {
    if (performance.now() >= this.last.until) {
      const text = this.read().finally(() => (this.last.until = performance.now() + FRESH_MS));
      this.last = { until: Infinity, text };
    }
    return this.last.text;
  }

  /** Without the database its readings are left out: an old value would pass for a current one. */
  private async read(): Promise<string> {
    const registry = new Registry();
    const metric = (name: string, help: string, labelNames: string[] = []): Counter | Gauge => {
      const options = { name: `gatehouse_${name}`, help, labelNames, registers: [registry] };
      return name.endsWith('_total') ? new Counter(options) : new Gauge(options);
    };
    const up = metric('database_up', '1 if the database answered this scrape.');
    try {
      const networks = this.settings.networks.map(({ name }) => name);
      const samples = await withinPatience(takeReadings(this.dataSource.manager, networks));
      const metrics = new Map(
        Object.entries(READINGS).map(([name, { help, labels }]) => [name, metric(name, help, labels)]),
      );
      // The registry is new, so each starts at 0.
      for (const { name, labels, value } of samples) metrics.get(name)?.inc(labels, value);
      up.inc(1);
    } catch (err) {
      this.logger.warn({ err }, 'the metrics in the database were not read');
    }
    return registry.metrics();
  }
}
