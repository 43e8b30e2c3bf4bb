import { mkdirSync, writeFileSync } from 'node:fs';
import { percentile } from './measure.mjs';

/** Where each benchmark leaves its bars, and the chart is drawn. */
export const RESULTS = new URL('../../.cache/bench/', import.meta.url);

export const median = (values) => percentile(values, 0.5);

export function formatFigure(figure) {
  return figure.toLocaleString('en-US', { maximumFractionDigits: figure >= 100 ? 0 : figure >= 10 ? 1 : 2 });
}

/** The median of some rounds, with the lowest and the highest. */
export function withSpread(values, unit = '') {
  const [low, high] = [Math.min(...values), Math.max(...values)].map(formatFigure);
  return `${formatFigure(median(values))}${unit}${low === high ? '' : ` (${low} to ${high})`}`;
}

/** Round by round, so that what slowed the machine down for one side did so for the other. */
export const ratios = (ours, theirs) => ours.map((figure, round) => figure / theirs[round]);

/** Takes the sides in turn, once to warm up and then for each round. Gives each side's figures. */
export async function inTurns(sides, rounds = 5) {
  const figures = Object.fromEntries(Object.keys(sides).map((name) => [name, []]));
  for (let round = 0; round <= rounds; round += 1) {
    for (const [name, measure] of Object.entries(sides)) {
      const figure = await measure();
      if (round > 0) figures[name].push(figure);
    }
  }
  return figures;
}

export function show(what, values, unit) {
  console.log(`        ${what}: ${withSpread(values, unit)}`);
}

function holdTo(what, values, { reach, aim, unit = '' }, bound, meets) {
  const met = (target) => target !== undefined && meets(median(values), target);
  const verdict = met(aim) ? 'aim met' : met(reach) ? 'reached' : 'MISSED ';
  const targets = `${bound} ${formatFigure(reach)}${aim === undefined ? '' : `, aim ${formatFigure(aim)}`}`;
  console.log(`${verdict} ${what}: ${withSpread(values, unit)}; ${targets}`);
  if (!met(reach)) process.exitCode = 1;
}

/** Both print a figure beside its targets, and fail the benchmark if `reach` is missed. */
export const atLeast = (what, values, targets) => holdTo(what, values, targets, 'at least', (a, b) => a >= b);
export const atMost = (what, values, targets) => holdTo(what, values, targets, 'at most', (a, b) => a <= b);

/** `panels` are `{title, bars: {label: figure}}`; a label that starts with "Gatehouse" is drawn as ours. */
export function saveForChart(name, panels) {
  mkdirSync(RESULTS, { recursive: true });
  writeFileSync(new URL(`${name}.json`, RESULTS), JSON.stringify(panels));
}
