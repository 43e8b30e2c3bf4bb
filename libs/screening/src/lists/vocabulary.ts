import { BadCell, bareName, country } from '@gatehouse/files';
import { LRUCache } from 'lru-cache';
import type { EntryType, Topic } from '../entry';

function byWord<Value>(groups: [Value, string][]): Map<string, Value> {
  return new Map(groups.flatMap(([value, words]) => words.split(' ').map((word) => [word, value] as const)));
}

const TYPES = byWord<EntryType>([
  ['person', 'person individual naturalperson'],
  ['organization', 'organization organisation org entity company business corporation publicbody legalperson'],
  ['vessel', 'vessel ship'],
  ['aircraft', 'aircraft airplane'],
  ['wallet', 'wallet cryptowallet'],
  ['unknown', 'unknown legalentity security'],
]);

/** Reads the words of every format, FollowTheMoney's schemata among them. */
export function entryTypeOf(word: string): EntryType | undefined {
  return TYPES.get(bareName(word));
}

/** Of FollowTheMoney's topics only `sanction` itself means listed: `sanction.linked` and its like do not. */
export function topicOf(word: string): Topic {
  const topic = word.trim().toLowerCase();
  if (/^sanction(?:s|ed)?$/.test(topic)) return 'sanction';
  if (/^(?:peps?$|role\.(?:pep|rca)\b)/.test(topic)) return 'pep';
  return /^adverse[ _-]?media$/.test(topic) ? 'adverse-media' : 'other';
}

/** Places as OFAC and the UN name them. */
const PLACES = byWord([
  ['PS', 'palestinian westbank gaza regiongaza regionwestbank stateofpalestine'],
  ['UA', 'regioncrimea'],
  ['CG', 'congorepublicofthe'],
]);

const LONGEST_COUNTRY = 80;
const known = new LRUCache<string, string>({ max: 10_000, memoMethod: lookUp });

function lookUp(text: string): string {
  try {
    return PLACES.get(bareName(text)) ?? country().read(text, 0);
  } catch (error) {
    if (error instanceof BadCell) return '';
    throw error;
  }
}

/** The ISO 3166 alpha-2 code of a code or an English name. */
export function countryOf(text: string): string | undefined {
  return (text !== '' && text.length <= LONGEST_COUNTRY && known.memo(text)) || undefined;
}

const IDENTIFYING =
  /passport|cedula|licen[cs]e|\b(?:id|no|number|code|certificate|card|permit|registration|identification|visa|bik)\b|#/i;
const ACRONYM = /^[A-Z][A-Z./-]{2,}$/;
const DESCRIPTIVE =
  /phone|fax|\btel\b|date|linked|sanction|directive|order|nationality|country|website|email|^(?:[DP]OB|TEL)\b/i;

/** OFAC files genders, dates and legal notes with the passports and registration numbers. */
export function namesAnIdentifier(label: string): boolean {
  return (IDENTIFYING.test(label) || ACRONYM.test(label)) && !DESCRIPTIVE.test(label);
}
