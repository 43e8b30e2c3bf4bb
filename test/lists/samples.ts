// Small lists in each publisher's layout. Everyone on them is invented, but for the names in users' reports.
import type { ListFile, ListFormat } from '@gatehouse/screening';

export const WALLET = '0x52908400098527886E0F7030069857D2E4169EE7';
export const OTHER_WALLET = '0xde709f2102306220921060314715629080e2fb77';

export const file = (name: string, text: string | Buffer): ListFile => ({ name, bytes: Buffer.from(text) });

type Cell = string | number | null;

/** No header, `-0- ` for null, CRLF, and the end mark. */
export function ofacFile(name: string, rows: Cell[][], mark = '\x1a'): ListFile {
  const cell = (value: Cell) => (value === null ? '-0- ' : typeof value === 'number' ? value : `"${value}"`);
  return file(name, rows.map((row) => `${row.map(cell).join(',')}\r\n`).join('') + mark);
}

export function sdnRow(id: number, name: string, type: string | null = null, remarks: string | null = null): Cell[] {
  return [id, name, type, 'SDGT] [CYBER2', ...Array(7).fill(null), remarks];
}

/** Its first 1,000 characters end in the middle of the wallet. */
const LONG_REMARKS = `${'Gender Male; '.padEnd(948)}; Digital Currency Address - USDT ${WALLET}; a.k.a. 'NIGHTJAR'.`;

export const SDN_ROWS = [
  sdnRow(
    10,
    'QUILL, Marten John',
    'individual',
    "DOB 1972 to 1974; alt. DOB 12 Apr 1961. DOB circa 1950; POB Wonsan, Korea, North; nationality New Zealand; Gender Male; Passport X1234567 (Peru) expires 01 Oct 2026; Phone Number 5550100; a.k.a. 'DANIEL, Mohammad'; f.k.a. ''ABD AL-SA'D'.",
  ),
  sdnRow(20, 'NIGHTJAR FREIGHT, S.A.', null, LONG_REMARKS.slice(0, 1000)),
  sdnRow(30, 'GREY PETREL', 'vessel', 'Vessel Registration Identification IMO 7741109.'),
  sdnRow(40, 'HOLLOW OAK TRADING'),
];

export const SDN = ofacFile('sdn.csv', SDN_ROWS);
export const ALT = ofacFile('alt.csv', [
  [10, 1, 'aka', 'QUILL, Marty', null],
  [40, 2, 'fka', 'HOLLOW OAK EXPORTS', null],
]);
export const ADD = ofacFile('add.csv', [[20, 1, '1 Quay Street', 'Valletta', 'Malta', null]]);
export const COMMENTS = ofacFile('sdn_comments.csv', [[20, LONG_REMARKS.slice(1000)]]);

export const OFAC_XML = `<?xml version="1.0" standalone="yes"?>
<sdnList xmlns="http://tempuri.org/sdnList.xsd">
  <publshInformation><Publish_Date>03/24/2022</Publish_Date><Record_Count>2</Record_Count></publshInformation>
  <sdnEntry>
    <uid>10</uid><firstName>Marten</firstName><lastName>QUILL</lastName><sdnType>Individual</sdnType>
    <programList><program>SDGT</program></programList>
    <idList>
      <id><uid>1</uid><idType>Passport</idType><idNumber>X1234567</idNumber></id>
      <id><uid>2</uid><idType>Gender</idType><idNumber>Male</idNumber></id>
      <id><uid>3</uid><idType>Digital Currency Address - ARB</idType><idNumber>${WALLET}</idNumber></id>
    </idList>
    <akaList>
      <aka><uid>4</uid><category>strong</category><lastName>KWILL</lastName><firstName>Martin</firstName></aka>
      <aka><uid>5</uid><category>weak</category><lastName>THE PEN</lastName></aka>
    </akaList>
    <citizenshipList><citizenship><uid>6</uid><country>Burma</country></citizenship></citizenshipList>
    <dateOfBirthList><dateOfBirthItem><uid>7</uid><dateOfBirth>Feb 1964</dateOfBirth></dateOfBirthItem></dateOfBirthList>
  </sdnEntry>
  <sdnEntry><uid>20</uid><lastName>OAK &amp; ASH</lastName><sdnType>Entity</sdnType></sdnEntry>
</sdnList>`;

