import { SAMPLE_TOKEN } from '@gatehouse/domain/sample';
import { TABLE_WRITERS, type TableFormat } from '@gatehouse/files';
import { Field, Is } from '../http';

export class ExportQuery {
  @Field(Is.oneOf(Object.keys(TABLE_WRITERS)), { optional: true, description: 'Default `csv`.' })
  format?: TableFormat;
}

export class TokenExportQuery extends ExportQuery {
  @Field(Is.symbol, { example: SAMPLE_TOKEN.symbol })
  token!: string;
}

export class RegisterQuery extends TokenExportQuery {
  @Field(Is.time, { optional: true, description: 'As of this time, inclusive; a bare date is 00:00 UTC.' })
  at?: number;
}

export class PeriodQuery extends ExportQuery {
  @Field(Is.time, { optional: true, description: 'The first time to include.' })
  from?: number;

  @Field(Is.time, { optional: true, description: 'The first time to leave out.' })
  until?: number;
}

export class TokenPeriodQuery extends PeriodQuery {
  @Field(Is.symbol, { example: SAMPLE_TOKEN.symbol })
  token!: string;
}
