import { Module } from '@nestjs/common';
import { PoliciesModule } from '../policies';
import { AddMirrorHandler } from './add-mirror';
import { CheckerExtension } from './checker-extension';
import { DraftFromCheckerHandler } from './draft-from-checker';
import { MirrorActivations } from './mirror-activations';
import { MirrorQueries } from './mirrors.queries';
import { RemoveMirrorHandler } from './remove-mirror';

@Module({
  imports: [PoliciesModule],
  providers: [
    AddMirrorHandler,
    CheckerExtension,
    DraftFromCheckerHandler,
    MirrorActivations,
    MirrorQueries,
    RemoveMirrorHandler,
  ],
  exports: [CheckerExtension, MirrorQueries],
})
export class CheckersModule {}
