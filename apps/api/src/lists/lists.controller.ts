import { Body, Controller, Delete, Get, Param, Patch, Post, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { PLATFORM } from '@gatehouse/domain/access';
import type { Page } from '@gatehouse/domain/common';
import {
  AllowListContent,
  type EntryChange,
  type ListKeeper,
  ListQueries,
  type ListView,
  type LoadedList,
  LoadList,
  type RemovedList,
  RemoveList,
  RequestListRefresh,
  SetListMaxAge,
  SetListSource,
  type VersionView,
} from '@gatehouse/domain/lists';
import { LIST_LIMITS, type ListEntry } from '@gatehouse/screening';
import { Caller, Files, PageQuery, READERS, Route, Tag, type UploadedFile } from '../http';
import {
  ListAgeDto,
  ListEntriesQuery,
  ListFormatQuery,
  ListOverrideDto,
  ListOwnerQuery,
  ListPageQuery,
  ListParams,
  ListSourceDto,
  ListVersionParams,
} from './lists.dto';
import {
  ListEntryChange,
  ListOverride,
  ListVersion,
  LoadedScreeningList,
  RemovedScreeningList,
  ScreeningList,
  ScreeningListEntry,
} from './lists.models';

const keepers = ['compliance', PLATFORM] as const;
const readers = [...READERS, PLATFORM] as const;

const EXAMPLE = `id,name,type,aliases,birthDate,country,wallets
1,Viktor Grimwald,person,Vitya Grimwald,1970-01-31,AQ,0x000000000000000000000000000000000000bad0
2,Nightjar Freight Ltd,organization,,,,
`;

@ApiTags(Tag.screening)
@Controller('v1/screening/lists')
export class ListsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly lists: ListQueries,
  ) {}

  @Put(':name')
  @Route({
    summary: 'Load a list',
    description: `Send the list's files under their own names, plain or gzipped. An issuer's list is its own, and the administrator's serves every issuer. Listed wallets are blocked, and the worker rescreens the register. A load that changes nothing makes no version, and renews the list's freshness.\n\n\`\`\`\n${EXAMPLE}\`\`\``,
    roles: keepers,
    answer: LoadedScreeningList,
    chain: true,
    upload: { maxBytes: LIST_LIMITS.bytes, maxFiles: LIST_LIMITS.files, example: EXAMPLE },
    errors: {
      400: '`invalid-file`: it is empty, cut off or damaged; `errors` has `{file, row, column, message}`. Or `invalid-input`.',
      409: '`too-many-lists`',
      422: '`list-shrunk` or `list-truncated`: the old version stays. `digest` is what an override needs.',
    },
  })
  load(
    @Caller() keeper: ListKeeper,
    @Param() { name }: ListParams,
    @Query() { format }: ListFormatQuery,
    @Files() uploads: UploadedFile[],
  ): Promise<LoadedList> {
    const files = uploads.map(({ filename, field, bytes }) => ({ name: filename || field || 'file', bytes }));
    return this.commands.execute(new LoadList(keeper, name, { format, files }));
  }

  @Get(':name')
  @Route({ summary: 'See a list, its freshness and its rescreening', roles: readers, answer: ScreeningList })
  get(
    @Caller() { issuerId }: ListKeeper,
    @Param() { name }: ListParams,
    @Query() { owner }: ListOwnerQuery,
  ): Promise<ListView> {
    return this.lists.get({ issuerId, name, owner });
  }

  @Patch(':name')
  @Route({ summary: 'Set when a list goes stale', roles: keepers, answer: ScreeningList, mayWait: true })
  setMaxAge(
    @Caller() keeper: ListKeeper,
    @Param() { name }: ListParams,
    @Body() { maxAgeHours }: ListAgeDto,
  ): Promise<ListView> {
    return this.commands.execute(new SetListMaxAge(keeper, name, maxAgeHours));
  }

  @Delete(':name')
  @Route({
    summary: 'Remove a list',
    description: 'It counts as a delisting of every entry, and unblocks nobody. Its versions stay readable.',
    roles: keepers,
    answer: RemovedScreeningList,
    mayWait: true,
  })
  remove(@Caller() keeper: ListKeeper, @Param() { name }: ListParams): Promise<RemovedList> {
    return this.commands.execute(new RemoveList(keeper, name));
  }

  @Get()
  @Route({ summary: 'List the lists that serve you', roles: readers, answer: ScreeningList, page: true })
  list(@Caller() { issuerId }: ListKeeper, @Query() query: PageQuery): Promise<Page<ListView>> {
    return this.lists.list(issuerId, query);
  }

  @Get(':name/entries')
  @Route({ summary: "Read a list's entries", roles: readers, answer: ScreeningListEntry, page: true })
  entries(
    @Caller() { issuerId }: ListKeeper,
    @Param() { name }: ListParams,
    @Query() query: ListEntriesQuery,
  ): Promise<Page<ListEntry>> {
    return this.lists.entries({ issuerId, name, owner: query.owner }, query);
  }

  @Get(':name/versions')
  @Route({ summary: "List a list's versions, newest first", roles: readers, answer: ListVersion, page: true })
  versions(
    @Caller() { issuerId }: ListKeeper,
    @Param() { name }: ListParams,
    @Query() query: ListPageQuery,
  ): Promise<Page<VersionView>> {
    return this.lists.versions({ issuerId, name, owner: query.owner }, query);
  }

  @Get(':name/versions/:version/diff')
  @Route({
    summary: 'See what a version added, changed and removed',
    roles: readers,
    answer: ListEntryChange,
    page: true,
  })
  diff(
    @Caller() { issuerId }: ListKeeper,
    @Param() { name, version }: ListVersionParams,
    @Query() query: ListPageQuery,
  ): Promise<Page<EntryChange>> {
    return this.lists.diff({ issuerId, name, owner: query.owner }, version, query);
  }

  @Post(':name/overrides')
  @Route({
    summary: 'Allow a load that was refused as shrunken or cut off',
    description: 'Then send the same files again. It holds for that content alone, and until the next version.',
    roles: keepers,
    answer: ListOverride,
    mayWait: true,
  })
  allow(
    @Caller() keeper: ListKeeper,
    @Param() { name }: ListParams,
    @Body() override: ListOverrideDto,
  ): Promise<ListOverride> {
    return this.commands.execute(new AllowListContent(keeper, name, override));
  }

  @Put(':name/source')
  @Route({
    summary: 'Keep a list up to date from URLs',
    description: 'The worker fetches it now, and then at each interval. A new list is stale until its first load.',
    roles: keepers,
    answer: ScreeningList,
    errors: { 409: '`too-many-lists`' },
  })
  setSource(
    @Caller() keeper: ListKeeper,
    @Param() { name }: ListParams,
    @Body() source: ListSourceDto,
  ): Promise<ListView> {
    return this.commands.execute(new SetListSource(keeper, name, source));
  }

  @Delete(':name/source')
  @Route({ summary: 'Stop refreshing a list', roles: keepers, answer: ScreeningList })
  removeSource(@Caller() keeper: ListKeeper, @Param() { name }: ListParams): Promise<ListView> {
    return this.commands.execute(new SetListSource(keeper, name, null));
  }

  @Post(':name/refresh')
  @Route({
    summary: 'Refresh a list from its source now',
    description: 'The worker does it within seconds. `checkedAt` or `refreshFailure` then tells how it went.',
    roles: keepers,
    status: 202,
    answer: ScreeningList,
    errors: { 409: '`no-source`' },
  })
  refresh(@Caller() keeper: ListKeeper, @Param() { name }: ListParams): Promise<ListView> {
    return this.commands.execute(new RequestListRefresh(keeper, name));
  }
}
