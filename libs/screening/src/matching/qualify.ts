import type { DateRange, ListEntry } from '../entry';
import type { ComparableQuery } from './query';

/** Shares of the way from the name's score up to 1. */
const AGREES = { day: 0.75, period: 0.6, country: 0.25 };
/** Shares of the way from the name's score down to the threshold. */
const DIFFERS = { date: 0.6, nearDate: 0.2, country: 0.25 };

export interface Qualified {
  score: number;
  notes: string[];
}

/**
 * Moves a hit's score by birth date and country, but never across the threshold: lists have wrong and missing dates,
 * and people have several passports, so dismissing a name is for whoever reviews the hit.
 */
export function qualify(score: number, threshold: number, query: ComparableQuery, entry: ListEntry): Qualified {
  const notes: string[] = [];
  let [up, down] = [0, 0];
  const { born } = query;
  if (born && entry.birthDates.length > 0) {
    const overlapping = entry.birthDates.filter(({ from, to }) => from <= born.to && born.from <= to);
    if (overlapping.some(({ from, to }) => from === to && born.from === born.to)) {
      up += AGREES.day;
      notes.push('the birth date is the same');
    } else if (overlapping.length > 0) {
      up += AGREES.period;
      notes.push('the birth date fits the listed one');
    } else {
      const isNear = entry.birthDates.some((listed) => isWithinAYear(listed, born));
      down += isNear ? DIFFERS.nearDate : DIFFERS.date;
      notes.push(isNear ? 'the birth date differs, by a year or so at most' : 'the birth date differs');
    }
  }
  if (query.countries.length > 0 && entry.countries.length > 0) {
    const shared = query.countries.find((country) => entry.countries.includes(country));
    if (shared) up += AGREES.country;
    else down += DIFFERS.country;
    notes.push(shared ? `the country ${shared} is listed` : 'the country differs');
  }
  // Netted first, so that the same birth date outweighs another country.
  const net = up - down;
  return { score: score + net * (net > 0 ? 1 - score : score - threshold), notes };
}

function isWithinAYear(a: DateRange, b: DateRange): boolean {
  const year = (day: string): number => Number(day.slice(0, 4));
  return year(a.from) <= year(b.to) + 1 && year(b.from) <= year(a.to) + 1;
}
