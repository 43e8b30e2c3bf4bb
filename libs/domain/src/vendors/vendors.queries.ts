import { Injectable } from '@nestjs/common';
import type { VendorName } from '@gatehouse/providers';
import { DataSource } from 'typeorm';
import { KEY_SHAPES, type Page, type PageRequest, readPage } from '../common';
import { type AccountView, findAccountView, readAccountViews } from './account';

@Injectable()
export class VendorQueries {
  constructor(private readonly dataSource: DataSource) {}

  list(issuerId: string, page: PageRequest): Promise<Page<AccountView>> {
    return readPage<AccountView>(page, { shape: KEY_SHAPES.text, of: ({ vendor }) => vendor }, async (after) =>
      (await readAccountViews(this.dataSource.manager, issuerId)).filter(({ vendor }) => vendor > (after ?? '')),
    );
  }

  get(issuerId: string, vendor: VendorName): Promise<AccountView> {
    return findAccountView(this.dataSource.manager, issuerId, vendor);
  }
}
