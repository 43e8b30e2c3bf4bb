import { alpha2ToAlpha3 } from 'i18n-iso-countries';
import { VendorError } from './errors';
import type { Applicant } from './types';

/** As many as a name vendor gives in one answer. */
export const MAX_NAME_HITS = 100;

/** A sanctioned namesake could be among the hits that were left out. */
export function tooManyHits(vendor: string): VendorError {
  return new VendorError('rejected', `${vendor} has more hits than it returned. Give a fuller name.`);
}

/** An applicant as identity vendors take one: two names, a whole date, and an alpha-3 country. */
export function particularsOf(applicant: Applicant): {
  firstName: string;
  lastName: string;
  dob?: string;
  country?: string;
} {
  const { name, birthDate, country } = applicant;
  const words = name.trim().split(/\s+/);
  const last = words.at(-1) ?? name;
  return {
    firstName: applicant.firstName ?? (words.slice(0, -1).join(' ') || last),
    lastName: applicant.lastName ?? last,
    dob: /^\d{4}-\d\d-\d\d$/.test(birthDate ?? '') ? birthDate : undefined,
    country: country && alpha2ToAlpha3(country),
  };
}
