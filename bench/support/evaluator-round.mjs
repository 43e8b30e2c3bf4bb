// One round of the evaluator's benchmark. It prints each side's evaluations a second, as JSON.
import { Engine } from 'json-rules-engine';
import { builtInModules, check, investorState, parsePolicy, refusals } from '../../dist/libs/modules/src/index.js';
import {
  COUNTRIES,
  DAILY_LIMIT,
  DAY,
  HOLDING,
  makeInvestors,
  MAX_BALANCE,
  randomMove,
  REFERENCE_POLICY,
} from './register.mjs';
import { inTurns, median } from './report.mjs';

const NOW = Math.floor(Date.now() / 1000);
const TURN_MS = 300;

const investors = makeInvestors(10_000).map((investor, index) => ({
  ...investor,
  country: index % 40 === 0 ? 'KP' : investor.country,
  kycExpiresAt: index % 40 === 1 ? NOW - DAY : NOW + DAY,
  sentToday: index % 2 === 0 ? 100 : 0,
}));
const byWallet = new Map(investors.map((investor) => [investor.wallet, investor]));
const moves = Array.from({ length: 10_000 }, () => randomMove(investors));

const { policy } = parsePolicy(REFERENCE_POLICY, { registry: builtInModules, decimals: 0 });
const wallets = investors.map(({ ref, wallet: address, country, kycExpiresAt, sentToday }) => {
  const facts = { country, accredited: false, lists: [], kycLevel: 1, kycExpiresAt, claims: [] };
  const investor = investorState({ ref, facts, holding: BigInt(HOLDING) });
  investor.cells.set('volume-limit', BigInt(Math.floor(NOW / DAY)), BigInt(sentToday));
  return [address, { address, blocked: false, balance: BigInt(HOLDING), frozen: 0n, investor }];
});
const supply = BigInt(HOLDING * investors.length);
const state = {
  decimals: 0,
  paused: false,
  supply,
  wallets: new Map(wallets),
  approvals: [],
  census: null,
  answers: new Map(),
};
const ourMoves = moves.map(({ from, to, amount }) => ({
  operation: 'transfer',
  from,
  to,
  amount: BigInt(amount),
  at: NOW,
}));

// One rule of flat facts, which is the engine's fastest form. It has no gates to judge.
const conditions = [
  ...['sender', 'receiver'].flatMap((party) => [
    { fact: `${party}Level`, operator: 'greaterThanInclusive', value: 1 },
    { fact: `${party}Expiry`, operator: 'greaterThan', value: NOW },
    { fact: `${party}Country`, operator: 'in', value: Object.keys(COUNTRIES) },
  ]),
  { fact: 'holdingAfter', operator: 'lessThanInclusive', value: MAX_BALANCE },
  { fact: 'sentAfter', operator: 'lessThanInclusive', value: DAILY_LIMIT },
];
const engine = new Engine([{ conditions: { all: conditions }, event: { type: 'allowed' } }]);

function factsOf({ from, to, amount }) {
  const [sender, receiver] = [byWallet.get(from), byWallet.get(to)];
  return {
    senderLevel: 1,
    senderExpiry: sender.kycExpiresAt,
    senderCountry: sender.country,
    receiverLevel: 1,
    receiverExpiry: receiver.kycExpiresAt,
    receiverCountry: receiver.country,
    holdingAfter: HOLDING + Number(amount),
    sentAfter: sender.sentToday + Number(amount),
  };
}
const preparedFacts = moves.map(factsOf);

async function theirVerdicts(inputs, toFacts) {
  const verdicts = [];
  for (const input of inputs) verdicts.push((await engine.run(toFacts(input))).events.length > 0);
  return verdicts;
}

const expected = (await theirVerdicts(moves, factsOf)).join();

const perSecond = (judgeAll) => async () => {
  let [judged, verdicts] = [0];
  const started = performance.now();
  for (; performance.now() - started < TURN_MS; judged += moves.length) verdicts = await judgeAll();
  const rate = (judged * 1000) / (performance.now() - started);
  if (verdicts.join() !== expected) throw new Error('The two sides gave different verdicts.');
  return rate;
};

const sides = {
  ours: perSecond(() => ourMoves.map((move) => refusals(policy, state, move).length === 0)),
  whole: perSecond(() => ourMoves.map((move) => check(policy, state, move).allowed)),
  theirs: perSecond(() => theirVerdicts(moves, factsOf)),
  spared: perSecond(() => theirVerdicts(preparedFacts, (facts) => facts)),
};
const figures = Object.entries(await inTurns(sides, 3));
console.log(JSON.stringify(Object.fromEntries(figures.map(([side, rates]) => [side, median(rates)]))));
