import { Module } from '@nestjs/common';
import { HandOverHandler } from './hand-over';
import { RegistryQueries } from './registries.queries';
import { SetNextOperatorHandler } from './set-next-operator';
import { SetRoleHandler } from './set-role';

@Module({
  providers: [RegistryQueries, HandOverHandler, SetRoleHandler, SetNextOperatorHandler],
  exports: [RegistryQueries],
})
export class RegistriesModule {}
