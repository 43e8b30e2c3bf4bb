// Checks a second beside T-REX's own pre-check by RPC: the reference policy, and random parties among 10,000 holders.
import { setTimeout as sleep } from 'node:timers/promises';
import { Wallet } from 'ethers';
import { answersASecond } from './support/load.mjs';
import { secondsOf } from './support/measure.mjs';
import { admitToTrex, createTrex } from './support/peers.mjs';
import { withPlatform } from './support/platform.mjs';
import {
  createToken,
  importInvestors,
  makeInvestors,
  mintTo,
  pick,
  randomMove,
  REFERENCE_POLICY,
  units,
} from './support/register.mjs';
import { atLeast, inTurns, median, ratios, saveForChart, show } from './support/report.mjs';

const HOLDERS = 10_000;
const BATCH = 1000;
const SINGLY = { connections: 64, variety: 400, seconds: 3 };
const IN_BATCHES = { connections: 2, variety: 20, seconds: 3 };
const WRITES_A_SECOND = 20;

const investors = makeInvestors(HOLDERS);
const moves = (count) => Array.from({ length: count }, () => randomMove(investors));
const occurrences = (text, part) => text.split(part).length - 1;
const word = (value) => BigInt(value).toString(16).padStart(64, '0');

/** T-REX gets its two calls in one JSON-RPC batch, which is its best case. */
function trexLoad({ rpcUrl }, { identityRegistry, compliance }, size, shape) {
  const callOf = (contract, name) => {
    const { selector } = contract.interface.getFunction(name);
    return (...args) => [{ to: contract.target, data: selector + args.map(word).join('') }, 'latest'];
  };
  const [isVerified, canTransfer] = [callOf(identityRegistry, 'isVerified'), callOf(compliance, 'canTransfer')];
  const calls = ({ from, to, amount }) => [isVerified(to), canTransfer(from, to, units(amount))];
  const asRequest = (params, id) => ({ jsonrpc: '2.0', id, method: 'eth_call', params });
  const makeBody = () => JSON.stringify(moves(size).flatMap(calls).map(asRequest));
  const isRight = (body) => occurrences(body, `"0x${word(1)}"`) === 2 * size;
  return async () => size * (await answersASecond({ url: rpcUrl, makeBody, isRight, ...shape }));
}

function ourLoad({ apiUrl }, { path }, apiKey, size, shape) {
  const url = `${apiUrl}${path}/checks${size > 1 ? '/batch' : ''}`;
  const headers = { authorization: `Bearer ${apiKey}` };
  const makeBody = () => JSON.stringify(size > 1 ? { checks: moves(size) } : randomMove(investors));
  const isRight = (body) => occurrences(body, '"allowed":true') === size;
  return async () => size * (await answersASecond({ url, headers, makeBody, isRight, ...shape }));
}

/** Changes of investors, which the worker mirrors, so that what the API knows keeps going out of date. */
async function whileWriting({ client }, measure) {
  let measuring = true;
  const write = async () => {
    for (let turn = 0; measuring; turn += 1) {
      const writing = client.api('PATCH', `/v1/investors/${pick(investors).ref}`, { kycLevel: 2 + (turn % 2) });
      await Promise.all([writing, sleep(1000 / WRITES_A_SECOND)]);
    }
  };
  const [figure] = await Promise.all([measure().finally(() => (measuring = false)), write()]);
  return figure;
}

/** Every wallet once, in an API process that knows none of them. */
async function firstSight(platform, { path }) {
  await platform.restartApi();
  const checks = investors
    .slice(0, HOLDERS / 2)
    .map(({ wallet }, index) => ({ from: wallet, to: investors.at(-1 - index).wallet, amount: '100' }));
  const seconds = await secondsOf(async () => {
    for (let start = 0; start < checks.length; start += BATCH) {
      await platform.client.api('POST', `${path}/checks/batch`, { checks: checks.slice(start, start + BATCH) });
    }
  });
  return checks.length / seconds;
}

await withPlatform(async (platform) => {
  const trex = await createTrex(await platform.signerAt(Wallet.createRandom().address), { reference: true });
  await admitToTrex(trex, investors);
  const token = await createToken(platform, 'REF', REFERENCE_POLICY);
  await importInvestors(platform, investors);
  await mintTo(platform, token, investors);
  const { apiKey } = await platform.client.api('POST', '/v1/keys', { name: 'Venue', roles: ['checker'] });

  const live = { url: `${platform.apiUrl}/health/live`, isRight: (body) => body.includes('ok'), ...SINGLY };
  const singly = ourLoad(platform, token, apiKey, 1, SINGLY);
  const figures = await inTurns({
    ours: singly,
    theirs: trexLoad(platform, trex, 1, SINGLY),
    health: () => answersASecond(live),
    ourBatches: ourLoad(platform, token, apiKey, BATCH, IN_BATCHES),
    theirBatches: trexLoad(platform, trex, BATCH, IN_BATCHES),
  });
  const { ours, theirs, health, ourBatches, theirBatches } = figures;
  show('Gatehouse, one check a request', ours, ' a second');
  show('T-REX, one check a request', theirs, ' a second');
  show('/health/live', health, ' a second');
  atLeast('single checks against T-REX', ratios(ours, theirs), { reach: 1.5, aim: 3, unit: '×' });
  atLeast('single checks against /health/live', ratios(ours, health), { reach: 0.25, unit: '×' });
  show('Gatehouse, 1,000 a request', ourBatches, ' a second');
  show('T-REX, 1,000 a request', theirBatches, ' a second');
  atLeast('batches against T-REX', ratios(ourBatches, theirBatches), { reach: 5, aim: 30, unit: '×' });

  const { busy } = await inTurns({ busy: () => whileWriting(platform, singly) }, 3);
  show(
    `Gatehouse, one a request, beside up to ${WRITES_A_SECOND} writes a second and their mirroring`,
    busy,
    ' a second',
  );
  await platform.settle(token.path);
  show(
    'Gatehouse, 1,000 a request, just started and with every wallet new to it',
    [await firstSight(platform, token)],
    ' a second',
  );
  saveForChart('checks', [
    {
      title: 'Checks a second, one a request (more is better)',
      bars: { Gatehouse: median(ours), 'T-REX by RPC': median(theirs) },
    },
    {
      title: 'Checks a second, 1,000 a request (more is better)',
      bars: { Gatehouse: median(ourBatches), 'T-REX by RPC': median(theirBatches) },
    },
  ]);
});
