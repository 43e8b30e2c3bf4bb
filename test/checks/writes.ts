import fc from 'fast-check';
import { subjectOfWallet } from '@gatehouse/domain/lots';
import { INVESTORS, WALLETS } from './register';

const wallet = fc.constantFrom(...WALLETS);
const investor = fc.constantFrom(...INVESTORS);
const amount = fc.integer({ min: 1, max: 50 });
const flag = fc.boolean();
const holder = fc.oneof(investor.map(String), wallet.map(subjectOfWallet));

/** A statement with a random value in each gap. */
const write = (parts: TemplateStringsArray, ...gaps: fc.Arbitrary<unknown>[]) =>
  fc.tuple(...gaps).map((values) => String.raw(parts, ...values));

const oneOf = (...values: unknown[]) => fc.constantFrom(...values);
const schedule = write`{"amount": "${amount}", "start": 4000000000, "cliff": 0, "duration": 1, "struck": "0"}`;
const upsertFact = (row: fc.Arbitrary<string>) =>
  write`insert into chain_fact select ${row} from token on conflict (scope, kind, subject, key) do update set value = excluded.value`;
const queue = (row: fc.Arbitrary<string>) =>
  write`insert into chain_task (operation_id, registry_id, priority, token_id, kind, subject, payload)
    select gen_random_uuid(), registry_id, 1, ${row} from token`;

/** Writes that may change who is a holder, or in which group. */
const counted = fc.oneof(
  write`insert into balance select id, '${wallet}', ${amount} from token
    on conflict (token_id, wallet) do update set amount = excluded.amount`,
  write`insert into wallet (issuer_id, address, investor_id) select id, '${wallet}', ${investor} from issuer
    on conflict (issuer_id, address) do update set investor_id = excluded.investor_id`,
  write`update investor set ${oneOf("country = 'DE'", "country = 'FR'", 'accredited = not accredited', "lists = '{club}'", "lists = '{}'")}
    where id = ${investor}`,
  write`${oneOf('delete from balance where wallet', 'delete from wallet where address', 'update wallet set investor_id = null where address')}
    = '${wallet}'`,
);

/** Writes to everything else that a party is made of. */
const uncounted = fc.oneof(
  write`update wallet set ${oneOf('blocked', 'unlinking')} = ${flag} where address = '${wallet}'`,
  write`update investor set blocked = ${flag}, ref = id || '-${amount}' where id = ${investor}`,
  write`insert into claim (investor_id, topic, attester) values (${investor}, 1, 2) on conflict do nothing`,
  write`insert into holder_terms select id, ${investor}, to_timestamp(${amount}) from token
    on conflict (token_id, investor_id) do update set can_send_after = excluded.can_send_after`,
  write`delete from ${oneOf('claim', 'holder_terms')} where investor_id = ${investor}`,
  upsertFact(write`registry_id, 'record', '${wallet}', 0, '{"blocked": ${flag}}'`),
  upsertFact(write`id, 'frozen', '${wallet}', 0, '"${amount}"'`),
  upsertFact(write`id, 'lockup', '${investor}', 1, '${schedule}'`),
  upsertFact(write`id, 'cell:1:volume', '${holder}', 4000000000, '"${amount}"'`),
  upsertFact(
    write`id, 'approval', '${wallet}', 1, '{"to": "${oneOf(WALLETS[0])}", "allowance": "${amount}", "expiresAt": 1}'`,
  ),
  write`delete from chain_fact where subject = '${fc.oneof(wallet, holder)}'`,
  queue(write`null, 'unblock', '${wallet}', '{}'`),
  queue(write`id, 'freeze', '${wallet}', '{"amount": "${amount}"}'`),
  queue(write`id, 'lockup', '${investor}', '{"lockupId": "1", "terms": ${schedule}}'`),
  write`${oneOf("update chain_task set status = 'mined'", "update chain_task set status = 'pending'", 'delete from chain_task')}
    where subject = '${fc.oneof(wallet, investor)}'`,
);

export const randomWrite = fc.oneof(counted, uncounted);
