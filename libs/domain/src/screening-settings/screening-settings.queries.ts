import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { readScreeningSettings, type ScreeningSettings } from './screening-settings';

@Injectable()
export class ScreeningSettingsQueries {
  constructor(private readonly dataSource: DataSource) {}

  of(issuerId: string): Promise<ScreeningSettings> {
    return readScreeningSettings(this.dataSource.manager, issuerId);
  }
}
