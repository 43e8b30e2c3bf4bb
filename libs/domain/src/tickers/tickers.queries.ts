import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { KEY_SHAPES, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import {
  ownedBy,
  readReservation,
  RESERVATION_COLUMNS,
  type ReservationView,
  STATUS_SQL,
  tickerOf,
} from './reservation';

@Injectable()
export class TickerQueries {
  constructor(private readonly dataSource: DataSource) {}

  async get(issuerId: string, symbol: string): Promise<ReservationView> {
    return ownedBy(issuerId, symbol, await readReservation(this.dataSource.manager, symbol));
  }

  list(
    issuerId: string,
    request: PageRequest & { status?: ReservationView['status'] },
  ): Promise<Page<ReservationView>> {
    const key = { shape: KEY_SHAPES.text, of: ({ symbol }: ReservationView): string => tickerOf(symbol) };
    return readPage(request, key, (after, count) =>
      sql<ReservationView>(
        this.dataSource.manager,
        `select ${RESERVATION_COLUMNS} from ticker_reservation
         where issuer_id = $1 and ticker > $2 and ($3::text is null or ${STATUS_SQL} = $3) order by ticker limit $4`,
        [issuerId, after ?? '', request.status ?? null, count],
      ),
    );
  }
}
