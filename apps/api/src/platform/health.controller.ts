import { Controller, Get, Header, Redirect } from '@nestjs/common';
import { ApiExcludeEndpoint, ApiTags } from '@nestjs/swagger';
import { DomainError } from '@gatehouse/domain/common';
import { Registry } from 'prom-client';
import { DataSource } from 'typeorm';
import { Route, Tag } from '../http';
import { Lifecycle } from '../http/lifecycle';
import { Telemetry } from '../http/telemetry';
import { Health } from './platform.dto';

@ApiTags(Tag.platform)
@Controller()
export class HealthController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly lifecycle: Lifecycle,
    private readonly telemetry: Telemetry,
  ) {}

  @Get()
  @Redirect('/docs')
  @ApiExcludeEndpoint()
  @Route({ summary: 'Go to Swagger UI', roles: 'public', status: 302 })
  home(): void {}

  @Get('health/live')
  @Route({ summary: 'Is the process running?', roles: 'public', answer: Health })
  live(): Health {
    return { status: 'ok' };
  }

  @Get('health/ready')
  @Route({
    summary: 'Can it serve requests?',
    description: 'It can while the database answers. A chain that is down only delays operations.',
    roles: 'public',
    answer: Health,
    errors: { 503: '`database-unavailable`: the database cannot be reached.\n\n`stopping`: the process is stopping.' },
  })
  async ready(): Promise<Health> {
    if (this.lifecycle.stopping.aborted) throw new DomainError('unavailable', 'stopping', 'The process is stopping.');
    await this.dataSource.query('select 1');
    return { status: 'ok' };
  }

  @Get('metrics')
  @Header('content-type', Registry.PROMETHEUS_CONTENT_TYPE)
  @Route({ summary: 'Metrics for Prometheus', roles: 'public', produces: ['text/plain'] })
  metrics(): Promise<string> {
    return this.telemetry.registry.metrics();
  }
}
