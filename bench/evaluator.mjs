// The evaluator beside json-rules-engine: the same eight conditions on the same moves, a tenth of which are refused.
// Both look the parties up among 10,000.
// Our rate differs by up to two times from one process to the next, so each round has a process of its own.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { atLeast, median, ratios, saveForChart, show } from './support/report.mjs';

const ROUNDS = 11;
const round = fileURLToPath(new URL('support/evaluator-round.mjs', import.meta.url));

const rounds = Array.from({ length: ROUNDS }, () => JSON.parse(execFileSync(process.execPath, [round])));
const [ours, whole, theirs, spared] = ['ours', 'whole', 'theirs', 'spared'].map((side) =>
  rounds.map((rates) => rates[side]),
);
show('Gatehouse, verdict and reasons', ours, ' a second');
show('Gatehouse, also the largest amount and the earliest time', whole, ' a second');
show('json-rules-engine', theirs, ' a second');
atLeast('the evaluator against json-rules-engine', ratios(ours, theirs), { reach: 20, unit: '×' });
show('the same, with the largest amount and the earliest time', ratios(whole, theirs), '×');
show('the same, when the engine alone is spared its look-ups', ratios(ours, spared), '×');
saveForChart('evaluator', [
  {
    title: 'Evaluations a second, in process (more is better)',
    bars: { Gatehouse: median(ours), 'json-rules-engine': median(theirs) },
  },
]);
