import { type Stage, stage } from './stage';
import { KYC, THREE, option, use } from './terms';

/** EVM code that answers any call with storage slots 0 to 4: as a feed, no decimals and one round. */
const FEED = '0x5f545f5260015460205260025460405260035460605260045460805260a05ff3';
const [ANSWER_SLOT, UPDATED_AT_SLOT] = ['0x1', '0x3'];

function list(s: Stage, action: 'add' | 'remove', ref: string) {
  return s.write('POST', `/v1/allowlists/club/${action}`, { refs: [ref], reasonCode: 'BOARD' });
}

function claim(s: Stage, ref: string, attester: string, terms?: object) {
  return s.write('POST', `/v1/investors/${ref}/claims`, { topic: 'suitable', attester, ...terms });
}

function approve(s: Stage, from: string, to: string, allowance: string) {
  return s.write('PUT', `approvals/${s.address(from)}/${s.address(to)}`, { allowance, expiresAt: s.day(1) });
}

test('an allowlist admits its members, or with `absent` everyone else who is known', async () => {
  const s = await stage(THREE);
  await s.write('PUT', '/v1/allowlists/club', {});
  await s.policy({ eligibility: [option('members', use('allowlist', { list: 'club' }))] });
  await s.mint('ann', 10, 'not-eligible');
  await list(s, 'add', 'ann');
  await s.mint('ann', 10);
  await s.send('ann', 'ben', 1, 'not-eligible');
  await list(s, 'add', 'ben');
  await s.send('ann', 'ben', 1);
  await list(s, 'remove', 'ann');
  await s.send('ann', 'ben', 1, 'not-eligible');
  await s.policy({ eligibility: [option('outsiders', use('allowlist', { list: 'club', absent: true }))] });
  await s.send('ann', 'ben', 1, 'not-eligible');
  await s.send('ann', 'nobody', 1, 'not-eligible');
  await s.send('ann', 'cy', 1);
});

test('a holder who joins a list takes a seat of its group', async () => {
  const s = await stage(THREE);
  await s.write('PUT', '/v1/allowlists/club', {});
  await s.rules(use('max-holders', { max: 1, among: [use('allowlist', { list: 'club' })] }));
  await s.mint('ann', 10);
  await list(s, 'add', 'ben');
  await list(s, 'add', 'ann');
  await s.send('ann', 'ben', 1, 'max-holders');
  await list(s, 'remove', 'ann');
  await s.send('ann', 'ben', 1);
});

test('claims count when trusted, unexpired and meant for this token', async () => {
  const s = await stage(THREE);
  const other = await s.issuer.createToken();
  await claim(s, 'ann', 'bank');
  await claim(s, 'ann', 'notary', { token: s.token.symbol });
  await claim(s, 'ben', 'bank');
  await claim(s, 'ben', 'friend');
  await claim(s, 'ben', 'notary', { token: other.symbol });
  const twoOfThem = use('claim', { topic: 'suitable', attesters: ['bank', 'notary'], min: 2 });
  await s.policy({ eligibility: [option('attested', KYC, twoOfThem)] });
  await s.mint('ann', 10);
  await s.send('ann', 'ben', 1, 'not-eligible');
  await claim(s, 'ben', 'notary', { expiresAt: s.day(1) });
  await s.travelTo(1, -1);
  await s.send('ann', 'ben', 1);
  await s.travelTo(1);
  await s.send('ann', 'ben', 1, 'not-eligible');
});

test('a required approval is drawn down, holds one way, and expires', async () => {
  const s = await stage(THREE);
  await s.rules(use('manual-approval', { mode: 'required' }));
  await s.mint('ann', 100);
  await s.send('ann', 'ben', 1, 'manual-approval');
  await approve(s, 'ann', 'ben', '10');
  await s.send('ann', 'ben', 6);
  await s.send('ann', 'ben', 5, 'manual-approval', { maxAmount: '4' });
  await s.send('ben', 'ann', 1, 'manual-approval');
  await s.travelTo(1);
  await s.send('ann', 'ben', 4, 'manual-approval', { maxAmount: '0' });
});

test("a waiver stands in for the receiver's eligibility and nothing else", async () => {
  const s = await stage({ investors: { ann: {}, ben: { kycLevel: 0 } } });
  await s.rules(use('manual-approval', { mode: 'waiver' }), use('transfer-limits', { max: '6' }));
  await s.mint('ann', 100);
  await approve(s, 'ann', 'ben', '10');
  await s.send('ann', 'ben', 7, 'transfer-limits');
  await s.send('ann', 'ben', 6);
  await s.send('ann', 'ben', 5, 'not-eligible', { maxAmount: '4' });
  await s.block('ben');
  await s.send('ann', 'ben', 4, 'blocked');
});

test('mints stay within the reserves, and stop when the feed is stale or broken', async () => {
  const s = await stage(THREE);
  const feed = await s.deploy('feed', FEED);
  const report = (time: string) => s.store('feed', UPDATED_AT_SLOT, Date.parse(time) / 1000);
  await s.store('feed', ANSWER_SLOT, 100);
  await report(s.day(0));
  await s.rules(use('reserve-cap', { feed, maxAge: 3600 }));
  await s.mint('ann', 101, 'reserve-cap', { maxAmount: '100' });
  await s.travelTo(0, 3600);
  await s.mint('ann', 50);
  await s.travelTo(0, 3601);
  await s.mint('ann', 1, 'reserve-cap', { maxAmount: '0' });
  await report(s.day(0, 3601));
  await s.mint('ann', 1);
  await s.deployBroken('feed');
  await s.mint('ann', 1, 'reserve-cap');
});
