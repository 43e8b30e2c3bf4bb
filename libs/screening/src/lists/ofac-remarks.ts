import { counted, tidy } from '@gatehouse/files';
import type { EntryDraft } from './draft';
import { LIST_LIMITS } from './reading';
import { namesAnIdentifier } from './vocabulary';

/** An alias may hold apostrophes itself, so it ends only where the remark does. */
const WEAK_ALIAS = /\b[afn]\.k\.a\.?,? ?'(.{1,500}?)'(?=;|\.|\s*$)/gi;
const BIRTH_DATE = /\bDOB:? ([^;.]{4,60})/g;
const COUNTRY = /^(?:nationality(?: of registration)?|citizen|POB) (.+)$/i;
const DIGITAL_CURRENCY = /^(Digital Currency Address - \w+) (\S+)$/;
const BANK_CODE = /^(SWIFT\/BIC) (\w+)/;
/** A number starts at the first word with a digit, or at up to three capitals before it, as in "BG 831036657". */
const LABEL_AND_NUMBER = /^(\D+?):? ((?:[A-Z]{1,3} )?[^\s\d(]*\d.*?)(?= \(| issued| expires| and |,|$)/;
const LONGEST_FACT = 300;

/** "Caracas, Venezuela" ends in its country, and so does "Pyongyang, Korea, North". */
export function addPlace(entry: EntryDraft, place: string): void {
  const parts = place.split(/,\s/);
  if (!entry.addCountry(parts.slice(-2).join(', '))) entry.addCountry(parts.at(-1) ?? '');
}

function readFact(entry: EntryDraft, fact: string): void {
  const place = COUNTRY.exec(fact)?.[1];
  if (place) return addPlace(entry, place);
  const [, coded, code] = DIGITAL_CURRENCY.exec(fact) ?? BANK_CODE.exec(fact) ?? [];
  if (coded && code) return entry.addIdentifier(coded, code);
  const [, label, number] = LABEL_AND_NUMBER.exec(fact) ?? [];
  if (label && number && namesAnIdentifier(label)) entry.addIdentifier(label, number);
}

/** Reads what OFAC's CSV has no column for: weak aliases, birth dates, countries, identifiers and wallets. */
export function readRemarks(entry: EntryDraft, written: string): void {
  const { remarksLength } = LIST_LIMITS;
  if (written.length > remarksLength)
    throw entry.fault(`has remarks of more than ${counted(remarksLength)} characters`);
  const remarks = tidy(written).replace(/[‘’]/g, "'");
  entry.addWalletsIn(remarks);
  for (const [, alias = ''] of remarks.matchAll(WEAK_ALIAS)) entry.addName(alias, 'weak');
  for (const [, date = ''] of remarks.matchAll(BIRTH_DATE)) entry.addBirthDate(date);
  for (const part of remarks.split(';')) {
    const fact = part.trim().replace(/^alt\. |\.$/g, '');
    if (fact.length <= LONGEST_FACT && !/^[afn]\.k\.a\./.test(fact)) readFact(entry, fact);
  }
}

/** A structured identifier of OFAC's, in its XML or in the Consolidated Screening List. */
export function addLabelled(entry: EntryDraft, label: string, value: string): void {
  if (label.startsWith('Digital Currency') || namesAnIdentifier(label)) entry.addIdentifier(label, value);
  else entry.addWalletsIn(value);
}
