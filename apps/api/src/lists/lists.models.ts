import { ApiProperty } from '@nestjs/swagger';
import { ENTRY_CHANGES, LIST_OWNERS } from '@gatehouse/domain/lists';
import { ENTRY_TYPES, LIST_FORMATS, TOPICS } from '@gatehouse/screening';

const COUNT = { type: 'integer' } as const;
const TIME_OR_NULL = { type: Date, nullable: true } as const;
const FORMAT_OR_NULL = { enum: LIST_FORMATS, nullable: true } as const;

class NamedList {
  @ApiProperty({ example: 'watchlist' }) name!: string;
}

export class RemovedScreeningList extends NamedList {
  @ApiProperty({ ...COUNT, description: 'The last version, which is empty.' }) version!: number;
}

export class ListOverride extends NamedList {
  @ApiProperty() digest!: string;
}

class ListSizes {
  @ApiProperty({ ...COUNT, example: 1 }) version!: number;
  @ApiProperty(COUNT) entries!: number;
  @ApiProperty({ ...COUNT, description: 'With aliases.' }) names!: number;
  @ApiProperty({ ...COUNT, description: 'Distinct EVM addresses.' }) wallets!: number;
  @ApiProperty(COUNT) added!: number;
  @ApiProperty(COUNT) changed!: number;
  @ApiProperty(COUNT) removed!: number;
  @ApiProperty({ example: [] }) warnings!: string[];
}

export class LoadedScreeningList extends ListSizes {
  @ApiProperty({ example: 'watchlist' }) name!: string;
  @ApiProperty({ enum: LIST_OWNERS }) owner!: string;
}

class ListFileRecord {
  @ApiProperty({ example: 'sdn.csv' }) name!: string;
  @ApiProperty(COUNT) bytes!: number;
  @ApiProperty() sha256!: string;
}

export class ListVersion extends ListSizes {
  @ApiProperty() createdAt!: Date;
  @ApiProperty({ ...FORMAT_OR_NULL, description: 'Null for a removal.' }) format!: string | null;
  @ApiProperty({ type: String, nullable: true, description: 'The day that the file gives as its own.' })
  publishedAt!: string | null;
  @ApiProperty({ type: [ListFileRecord] }) files!: ListFileRecord[];
}

class ListSourceFile {
  @ApiProperty({ example: 'https://lists.example.com' }) origin!: string;
  @ApiProperty({ example: 'sdn.csv' }) file!: string;
}

class ListSource {
  @ApiProperty({ enum: LIST_FORMATS }) format!: string;
  @ApiProperty(COUNT) everyHours!: number;
  @ApiProperty({ type: [ListSourceFile] }) files!: ListSourceFile[];
}

class RefreshFailure {
  @ApiProperty({ example: 'download-failed' }) code!: string;
  @ApiProperty() message!: string;
  @ApiProperty({ required: false, description: 'Where an override would let the content in.' }) digest?: string;
  @ApiProperty() at!: Date;
}

class Rescreening {
  @ApiProperty({ description: 'Every investor has met the current version, also those written since.' }) done!: boolean;
  @ApiProperty({ ...COUNT, description: 'The version whose wallets are blocked.' }) walletsVersion!: number;
  @ApiProperty({ ...COUNT, description: 'The version that all names have met.' }) namesVersion!: number;
  @ApiProperty({ ...COUNT, description: 'Investors of the latest pass.' }) screened!: number;
  @ApiProperty({ ...COUNT, description: 'Those of that pass without a name to compare.' }) unscreened!: number;
}

export class ScreeningList extends NamedList {
  @ApiProperty({ enum: LIST_OWNERS }) owner!: string;
  @ApiProperty({ ...COUNT, description: '0 until its first load.', example: 1 }) version!: number;
  @ApiProperty(FORMAT_OR_NULL) format!: string | null;
  @ApiProperty(COUNT) entries!: number;
  @ApiProperty(COUNT) wallets!: number;
  @ApiProperty({ ...TIME_OR_NULL, description: 'The last load, changed or not.' }) checkedAt!: Date | null;
  @ApiProperty(COUNT) maxAgeHours!: number;
  @ApiProperty(TIME_OR_NULL) staleAt!: Date | null;
  @ApiProperty({ description: 'A stale list still gives hits, and never `clear`.' }) stale!: boolean;
  @ApiProperty({ type: ListSource, nullable: true }) source!: ListSource | null;
  @ApiProperty(TIME_OR_NULL) nextRefreshAt!: Date | null;
  @ApiProperty({ type: RefreshFailure, nullable: true }) refreshFailure!: RefreshFailure | null;
  @ApiProperty({ type: Rescreening, nullable: true, description: 'Of your register; null for the administrator.' })
  rescreening!: Rescreening | null;
}

class ListedName {
  @ApiProperty() name!: string;
  @ApiProperty({ enum: ['primary', 'alias', 'weak'] }) kind!: string;
}

class BirthDateRange {
  @ApiProperty({ example: '1961-01-01' }) from!: string;
  @ApiProperty({ example: '1961-12-31' }) to!: string;
}

class ListedIdentifier {
  @ApiProperty({ example: 'Passport' }) kind!: string;
  @ApiProperty() value!: string;
}

export class ScreeningListEntry {
  @ApiProperty() id!: string;
  @ApiProperty({ enum: ENTRY_TYPES }) type!: string;
  @ApiProperty({ type: [ListedName] }) names!: ListedName[];
  @ApiProperty({ type: [BirthDateRange] }) birthDates!: BirthDateRange[];
  @ApiProperty() countries!: string[];
  @ApiProperty({ type: [ListedIdentifier] }) identifiers!: ListedIdentifier[];
  @ApiProperty() wallets!: string[];
  @ApiProperty({ enum: TOPICS, isArray: true }) topics!: string[];
  @ApiProperty() programs!: string[];
}

export class ListEntryChange {
  @ApiProperty() id!: string;
  @ApiProperty({ enum: ENTRY_CHANGES }) change!: string;
  @ApiProperty({ type: ScreeningListEntry, nullable: true }) before!: ScreeningListEntry | null;
  @ApiProperty({ type: ScreeningListEntry, nullable: true }) after!: ScreeningListEntry | null;
}
