import { type DynamicModule, Module } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { TypeOrmModule } from '@nestjs/typeorm';
import type { DataSource, DataSourceOptions } from 'typeorm';
import { Changes } from '../changes';
import { LOGGER, type Logger } from '../common';
import { connectMigrated, dataSourceOptions, HotStatements } from '../database';
import { Networks } from '../networks';
import { OperationQueries } from '../operations';
import { SETTINGS, type Settings } from '../settings';

/** What every feature may inject, in the API and in the worker. */
@Module({})
export class CoreModule {
  static forRoot(settings: Settings, logger: Logger): DynamicModule {
    const options = dataSourceOptions(settings.databaseUrl);
    return {
      module: CoreModule,
      global: true,
      imports: [
        CqrsModule.forRoot(),
        TypeOrmModule.forRootAsync({
          useFactory: () => ({ ...options, autoLoadEntities: true, toRetry: (): boolean => false }),
          dataSourceFactory: (loaded?: DataSourceOptions): Promise<DataSource> => connectMigrated(loaded ?? options),
        }),
      ],
      providers: [
        { provide: SETTINGS, useValue: settings },
        { provide: LOGGER, useValue: logger },
        Changes,
        HotStatements,
        Networks,
        OperationQueries,
      ],
      exports: [SETTINGS, LOGGER, Changes, HotStatements, Networks, OperationQueries],
    };
  }
}
