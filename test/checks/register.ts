import { Catalogue } from '@gatehouse/domain/catalogue';
import { connect, dataSourceOptions, HotStatements } from '@gatehouse/domain/database';
import { Activations } from '@gatehouse/domain/policies';
import { PolicyActivation, PolicyVersion } from '@gatehouse/domain/policies/policy.entities';
import type { Settings } from '@gatehouse/domain/settings';
import { Token, tokenById } from '@gatehouse/domain/tokens';
import { startDatabase } from '../support/database';

export const INVESTORS = [1, 2, 3, 4];
export const WALLETS = [1, 2, 3, 4, 5, 6, 7].map((number) => `0x${`${number}`.padStart(40, '0')}`);

const among = (module: string, params: object = {}) => ({ max: 9, among: [{ module, params }] });

/** Its census tells apart all that one can, and it keeps state for each holder. */
const POLICY = {
  eligibility: [{ require: [{ module: 'kyc-level', params: { min: 1 } }] }],
  rules: [
    { id: 'countries', module: 'max-holders', params: { max: 9, perCountry: true } },
    { id: 'accredited', module: 'max-holders', params: among('accredited') },
    { id: 'listed', module: 'max-holders', params: among('allowlist', { list: 'club' }) },
    { id: 'volume', module: 'volume-limit', params: { max: '100' } },
  ],
};

export const ACTIVATE = `
  with stored as (insert into policy select id, $1, $2, 'test' from token returning *),
  activated as (
    insert into policy_activation (id, token_id, version, generations) overriding system value
    select $3, token_id, version, '{"volume": {"generation": 1}}' from stored returning id)
  update token set activation_id = (table activated)`;

export const NEW_TOKEN = `insert into token (issuer_id, registry_id, network, symbol, name, decimals)
  select issuer_id, id, network, 'ONE', 'One', 0 from registry returning id`;

/** A database with one token and a few investors, which no worker follows. */
export async function startRegister() {
  const database = await startDatabase();
  await database.sql(`
    insert into issuer (name) values ('Issuer');
    insert into registry (issuer_id, network) select id, 'unfollowed' from issuer;
    insert into investor (id, issuer_id, ref) select n, id, n from issuer, unnest(array[${INVESTORS}]) n;
    insert into claim_label (issuer_id, kind, name) select id, kind, kind from issuer, unnest('{topic,attester}'::text[]) kind`);
  const [{ id }] = await database.sql(NEW_TOKEN);
  await database.sql(ACTIVATE, [1, POLICY, 1]);
  const dataSource = await connect({
    ...dataSourceOptions(database.url),
    entities: [Token, PolicyVersion, PolicyActivation],
  });
  const settings = { modulePackages: [], databaseUrl: database.url } as unknown as Settings;
  const hot = new HotStatements(settings);
  return {
    ...database,
    dataSource,
    hot,
    token: await tokenById(dataSource.manager, id),
    activations: new Activations(new Catalogue(settings, dataSource)),
    stop: () => Promise.all([dataSource.destroy(), hot.onApplicationShutdown()]).then(() => database.stop()),
  };
}

export type Register = Awaited<ReturnType<typeof startRegister>>;