export const UN_XML = `<?xml version="1.0" encoding="UTF-8"?>
<CONSOLIDATED_LIST dateGenerated="2026-08-01T23:00:03.110Z">
  <INDIVIDUALS><INDIVIDUAL>
    <DATAID>69</DATAID><FIRST_NAME>ZOÉ</FIRST_NAME><SECOND_NAME>MARA</SECOND_NAME><THIRD_NAME/>
    <FOURTH_NAME>QUILL</FOURTH_NAME><UN_LIST_TYPE>DRC</UN_LIST_TYPE><REFERENCE_NUMBER>CDi.901</REFERENCE_NUMBER>
    <NAME_ORIGINAL_SCRIPT>Зоя Квилл</NAME_ORIGINAL_SCRIPT>
    <NATIONALITY><VALUE>Iran (Islamic Republic of)</VALUE></NATIONALITY>
    <INDIVIDUAL_ALIAS><QUALITY/><ALIAS_NAME/></INDIVIDUAL_ALIAS>
    <INDIVIDUAL_ALIAS><QUALITY>Good</QUALITY><ALIAS_NAME>Zoe Kwill; Zoya Kvil</ALIAS_NAME></INDIVIDUAL_ALIAS>
    <INDIVIDUAL_ALIAS><QUALITY>Low</QUALITY><ALIAS_NAME>The Pen</ALIAS_NAME></INDIVIDUAL_ALIAS>
    <INDIVIDUAL_DATE_OF_BIRTH><TYPE_OF_DATE>BETWEEN</TYPE_OF_DATE><FROM_YEAR>1973</FROM_YEAR><TO_YEAR>1974</TO_YEAR></INDIVIDUAL_DATE_OF_BIRTH>
    <INDIVIDUAL_DATE_OF_BIRTH><TYPE_OF_DATE>APPROXIMATELY</TYPE_OF_DATE><YEAR>1960</YEAR></INDIVIDUAL_DATE_OF_BIRTH>
    <INDIVIDUAL_DOCUMENT><TYPE_OF_DOCUMENT>Passport</TYPE_OF_DOCUMENT><NUMBER>Foreign passport number 515458</NUMBER></INDIVIDUAL_DOCUMENT>
  </INDIVIDUAL></INDIVIDUALS>
  <ENTITIES><ENTITY><DATAID>70</DATAID><FIRST_NAME>NIGHTJAR AIRLINES</FIRST_NAME></ENTITY></ENTITIES>
</CONSOLIDATED_LIST>`;

export const US_CSL = `_id,source,type,programs,name,addresses,alt_names,dates_of_birth,ids
a1,Entity List (EL) - Bureau of Industry and Security,,, Farview Optics (a.k.a. FVO Labs),"1 Ring Road, CN",Farview Lens; and Farview Glass,,
b2,Denied Persons List (DPL) - Bureau of Industry and Security,,,Ingo Ashdown,,,,
10,Sectoral Sanctions Identifications List (SSI) - Treasury Department,Individual,UKRAINE,"QUILL, Marten",,,,
10,Specially Designated Nationals (SDN) - Treasury Department,Individual,SDGT; IFSR,"QUILL, Marten",,,1960-05-15,"JO, 2014-08-30, K475336, Passport; Male, Gender; ${WALLET}, Digital Currency Address - ETH"
`;

const entity = (id: string, schema: string, properties: object, target = true) => ({ id, schema, properties, target });
const lines = (...entities: object[]) => entities.map((each) => `${JSON.stringify(each)}\n`).join('');

const QUILL = { name: ['Marten Quill'], weakAlias: ['The Pen'], birthDate: ['1961-04'], nationality: ['nz', 'suhh'] };
const HELD = entity('w1', 'CryptoWallet', { publicKey: [WALLET], holder: ['p1'] }, false);
const PASSPORT = entity('d1', 'Passport', { number: ['X1234567'], holder: ['p1'] }, false);

export const FTM = lines(
  HELD,
  PASSPORT,
  entity('p1', 'Person', { ...QUILL, topics: ['sanction', 'role.pep'] }),
  entity('s1', 'Sanction', { entity: ['p1'], programId: ['EU-UKR'] }, false),
  entity('c1', 'Company', { name: ['Hollow Oak'], topics: ['sanction.linked'] }),
  entity('p2', 'Person', { name: ['Bystanding Cousin'] }, false),
);

export const FTM_NESTED = lines(
  entity('p1', 'Person', {
    ...QUILL,
    topics: ['sanction', 'role.pep'],
    cryptoWallets: [HELD],
    identification: [PASSPORT],
    sanctions: [entity('s1', 'Sanction', { programId: ['EU-UKR'] }, false)],
  }),
  entity('c1', 'Company', { name: ['Hollow Oak'], topics: ['sanction.linked'] }),
);

export const FTM_CSV = `"id","schema","name","aliases","birth_date","countries","identifiers","sanctions","dataset"
"p1","Person","Marten Quill","Martin Kwill;""Quill; Marty""","1961","nz;pe","X1234567","EU - 2022","EU Sanctions"
"p2","Person","Ada Thorn","","","","","","Wikidata Politically Exposed Persons"
"w1","CryptoWallet","${WALLET}","","","","","","EU Sanctions"
`;

export const SIMPLE = `id,name,type,aliases,birthDate,country,wallets,topics
007,Zoë Quill,individual,Zoe Kwill;Z. Quill,1970-01-31,Peru,${WALLET},pep;adverse media
2,,wallet,,,,${OTHER_WALLET},
3,"Oak, Ash & Co",company,,,,,sanction
`;

export const SAMPLES: [ListFormat, ListFile[]][] = [
  ['ofac-csv', [SDN, ALT, ADD, COMMENTS]],
  ['ofac-xml', [file('sdn.xml', OFAC_XML)]],
  ['un-xml', [file('un.xml', UN_XML)]],
  ['us-csl', [file('consolidated.csv', US_CSL)]],
  ['ftm', [file('entities.ftm.json', FTM)]],
  ['ftm', [file('targets.nested.json', FTM_NESTED)]],
  ['ftm', [file('targets.simple.csv', FTM_CSV)]],
  ['simple-csv', [file('own.csv', SIMPLE)]],
];
