import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { type ImportOptions, POLYMATH_LAYOUTS } from '@gatehouse/domain/imports';
import { SAMPLE_TOKEN } from '@gatehouse/domain/sample';
import { DATE_ORDERS, type DateOrder, DECIMAL_MARKS, type DecimalMark } from '@gatehouse/files';
import { parsePercent } from '@gatehouse/modules';
import { Field, Is, type Kind } from '../http';

class FileQuery implements ImportOptions {
  @Field(Is.boolean, { optional: true, description: 'Show what would change, and change nothing.' })
  dryRun?: boolean;

  @Field(Is.oneOf(['plain', 'polymath']), { optional: true, description: "`polymath` reads Polymath's own files." })
  format?: 'plain' | 'polymath';

  @Field(Is.oneOf(DATE_ORDERS), { optional: true, description: 'Settles a date such as 01/02/2030.' })
  dateOrder?: DateOrder;

  @Field(Is.oneOf(DECIMAL_MARKS), { optional: true, description: 'Settles an amount such as 1,000.' })
  decimalMark?: DecimalMark;

  @Field(Is.text(32), { optional: true, description: 'The code page of a text file, such as windows-1251.' })
  encoding?: string;

  @Field(Is.text(100), { optional: true, description: 'The sheet of a workbook that has several.' })
  sheet?: string;

  @Field(Is.oneOf(POLYMATH_LAYOUTS), {
    optional: true,
    description: "Which of Polymath's files it is, where neither its columns nor its name say.",
  })
  layout?: string;
}

export class ImportQuery extends FileQuery {
  @Field(Is.symbol, { optional: true, description: "For Polymath's holder dates, and for claims that name no token." })
  token?: string;
}

export class TokenImportQuery extends FileQuery {
  @Field(Is.symbol, { example: SAMPLE_TOKEN.symbol })
  token!: string;
}

export class MintImportQuery extends TokenImportQuery {
  @Field(Is.boolean, { optional: true, description: 'Mint again what was imported before.' })
  force?: boolean;
}

export class AllowlistImportQuery extends ImportQuery {
  @Field(Is.name, { optional: true, description: 'The list of rows that name none.' })
  list?: string;
}

const percent: Kind<string> = {
  schema: { type: 'string' },
  parse(value): string {
    parsePercent(value);
    return value as string;
  },
};

export class PolicyImportQuery extends TokenImportQuery {
  @Field(percent, { optional: true, description: 'The cap that percentage exemptions are from, such as 20 for 20%.' })
  percent?: string;
}

class Finding {
  @ApiProperty({ type: 'integer', nullable: true, description: 'The line or sheet row; null for the whole file.' })
  row!: number | null;

  @ApiProperty({ type: String, nullable: true, description: "The file's own header." })
  column!: string | null;

  @ApiProperty()
  message!: string;
}

class RowChange {
  @ApiProperty({ type: 'integer' })
  row!: number;

  @ApiProperty({ enum: ['created', 'updated'] })
  action!: string;

  @ApiProperty({ description: "An investor's reference, a wallet or a name." })
  subject!: string;

  @ApiProperty({ type: 'object', additionalProperties: true, example: { country: { from: 'DE', to: 'FR' } } })
  fields!: object;
}

export class Imported {
  @ApiProperty({ type: 'integer' })
  created!: number;

  @ApiProperty({ type: 'integer' })
  updated!: number;

  @ApiProperty({ type: 'integer' })
  unchanged!: number;

  @ApiProperty({ type: [Finding] })
  warnings!: Finding[];

  @ApiPropertyOptional({ type: 'integer', description: 'The draft that was made.' })
  policyVersion?: number;

  @ApiPropertyOptional()
  dryRun?: boolean;

  @ApiPropertyOptional({ type: [RowChange], description: 'Of a dry run: the first 1,000 changes.' })
  changes?: RowChange[];
}
