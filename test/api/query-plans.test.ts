import { connect, dataSourceOptions, sql } from '@gatehouse/domain/database';
import { sharedSandbox } from '../support/sandbox';

it('checks foreign keys by index in a bulk write, although their table was small when the check was planned', async () => {
  const dataSource = await connect(dataSourceOptions((await sharedSandbox()).info.databaseUrl));
  const [scanned] = await dataSource
    .transaction(async (manager) => {
      await manager.query(`
        create temporary table parent (id integer primary key);
        create temporary table child (id integer references parent);
        insert into parent select generate_series(1, 40);
        analyze parent;
        insert into child select generate_series(1, 40);
        insert into parent select generate_series(41, 1000);
        insert into child select generate_series(41, 1000)`);
      return sql(manager, `select seq_tup_read as rows from pg_stat_xact_user_tables where relid = 'parent'::regclass`);
    })
    .finally(() => dataSource.destroy());
  expect(scanned).toEqual({ rows: '0' });
});
