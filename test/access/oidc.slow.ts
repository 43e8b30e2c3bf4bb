import { createHmac, generateKeyPairSync, type KeyObject, randomUUID, sign } from 'node:crypto';
import { withOtherApi } from '../api/tokens/other-api';
import type { Caller, Json } from '../support/client';
import { type Issuer, newIssuer } from '../support/issuer';
import { sharedSandbox } from '../support/sandbox';
import { administratorOf, keyFrom, KeyHolder, outcome, REASON } from './people';
import { AUDIENCE, startSignIn } from './sign-in';

let signIn: Awaited<ReturnType<typeof startSignIn>>;
let issuer: Issuer;
let groups: Record<'admins' | 'officers' | 'readers', string>;

const bearer = (apiKey: string) => new KeyHolder(signIn.apiUrl, { apiKey });
const user = async (name: string, ...own: string[]) => bearer((await signIn.tokensOf(`${name}:${own}`)).access_token);
const me = (who: Caller, headers = {}) => who.request('GET', '/v1/me', undefined, { headers });

beforeAll(async () => {
  signIn = await startSignIn(await sharedSandbox());
});
afterAll(() => signIn?.stop());
beforeEach(async () => {
  issuer = await newIssuer();
  groups = { admins: randomUUID(), officers: randomUUID(), readers: randomUUID() };
  await issuer.api('PUT', '/v1/sign-in-groups', {
    groups: [
      { group: groups.admins, roles: ['admin'] },
      { group: groups.officers, roles: ['compliance'] },
      { group: groups.readers, roles: ['auditor', 'checker'] },
    ],
  });
});

test('a user has the roles of their groups, for as long as the issuer gives them', async () => {
  const ann = await user('ann', groups.officers, groups.readers, 'staff');
  expect((await me(ann)).body).toMatchObject({
    kind: 'user',
    issuerId: issuer.id,
    roles: ['compliance', 'checker', 'auditor'],
  });
  await ann.api('PUT', '/v1/investors/a', { wallets: [] });
  expect((await ann.api('GET', '/v1/audit?limit=1')).items[0].actor).toEqual({ id: 'oidc:ann', name: 'ann' });
  expect(await outcome(ann.request('POST', '/v1/keys', { name: 'x', roles: ['admin'] }))).toBe('403 forbidden');
  expect(await outcome(me(await user('ben', 'staff')))).toBe('403 forbidden');

  await issuer.api('PUT', '/v1/sign-in-groups', { groups: [{ group: groups.readers, roles: ['auditor'] }] });
  expect(await outcome(ann.request('PUT', '/v1/investors/b', { wallets: [] }))).toBe('403 forbidden');
  await administratorOf(issuer).api('POST', `/v1/issuers/${issuer.id}/suspend`, REASON);
  expect(await outcome(me(ann))).toBe('403 issuer-suspended');
});

test("a user of several issuers names one, and has only that one's roles", async () => {
  const [other, third] = [await newIssuer(), await newIssuer()];
  await other.api('PUT', '/v1/sign-in-groups', { groups: [{ group: groups.readers, roles: ['admin'] }] });
  const ann = await user('ann', groups.readers);
  expect((await me(ann)).body.errors).toMatchObject([{ path: 'Gatehouse-Issuer' }]);
  expect((await me(ann, { 'gatehouse-issuer': issuer.id })).body.roles).toEqual(['checker', 'auditor']);
  for (const id of [third.id, "'"]) expect(await outcome(me(ann, { 'gatehouse-issuer': id }))).toBe('403 forbidden');
});

