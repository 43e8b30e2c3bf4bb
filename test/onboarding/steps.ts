import { until } from '../../apps/cli/src/sandbox/wait';
import { load } from '../lists/steps';
import { randomAddress } from '../support/chain';
import type { Caller, Json } from '../support/client';
import { type Issuer, newIssuer } from '../support/issuer';
import type { Sandbox } from '../support/sandbox';

export const VERIFIED = { status: 'verified', method: 'Passport, seen in person' };
export const LISTED_NAME = 'Viktor Drazenko';
export const LISTED_ROW = `7,${LISTED_NAME},person`;
/** So that a list may lose an entry without being refused as shrunken. */
const OTHER_ROWS = Array.from({ length: 30 }, (_, id) => `f${id},Quarry ${id} Ltd,organization`);

export async function loadList(issuer: Caller, rows = [LISTED_ROW]) {
  const { ok, body } = await load(issuer, 'watch', [...rows, ...OTHER_ROWS]);
  if (!ok) throw new Error(body.detail);
}

export async function screeningIssuer(sandbox?: Sandbox): Promise<Issuer> {
  const issuer = await newIssuer(sandbox);
  await loadList(issuer);
  return issuer;
}

/** A person whom no list has, and whom the issuer has verified. */
export function applicant(ref: string, fields: Json = {}): Json {
  return { ref, name: 'Frank Osei', country: 'NL', wallets: [randomAddress()], identity: VERIFIED, ...fields };
}

export const pathOf = ({ id }: Json) => `/v1/applications/${id}`;

/** The application, once it is as `holds` says, or has that status. */
export function reaches(caller: Caller, application: Json, holds: string | ((found: Json) => unknown)): Promise<Json> {
  return until(`the application to be ${holds}`, async () => {
    const found = await caller.api('GET', pathOf(application));
    return (typeof holds === 'string' ? found.status === holds : holds(found)) && found;
  });
}

export const waitsFor =
  (...needs: string[]) =>
  ({ waitingFor }: Json) =>
    waitingFor.join() === needs.join();

/** Applies, and gives the application once the worker has screened it. */
export async function apply(caller: Caller, ref: string, fields: Json = {}): Promise<Json> {
  const submitted = await caller.api('POST', '/v1/applications', applicant(ref, fields));
  return reaches(caller, submitted, ({ waitingFor }) => !waitingFor.includes('screening'));
}

export const codesOf = ({ reasons }: Json): string[] => reasons.map(({ code }) => code);

export function decide(caller: Caller, id: string, decision: string, more = {}) {
  return caller.request('POST', `/v1/cases/${id}/decision`, { decision, reason: 'Compared the documents', ...more });
}

/** The one open case of a kind, once there is one. */
export async function openCase(issuer: Caller, kind: string): Promise<Json> {
  const { id } = await until(`a case of ${kind}`, async () => {
    return (await issuer.api('GET', `/v1/cases?status=open&kind=${kind}`)).items[0];
  });
  return issuer.api('GET', `/v1/cases/${id}`);
}

export const investorOf = (issuer: Caller, ref: string) => issuer.api('GET', `/v1/investors/${ref}`);

export const isInvestor = async (issuer: Caller, ref: string) =>
  (await issuer.request('GET', `/v1/investors/${ref}`)).ok;

export const suspicions = async (issuer: Caller) => (await issuer.api('GET', '/v1/suspicious-activity')).items;
