import { tagOf } from '../common';
import type { Risk } from './application';
import type { Dossier } from './dossier';
import { discrepancies, identityStatus, isSameName } from './identity';
import type { Signal } from './tier';

/** A risk that is no entry of a list. `about` tells it from others of its code. */
export function plainRisk(signal: Signal, about: unknown[], details: object = {}): Risk {
  const { code, message } = signal;
  return {
    key: tagOf([code, about]),
    kind: 'risk',
    summary: message,
    details: { code, ...details },
    signals: [signal],
  };
}

export function doubt(message: string, about: unknown[], details?: object): Risk {
  return plainRisk({ code: 'unknown', message }, about, details);
}

export function isDoubt({ signals }: Risk): boolean {
  return signals.some(({ code }) => code === 'unknown');
}

function declaredRisks({ application: { applicant } }: Dossier): Risk[] {
  return [applicant, ...applicant.beneficialOwners].flatMap(({ name, pep, adverseMedia }, party) => {
    const signals: Signal[] = [];
    if (pep) signals.push({ code: 'pep', party, message: `"${name}" is declared to be politically exposed.` });
    if (adverseMedia)
      signals.push({ code: 'adverse-media', party, message: `Adverse media is declared on "${name}".` });
    return signals.map((signal) => plainRisk(signal, [party]));
  });
}

function countryRisks({ application, names, settings }: Dossier): Risk[] {
  const documented = application.identity.verification?.person?.country;
  return names.flatMap(({ party: { name, country }, index: party }) =>
    [country, party === 0 ? documented : null]
      .filter((each) => each && settings.highRiskCountries.includes(each))
      .map((each) => {
        const message = `"${name}" is from ${each}, a high-risk country.`;
        return plainRisk({ code: 'high-risk-country', party, message }, [party, each]);
      }),
  );
}

/** Who the applicant is counts as unknown while the accounts of it disagree. */
function identityRisks({ application, investor }: Dossier): Risk[] {
  const { applicant, identity, round } = application;
  const status = identityStatus(identity);
  const risks = discrepancies(applicant, identity.verification?.person).map((fact) =>
    doubt(`The verified documents show ${fact}, which the application does not.`, [fact]),
  );
  const given = [applicant.firstName, applicant.lastName].filter(Boolean).join(' ');
  for (const [name, whose] of [
    [investor?.name, 'The investor with this reference is named'],
    [given, 'The first and last name make'],
  ]) {
    if (name && !isSameName(name, applicant.name))
      risks.push(doubt(`${whose} "${name}", not "${applicant.name}".`, [name]));
  }
  if (investor?.type && investor.type !== applicant.type) {
    risks.push(doubt(`The investor with this reference is of type ${investor.type}.`, [investor.type]));
  }
  if (status === 'review' || (round > 0 && status !== 'verified')) {
    const cause = identity.problem ?? identity.verification?.native;
    risks.push(doubt(`The vendor does not vouch for the identity: ${cause}`, ['identity']));
  }
  return risks;
}

/** Applying again in other words must not be a way around a refusal, or around a review. */
function pastRisks({ application, confirmed, turnedDown, uncleared }: Dossier): Risk[] {
  if (application.round > 0) return [];
  return [
    ...confirmed.map(({ list, id }) =>
      doubt(`This reference was once confirmed to be entry ${id} of ${list}.`, [list, id]),
    ),
    ...turnedDown.map((id) => doubt(`The earlier application ${id} was turned down.`, [id], { applicationId: id })),
    ...uncleared.map((id) =>
      doubt(`The case ${id} has a possible sanctions match that is not cleared.`, [id], { caseId: id }),
    ),
  ];
}

/** What needs no list and no vendor to be seen. */
export function evidentRisks(dossier: Dossier): Risk[] {
  const risks = [declaredRisks, countryRisks, identityRisks, pastRisks].flatMap((find) => find(dossier));
  if (dossier.application.round === 0) return risks;
  const summary = 'The periodic review is due.';
  return [{ key: 'review-due', kind: 'risk', summary, details: { code: 'review-due' }, signals: [] }, ...risks];
}
