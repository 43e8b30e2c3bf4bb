import { randomAddress } from '../support/chain';
import { newIssuer } from '../support/issuer';
import { firms, load, openCases, rescreened, transfers } from './steps';

const BASE = firms(1);

test('a list update ends as a refused transfer on chain, and a delisting unblocks nobody', async () => {
  const issuer = await newIssuer();
  const token = await issuer.createToken();
  const [listed, second, stranger] = [randomAddress(), randomAddress(), randomAddress()];
  await issuer.addInvestor('mallory', { wallets: [listed, second] });
  const bob = await issuer.addInvestor('bob');
  await issuer.activate(token);
  for (const to of [listed, second]) await issuer.api('POST', `${token.path}/mints`, { to, amount: '10' });
  await load(issuer, 'own', BASE);
  await issuer.settle();
  expect(await transfers(issuer, token, listed, bob)).toBe(true);

  const { body } = await load(issuer, 'own', [
    ...BASE,
    `w,Nightjar Mixer,organization,${listed.toLowerCase()};${stranger}`,
  ]);
  expect(body.operation.status).toBe('pending');
  const check = await issuer.api('POST', `${token.path}/checks`, { from: listed, to: bob, amount: '1' });
  expect(check.reasons.map(({ code }) => code)).toContain('blocked');
  await rescreened(issuer, 'own');
  await issuer.settle();
  const moves = async () => [
    await transfers(issuer, token, listed, bob),
    await transfers(issuer, token, bob, listed),
    await transfers(issuer, token, second, bob),
  ];
  expect(await moves()).toEqual([false, false, false]);
  expect(await issuer.api('GET', `/v1/wallets/${stranger}`)).toMatchObject({ blocked: true, blockedOnChain: true });
  expect(await openCases(issuer)).toEqual(['listed-wallet mallory']);

  await load(issuer, 'own', [...BASE, `w,Nightjar Mixer,organization,${stranger}`]);
  await rescreened(issuer, 'own');
  await issuer.settle();
  expect(await openCases(issuer)).toEqual(['delisting mallory', 'listed-wallet mallory']);
  expect(await moves()).toEqual([false, false, false]);
});

test('a cleared false positive stays cleared until the entry or the investor changes', async () => {
  const issuer = await newIssuer();
  await issuer.addInvestor('ada', { name: 'Ada Thorn' });
  await issuer.addInvestor('nameless');
  await issuer.addInvestor('dashes', { name: '--' });
  const casesAfter = async (write: Promise<unknown>) => {
    await write;
    await rescreened(issuer, 'own');
    const { items } = await issuer.api('GET', '/v1/cases?status=open');
    for (const { id } of items)
      await issuer.api('POST', `/v1/cases/${id}/decision`, { decision: 'clear', reason: 'A namesake' });
    return items.map(({ kind, ref, blocked }) => `${kind} ${ref} ${blocked}`);
  };
  const HIT = ['name-hit ada false'];
  expect(await casesAfter(load(issuer, 'own', ['a,"THORN, Ada",person']))).toEqual(HIT);
  expect(await rescreened(issuer, 'own')).toMatchObject({ namesVersion: 1, screened: 1, unscreened: 2 });
  const unscreened = await issuer.api('GET', '/v1/audit?action=investor.unscreened');
  expect(unscreened.items.map(({ subject }) => subject)).toEqual(['investor:dashes']);
  expect(await casesAfter(load(issuer, 'own', ['a,"THORN, Ada",person', ...BASE]))).toEqual([]);
  expect(await casesAfter(issuer.api('PATCH', '/v1/investors/ada', { accredited: true }))).toEqual([]);
  expect(await casesAfter(load(issuer, 'own', ['a,"THORN, Ada",person,,Ada Dorn']))).toEqual(HIT);
  expect(await casesAfter(issuer.api('PATCH', '/v1/investors/ada', { country: 'FR' }))).toEqual(HIT);

  const { items } = await issuer.api('GET', '/v1/audit?action=list.rescreened');
  expect(items.map(({ details }) => details.version).sort()).toEqual([1, 2, 3]);
});

test('whoever is written, imported, renamed or linked after the list is screened too', async () => {
  const issuer = await newIssuer();
  const [linked, imported] = [randomAddress(), randomAddress()];
  await issuer.api('PATCH', '/v1/screening/settings', { blockOnNameHit: true });
  await issuer.addInvestor('renamed', { name: 'Edda Marsh' });
  await issuer.addInvestor('linker');
  await load(issuer, 'own', ['a,Ada Thorn,person', `b,Boris Fenwick,person,${linked};${imported}`]);
  await rescreened(issuer, 'own');

  await issuer.addInvestor('written', { name: 'Thorn Ada' });
  await issuer.api('PATCH', '/v1/investors/renamed', { name: 'Boris Fenwik' });
  await issuer.api('POST', `/v1/investors/linker/wallets/${linked}/link`, { reason: 'New wallet' });
  const rows = [
    `by-name,Ada Thorn,${randomAddress()}`,
    `by-wallet,Cora Vane,${imported}`,
    `clean,Dirk Holloway,${randomAddress()}`,
  ];
  await issuer.api('POST', '/v1/imports/investors', Buffer.from(['ref,name,wallet', ...rows].join('\n')));
  await rescreened(issuer, 'own');
  expect(await openCases(issuer)).toEqual([
    'listed-wallet by-wallet',
    'listed-wallet linker',
    'name-hit by-name',
    'name-hit renamed',
    'name-hit written',
  ]);
  const { items } = await issuer.api('GET', '/v1/investors');
  expect(items.filter(({ blocked }) => !blocked).map(({ ref }) => ref)).toEqual(['clean']);

  await load(issuer, 'own', [`b,Boris Fenwick,person,${linked};${imported}`]);
  await rescreened(issuer, 'own');
  expect((await openCases(issuer)).filter((each) => each.startsWith('delisting'))).toEqual([
    'delisting by-name',
    'delisting written',
  ]);
  expect((await issuer.api('GET', '/v1/investors/written')).blocked).toBe(true);
});
