import { Module } from '@nestjs/common';
import { ScreeningSettingsQueries } from './screening-settings.queries';
import { SetScreeningSettingsHandler } from './set-screening-settings';

@Module({ providers: [ScreeningSettingsQueries, SetScreeningSettingsHandler], exports: [ScreeningSettingsQueries] })
export class ScreeningSettingsModule {}
