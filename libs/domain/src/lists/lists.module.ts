import { Module } from '@nestjs/common';
import { AllowListContentHandler } from './allow-content';
import { ListIndexes } from './list-indexes';
import { ListLoader } from './list-loader';
import { ListLookup } from './list-lookup';
import { ListRefresher } from './list-refresher';
import { ListWrites } from './list-writes';
import { ListQueries } from './lists.queries';
import { LoadListHandler } from './load-list';
import { RemoveListHandler } from './remove-list';
import { RequestListRefreshHandler } from './request-refresh';
import { SetListMaxAgeHandler } from './set-max-age';
import { SetListSourceHandler } from './set-source';

const SHARED = [ListIndexes, ListLookup, ListQueries, ListRefresher];

@Module({
  providers: [
    ...SHARED,
    ListLoader,
    ListWrites,
    AllowListContentHandler,
    LoadListHandler,
    RemoveListHandler,
    RequestListRefreshHandler,
    SetListMaxAgeHandler,
    SetListSourceHandler,
  ],
  exports: SHARED,
})
export class ListsModule {}
