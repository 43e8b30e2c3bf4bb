import { alpha2ToAlpha3, alpha2ToNumeric, getAlpha2Codes, getNames } from 'i18n-iso-countries';
import { BadCell, shown } from '../findings';
import { bareName, type CellReader, plainText } from './column';

/** Names in use that neither ISO nor Unicode lists. */
const OTHER_NAMES: Record<string, string[]> = {
  BN: ['Brunei'],
  BO: ['Bolivia, Plurinational State of'],
  CD: ['DR Congo', 'Congo, Democratic Republic of the', 'Congo (Kinshasa)'],
  CV: ['Cabo Verde'],
  FM: ['Federated States of Micronesia'],
  GB: ['England', 'Scotland', 'Wales', 'Northern Ireland', 'United Kingdom of Great Britain and Northern Ireland'],
  HK: ['Hong Kong SAR'],
  IE: ['Republic of Ireland'],
  IR: ['Iran, Islamic Republic of'],
  KP: ["Democratic People's Republic of Korea", "Korea, Democratic People's Republic of", 'DPRK', 'Korea, North'],
  KR: ['Korea, South'],
  MD: ['Republic of Moldova'],
  MM: ['Burma'],
  MO: ['Macau'],
  NL: ['Holland', 'Netherlands, Kingdom of the'],
  PS: ['Palestine, State of'],
  SK: ['Slovak Republic'],
  SZ: ['Swaziland'],
  TZ: ['Tanzania, United Republic of'],
  VE: ['Venezuela, Bolivarian Republic of'],
  VN: ['Viet Nam'],
};

/** Names that two countries go by. */
const SHARED_NAMES = new Map([
  ['congo', 'CG or CD'],
  ['korea', 'KR or KP'],
  ['virginislands', 'VG or VI'],
]);

function nameKey(name: string): string {
  return bareName(name.replace(/\b(?:the|and)\b/gi, '').replace(/\bst\b/gi, 'saint'));
}

function indexCountries(): Map<string, string> {
  const index = new Map<string, string>();
  const isoNames = getNames('en', { select: 'all' });
  const unicodeNames = new Intl.DisplayNames('en', { type: 'region' });
  for (const code of Object.keys(getAlpha2Codes())) {
    const names = [...(isoNames[code] ?? []), unicodeNames.of(code) ?? code, ...(OTHER_NAMES[code] ?? [])];
    for (const name of names) index.set(nameKey(name), code);
    for (const other of [code, alpha2ToAlpha3(code), Number(alpha2ToNumeric(code))]) index.set(`#${other}`, code);
  }
  return index;
}

let countries: Map<string, string> | undefined;

/** Codes are matched whole, so that "N/A" is not Namibia. */
function codeKey(text: string): string {
  return /^\d{1,3}(?:\.0+)?$/.test(text) ? `#${Number(text)}` : `#${text.replace(/\.$/, '').toUpperCase()}`;
}

/** An ISO 3166 alpha-2 code, from that, an alpha-3 or numeric code, or an English name. */
export function country(): CellReader<string> {
  const index = (countries ??= indexCountries());
  return {
    read(cell) {
      const text = plainText(cell, 'a country');
      const byCode = index.get(codeKey(text));
      if (byCode) return byCode;
      const name = nameKey(text);
      const choices = SHARED_NAMES.get(name);
      if (choices) throw new BadCell(`${shown(text)} is the name of two countries: write ${choices}`);
      const byName = index.get(name);
      if (byName) return byName;
      throw new BadCell(`must be an ISO 3166 code or the English name of a country, and is ${shown(text)}`);
    },
  };
}
