import { Controller, Get, Header, Inject, Redirect } from '@nestjs/common';
import { ApiExcludeEndpoint, ApiTags } from '@nestjs/swagger';
import { DomainError } from '@gatehouse/domain/common';
import { readReadiness } from '@gatehouse/domain/monitoring';
import { SETTINGS, type Settings } from '@gatehouse/domain/settings';
import { Registry } from 'prom-client';
import { DataSource } from 'typeorm';
import { Route, Tag } from '../http';
import { Lifecycle } from '../http/lifecycle';
import { Telemetry } from '../http/telemetry';
import { PlatformMetrics } from './platform-metrics';
import { Health, Readiness } from './platform.dto';

@ApiTags(Tag.platform)
@Controller()
export class HealthController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly lifecycle: Lifecycle,
    private readonly telemetry: Telemetry,
    private readonly platform: PlatformMetrics,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  @Get()
  @Redirect('/docs')
  @ApiExcludeEndpoint()
  @Route({ summary: 'Go to Swagger UI', roles: 'public', status: 302 })
  home(): void {}

  @Get('health/live')
  @Route({ summary: 'Is the process running?', roles: 'public', answer: Health, direct: true })
  live(): Health {
    return { status: 'ok' };
  }

  @Get('health/ready')
  @Route({
    summary: 'Can it serve requests?',
    description:
      "It can while the database answers, takes writes and has this version's schema. Each network's state is reported too, but one that is down only delays its own operations.",
    roles: 'public',
    answer: Readiness,
    errors: {
      503: '`database-unavailable`, `database-read-only` or `schema-mismatch`: the database cannot be used.\n\n`stopping`: the process is stopping.',
    },
  })
  ready(): Promise<Readiness> {
    if (this.lifecycle.stopping.aborted) throw new DomainError('unavailable', 'stopping', 'The process is stopping.');
    return readReadiness(this.dataSource.manager, this.settings);
  }

  @Get('metrics')
  @Header('content-type', Registry.PROMETHEUS_CONTENT_TYPE)
  @Route({ summary: 'Metrics for Prometheus', roles: 'public', produces: ['text/plain'] })
  async metrics(): Promise<string> {
    return (await Promise.all([this.telemetry.registry.metrics(), this.platform.text()])).join('\n');
  }
}
