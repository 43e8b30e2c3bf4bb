import type { ListDraft } from './draft';
import { readFtmJson } from './ftm-json';
import type { ListFile } from './reading';
import { readNamedRows, startOf, valuesIn } from './text';
import { entryTypeOf, topicOf } from './vocabulary';

/** A cell is itself a row with semicolons, in which a value that holds one is quoted. */
function valuesOfCell(cell: string): string[] {
  return [...cell.matchAll(/"([^"]*(?:""[^"]*)*)"(?=;|$)|[^;]+/g)].map(
    ([plain, quoted]) => quoted?.replaceAll('""', '"') ?? plain.trim(),
  );
}

/** OpenSanctions' targets.simple.csv. It has no topics, so a PEP is known only by the names of its data sets. */
async function readTargets(list: ListDraft, file: ListFile): Promise<void> {
  const { hasLineEnd } = await readNamedRows(file, ['id', 'schema', 'name'], (cell, row) => {
    const entry = list.open(cell('id'), entryTypeOf(cell('schema')) ?? 'unknown', file, row);
    for (const name of [cell('name'), ...valuesOfCell(cell('aliases'))]) {
      if (entry.type === 'wallet') entry.addIdentifier('publicKey', name);
      else entry.addNewName(name, 'alias');
    }
    list.addBirthDates(entry, valuesIn(cell('birth_date')));
    for (const code of valuesIn(cell('countries'))) entry.addCountry(code);
    for (const value of valuesOfCell(cell('identifiers'))) entry.addIdentifier('Identifier', value);
    for (const program of valuesIn(cell('program_ids'))) entry.addProgram(program);
    for (const topic of valuesIn(cell('topics'))) entry.topics.add(topicOf(topic));
    if (/(?:^|[^a-z])peps?(?![a-z])|politically exposed/i.test(cell('dataset'))) entry.topics.add('pep');
    if (cell('sanctions') !== '') entry.topics.add('sanction');
  });
  list.endsProperly = hasLineEnd;
}

/** Either of OpenSanctions' forms, told apart by the first character. */
export async function readFtm(list: ListDraft, file: ListFile): Promise<void> {
  const isJson = /^[{[]/.test(await startOf(file));
  await (isJson ? readFtmJson : readTargets)(list, file);
}