test("only the provider's own unexpired access tokens for this API pass", async () => {
  const encode = (part: object) => Buffer.from(JSON.stringify(part)).toString('base64url');
  const now = Math.floor(Date.now() / 1000);
  const claims = { iss: signIn.providerUrl, aud: AUDIENCE, sub: 'ann', exp: now + 600, groups: [groups.admins] };
  const unsigned = (more: object, header = {}) =>
    `${encode({ alg: 'RS256', kid: 'one', ...header })}.${encode({ ...claims, ...more })}`;
  const signed = (text: string, key: KeyObject = signIn.privateKey) =>
    `${text}.${sign('sha256', Buffer.from(text), key).toString('base64url')}`;
  const withPublicKey = unsigned({}, { alg: 'HS256' });
  const secret = signIn.publicKey.export({ type: 'spki', format: 'pem' });

  expect(await outcome(me(bearer(signed(unsigned({})))))).toBe('200');
  const bad = {
    idToken: (await signIn.tokensOf(`ann:${groups.admins}`)).id_token,
    otherApi: (await signIn.tokensOf(`ann:${groups.admins}`, 'urn:other:api')).access_token,
    expired: signed(unsigned({ exp: now - 31 })),
    endless: signed(unsigned({ exp: undefined })),
    early: signed(unsigned({ nbf: now + 300 })),
    otherProvider: signed(unsigned({ iss: `${signIn.providerUrl}/other` })),
    nobody: signed(unsigned({ sub: '\0' })),
    unknownKey: signed(unsigned({}, { kid: 'two' })),
    otherKey: signed(unsigned({}), generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey),
    none: `${unsigned({}, { alg: 'none' })}.`,
    confused: `${withPublicKey}.${createHmac('sha256', secret).update(withPublicKey).digest('base64url')}`,
    junk: 'a.b.c',
  };
  for (const [name, token] of Object.entries(bad)) {
    expect([name, typeof token, await outcome(me(bearer(token)))]).toEqual([name, 'string', '401 unauthenticated']);
  }
  for (const odd of [undefined, null, 7, { a: 1 }, ['\0', '\ud800', null]]) {
    expect(await outcome(me(bearer(signed(unsigned({ groups: odd })))))).toBe('403 forbidden');
  }
});

test("a user's key ends by itself, and is that user for four eyes", async () => {
  const [ann, ben] = [await user('ann', groups.admins), await user('ben', groups.officers)];
  const key = await keyFrom(ann, ['admin']);
  expect(key.key.createdBy).toBe('oidc:ann');
  expect((Date.parse(key.key.expiresAt) - Date.now()) / 86_400_000).toBeCloseTo(90, 1);
  const lasting = { name: 'x', roles: ['admin'], expiresAt: '2099-01-01' };
  expect(await outcome(ann.request('POST', '/v1/keys', lasting))).toBe('403 key-too-strong');

  await ann.api('PATCH', '/v1/four-eyes', { enabled: true });
  const propose = (who: Caller) => who.request('PATCH', '/v1/four-eyes', { enabled: false });
  const approve = (who: Caller, { body }: Json) =>
    outcome(who.request('POST', `/v1/proposals/${body.proposal.id}/approve`));
  const annAgain = await user('ann', groups.admins);
  for (const [proposer, approver] of [
    [ann, annAgain],
    [ann, key],
    [key, ann],
  ]) {
    expect(await approve(approver, await propose(proposer))).toBe('403 not-a-second-person');
  }

  await ann.api('PATCH', '/v1/four-eyes', { signedInOnly: true });
  expect(await outcome(propose(key))).toBe('403 sign-in-required');
  expect(await outcome(ann.request('PATCH', '/v1/four-eyes', { signedInOnly: false }))).toBe('202');
  expect(await approve(issuer, await propose(ann))).toBe('403 sign-in-required');
  expect(await approve(ben, await propose(ann))).toBe('200');
});

test('without its provider the API starts and takes keys, and lets no token in', async () => {
  const ann = await user('ann', groups.admins);
  signIn.stopProvider();
  await withOtherApi(issuer.sandbox, signIn.settings, async (client) => {
    expect(await outcome(client(ann.key.apiKey).request('GET', '/v1/me'))).toBe('503 sign-in-unavailable');
    expect(await outcome(client(issuer.apiKey).request('GET', '/v1/me'))).toBe('200');
  });
});
