import type { EntryDraft, ListDraft } from './draft';
import type { ListFile } from './reading';
import { valuesIn } from './text';
import { readXml, type XmlElement } from './xml';

const NAME_PARTS = ['FIRST_NAME', 'SECOND_NAME', 'THIRD_NAME', 'FOURTH_NAME'];
/** Some aliases hold several spellings: "Azim Adhajani; Azim Agha-Jani". */
const BETWEEN_SPELLINGS = /;| [a-z]\) /;
/** "French national identity card number 050456101445" */
const BEFORE_NUMBER = /^\D*\b(?:number|no\.):? /i;
const COUNTRIES = [
  'NATIONALITY/VALUE',
  'INDIVIDUAL_ADDRESS/COUNTRY',
  'INDIVIDUAL_PLACE_OF_BIRTH/COUNTRY',
  'ENTITY_ADDRESS/COUNTRY',
];

function addBirthDate(entry: EntryDraft, date: XmlElement): void {
  const span = [date.text('FROM_YEAR'), date.text('TO_YEAR')].filter(Boolean).join(' to ');
  const written = date.text('DATE').slice(0, 10) || date.text('YEAR') || span || date.text('NOTE');
  entry.addBirthDate(date.text('TYPE_OF_DATE') === 'APPROXIMATELY' ? `circa ${written}` : written);
}

/** The Security Council's consolidated list. */
export async function readUnXml(list: ListDraft, file: ListFile): Promise<void> {
  const read = (record: XmlElement, row: number): void => {
    const reference = record.text('REFERENCE_NUMBER');
    const type = record.name === 'INDIVIDUAL' ? 'person' : 'organization';
    const entry = list.open(record.text('DATAID') || reference, type, file, row);
    entry.addName(NAME_PARTS.flatMap((part) => record.texts(part)).join(' '), 'alias');
    for (const alias of record.all(`${record.name}_ALIAS`)) {
      const kind = alias.text('QUALITY').toLowerCase() === 'low' ? 'weak' : 'alias';
      for (const name of valuesIn(alias.text('ALIAS_NAME'), BETWEEN_SPELLINGS)) entry.addName(name, kind);
      entry.addBirthDate(alias.text('DATE_OF_BIRTH'));
    }
    entry.addName(record.text('NAME_ORIGINAL_SCRIPT'), 'alias');
    for (const date of record.all('INDIVIDUAL_DATE_OF_BIRTH')) addBirthDate(entry, date);
    for (const country of COUNTRIES.flatMap((path) => record.texts(path))) entry.addCountry(country);
    for (const paper of record.all('INDIVIDUAL_DOCUMENT')) {
      entry.addIdentifier(
        paper.text('TYPE_OF_DOCUMENT') || 'Document',
        paper.text('NUMBER').replace(BEFORE_NUMBER, ''),
      );
    }
    entry.addIdentifier('UN reference number', reference);
    entry.addProgram(record.text('UN_LIST_TYPE'));
    entry.addWalletsIn(record.text('COMMENTS1'));
  };

  const records = new Map(['INDIVIDUAL', 'ENTITY'].map((name) => [name, read]));
  const { dateGenerated = '' } = await readXml(file, { root: 'CONSOLIDATED_LIST', records });
  list.publishedAt = /^\d{4}-\d\d-\d\d/.exec(dateGenerated)?.[0] ?? null;
}
