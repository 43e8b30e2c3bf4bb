// Reads the real sanctions lists, and measures the name matcher's accuracy and its speed beside pg_trgm.
// Neither the lists nor the labelled names ship with the product: docs/name-matching.md says where they come from.
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { DEFAULT_THRESHOLD, NameIndex, parseQuery } from '../dist/libs/screening/src/index.js';
import { report } from './support/measure.mjs';
import { measurePgTrgm } from './support/pg-trgm.mjs';
import { checkRealLists, MAIN_LIST } from './support/real-lists.mjs';

const NEEDS = `This benchmark needs data that is not part of the project:
  npm run bench -- screening <folder of lists> <folder of labelled names>
The lists: ${MAIN_LIST}/sdn.csv with its three companions, and any others of docs/name-matching.md.
The names: name-pairs.csv, negatives_us.csv and ofac-perturbed-queries.csv. One folder that holds both will do.`;
const ROUNDS = 10;

function stop(message) {
  console.error(`${message}\n${NEEDS}`);
  process.exit(2);
}

const folders = process.argv.slice(2);
if (folders.length === 0) {
  console.log(`Skipped. ${NEEDS}`);
  process.exit(0);
}
const files = folders.flatMap((folder) => {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) stop(`${folder} is not a folder.`);
  return readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
});
const find = (ending) => files.find((path) => `/${path}`.endsWith(`/${ending}`));
const need = (ending) => find(ending) ?? stop(`There is no ${ending} in ${folders.join(' or ')}.`);
const rowsOf = (name) => parse(readFileSync(need(name)), { columns: true, bom: true });

function search(index, query) {
  const parsed = parseQuery(query);
  return parsed.comparable ? index.search(parsed) : undefined;
}

function cpuSecondsOf(work) {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return [(user + system) / 1e6, result];
}

function measureRecall(index, altered, negatives) {
  const ranks = altered.map(({ query, ent_num: id }) =>
    (search(index, { name: query }) ?? []).findIndex(({ entry }) => entry.id === id),
  );
  const within = (places) => ranks.filter((rank) => rank >= 0 && rank < places).length;
  report(within(10) >= 370, `altered names found: ${within(10)} of ${altered.length}, target at least 370`);
  console.log(`       ${within(5)} among the first five hits, ${within(1)} as the first`);
  // A name that cannot be compared goes to review as well.
  const alerts = (more) =>
    negatives.filter((row) => search(index, { name: row.full_name, ...more(row) })?.length !== 0);
  const byName = alerts(() => ({})).length;
  const inFull = alerts((row) => ({ type: 'person', birthDate: row.date_of_birth })).length;
  report(byName <= 10, `alerts on ${negatives.length} negatives, by name alone: ${byName}, target at most 10`);
  console.log(`       ${inFull} with type and birth date`);
}

/** Each pair as a user meets it: the listed name is in an index, and the query is searched for. */
function scorePairs(pairs, isTyped) {
  let [hits, right, wanted] = [0, 0, 0];
  for (const { schema, name1, name2, is_match: label } of pairs) {
    const type = schema === 'Person' ? 'person' : 'organization';
    const names = [{ name: name2, kind: 'primary' }];
    const index = new NameIndex([{ id: '1', type, names, birthDates: [], countries: [], identifiers: [] }]);
    const isHit = search(index, { name: name1, type: isTyped ? type : undefined })?.length > 0;
    const isMatch = label.toLowerCase() === 'true';
    hits += isHit;
    wanted += isMatch;
    right += isHit && isMatch;
  }
  const f1 = (2 * right) / (hits + wanted);
  const [precision, recall] = [right / hits, right / wanted].map((share) => share.toFixed(3));
  return { f1, text: `F1 ${f1.toFixed(3)} (precision ${precision}, recall ${recall})` };
}

function measurePairs(pairs) {
  for (const isTyped of [true, false]) {
    const { f1, text } = scorePairs(pairs, isTyped);
    report(f1 > 0.805, `${pairs.length} name pairs, ${isTyped ? 'with' : 'without'} type: ${text}, target above 0.805`);
  }
  const halfOf = ({ name1, name2 }) => createHash('sha256').update(`${name1}\n${name2}`).digest()[0] % 2;
  for (const [half, label] of ['that the rules were tuned on', 'held out'].entries()) {
    const rows = pairs.filter((pair) => halfOf(pair) === half);
    if (rows.length > 0) console.log(`       the ${rows.length} ${label}: ${scorePairs(rows, true).text}`);
  }
}

async function measureSpeed(index, entries, queries) {
  // Both engines are warmed up first. The matcher keeps no results, so repeating the queries only steadies the figure.
  for (const name of [...queries, ...queries]) search(index, { name });
  const [seconds] = cpuSecondsOf(() => {
    for (let round = 0; round < ROUNDS; round++) for (const name of queries) search(index, { name });
  });
  const ours = (ROUNDS * queries.length) / seconds;
  console.log(`       the matcher: ${ours.toFixed(0)} queries per CPU second`);
  const names = entries.flatMap(({ id, names }) => names.map(({ name }) => ({ id, name })));
  const runs = await measurePgTrgm(names, queries, [0.3, 0.5]);
  for (const { threshold, perCpuSecond } of runs) {
    const times = ours / perCpuSecond;
    const text = `${times.toFixed(1)} times pg_trgm at ${threshold} (${perCpuSecond.toFixed(0)} per CPU second)`;
    // 0.3 is its default, and at 0.5 it misses half of the names that are altered in several ways.
    if (threshold === 0.3) report(times >= 5, `${text}, target at least 5`);
    else console.log(`       ${text}`);
  }
}

need(`${MAIN_LIST}/sdn.csv`);
const entries = await checkRealLists(find);
const [altered, negatives, pairs] = ['ofac-perturbed-queries.csv', 'negatives_us.csv', 'name-pairs.csv'].map(rowsOf);
const [seconds, index] = cpuSecondsOf(() => new NameIndex(entries));
const names = entries.reduce((total, entry) => total + entry.names.length, 0);
console.log(`\n${names} names indexed in ${seconds.toFixed(2)} CPU seconds; threshold ${DEFAULT_THRESHOLD}`);
measureRecall(index, altered, negatives);
measurePairs(pairs);
await measureSpeed(
  index,
  entries,
  altered.map(({ query }) => query),
);
