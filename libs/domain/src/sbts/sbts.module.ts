import { Module } from '@nestjs/common';
import { CreateSbtHandler } from './create-sbt';
import { RetireSbtHandler } from './retire-sbt';
import { SbtExtension } from './sbt-extension';
import { SbtQueries } from './sbts.queries';

@Module({
  providers: [CreateSbtHandler, RetireSbtHandler, SbtExtension, SbtQueries],
  exports: [SbtExtension, SbtQueries],
})
export class SbtsModule {}
