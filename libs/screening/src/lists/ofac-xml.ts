import type { ListDraft } from './draft';
import { addLabelled, addPlace, readRemarks } from './ofac-remarks';
import { type ListFile, unreadable } from './reading';
import { entryTypeOf } from './vocabulary';
import { readXml, type XmlElement } from './xml';

const COUNTRIES = ['nationalityList/nationality', 'citizenshipList/citizenship', 'addressList/address'];

/** As in OFAC's CSV, so that a change of format changes no name. */
function nameOf(element: XmlElement): string {
  return [element.text('lastName'), element.text('firstName')].filter(Boolean).join(', ');
}

/** OFAC's SDN.XML and consolidated.xml. */
export async function readOfacXml(list: ListDraft, file: ListFile): Promise<void> {
  let promised = 0;
  let found = 0;

  const readHead = (head: XmlElement): void => {
    promised = Number(head.text('Record_Count'));
    const date = /^(\d\d)\/(\d\d)\/(\d{4})$/.exec(head.text('Publish_Date'));
    if (date) list.publishedAt = `${date[3]}-${date[1]}-${date[2]}`;
  };

  const readEntry = (record: XmlElement, row: number): void => {
    found += 1;
    const entry = list.open(record.text('uid'), entryTypeOf(record.text('sdnType')) ?? 'unknown', file, row);
    entry.addName(nameOf(record), 'alias');
    for (const aka of record.all('akaList/aka')) {
      entry.addName(nameOf(aka), aka.text('category').toLowerCase() === 'weak' ? 'weak' : 'alias');
    }
    for (const program of record.texts('programList/program')) entry.addProgram(program);
    for (const date of record.texts('dateOfBirthList/dateOfBirthItem/dateOfBirth')) entry.addBirthDate(date);
    for (const place of record.texts('placeOfBirthList/placeOfBirthItem/placeOfBirth')) addPlace(entry, place);
    for (const country of COUNTRIES.flatMap((path) => record.texts(`${path}/country`))) entry.addCountry(country);
    for (const id of record.all('idList/id')) addLabelled(entry, id.text('idType'), id.text('idNumber'));
    readRemarks(entry, record.text('remarks'));
  };

  // The first name is misspelt in OFAC's schema.
  const records = new Map([
    ['publshInformation', readHead],
    ['sdnEntry', readEntry],
  ]);
  await readXml(file, { root: 'sdnList', records });
  if (found < promised) throw unreadable(file, `the file has ${found} entries, and its Record_Count says ${promised}`);
}
