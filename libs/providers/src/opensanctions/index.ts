import { z, type ZodType } from 'zod';
import { defineAdapter } from '../adapter';
import { choice, distinct, fingerprintOf, fraction, identifier, secret } from '../fields';
import { MAX_NAME_HITS, tooManyHits } from '../people';
import type { NameQuery, NameVendor, Topic, VendorNameHit } from '../types';

const TITLE = 'OpenSanctions';
const SCHEMAS = { person: 'Person', organization: 'Organization' };
const texts = z.array(z.string());

const Result = z.object({
  id: z.string().min(1),
  caption: z.string(),
  score: z.number().min(0).max(1),
  match: z.boolean(),
  properties: z.object({ topics: texts.default([]) }),
  datasets: texts,
  referents: texts.default([]),
  last_change: z.string().nullish(),
  explanations: z.record(z.string(), z.object({ score: z.number(), candidate: z.string().nullish() })).nullish(),
});
type Result = z.infer<typeof Result>;

type Properties = Record<string, string[]>;

/** The service drops what it does not understand and searches with the rest, so its echo of the query is checked. */
function answerTo(
  properties: Properties,
): ZodType<{ responses: { q: { total: { value: number }; results: Result[] } } }> {
  const echo = z.object(Object.fromEntries(Object.keys(properties).map((name) => [name, texts.min(1)])));
  const response = z.object({
    status: z.literal(200),
    query: z.object({ properties: echo }),
    total: z.object({ value: z.int().min(0) }),
    results: z.array(Result),
  });
  return z.object({ responses: z.object({ q: response }) });
}

function entityOf({ name, type, birthDate, country }: NameQuery): { schema: string; properties: Properties } {
  const schema = type ? SCHEMAS[type] : birthDate ? SCHEMAS.person : 'LegalEntity';
  const properties = {
    name: [name],
    ...(birthDate && schema === SCHEMAS.person && { birthDate: [birthDate] }),
    ...(country && { country: [country.toLowerCase()] }),
  };
  return { schema, properties };
}

/** Only `sanction` itself is a listing: `sanction.linked`, `.control` and `.counter` are not, and nor is `target`. */
function topicOf(native: string): Topic {
  if (native === 'sanction') return 'sanction';
  return /^role\.(pep|rca)(\.|$)/.test(native) ? 'pep' : 'other';
}

function hitOf(result: Result): VendorNameHit {
  const { id, caption, score, properties, explanations } = result;
  const features = Object.entries(explanations ?? {}).filter(([, feature]) => feature.score > 0);
  const nativeTopics = distinct(properties.topics);
  const sources = distinct(result.datasets);
  return {
    id,
    name: caption,
    matchedName: explanations?.name_match?.candidate ?? caption,
    score,
    explanation: `${TITLE} scored it ${score}${features.length > 0 ? ` on ${features.map(([name]) => name).join(', ')}` : ''}.`,
    topics: nativeTopics.length > 0 ? distinct(nativeTopics.map(topicOf)) : ['other'],
    nativeTopics,
    sources,
    formerIds: result.referents,
    fingerprint: fingerprintOf(caption, nativeTopics, sources, result.last_change),
  };
}

/** The hosted API, and the servers that speak its protocol: yente and motiva. */
export const opensanctions = defineAdapter({
  title: TITLE,
  defaultUrl: 'https://api.opensanctions.org',
  credentials: z.strictObject({ apiKey: secret.optional() }),
  options: z.strictObject({
    dataset: identifier.default('default'),
    // The service's own default changes between releases.
    algorithm: identifier.default('logic-v2'),
    threshold: fraction.default(0.7),
    authScheme: choice(['ApiKey', 'Bearer']).default('ApiKey'),
  }),
  // A 429 that names no wait means that the month's quota is spent.
  throttledMs: 60_000,
  authenticate: (_, { apiKey }, { authScheme }): Record<string, string> =>
    apiKey ? { authorization: `${authScheme} ${apiKey}` } : {},
  create: (client, { dataset, algorithm, threshold }): NameVendor => ({
    async screenName(query): Promise<VendorNameHit[]> {
      const entity = entityOf(query);
      const { responses } = await client.call({
        method: 'POST',
        path: `/match/${dataset}?algorithm=${algorithm}&threshold=${threshold}&limit=${MAX_NAME_HITS}`,
        body: { queries: { q: entity } },
        repeatable: true,
        answer: answerTo(entity.properties),
      });
      const matches = responses.q.results.filter(({ match }) => match);
      if (responses.q.total.value > matches.length) throw tooManyHits(TITLE);
      return matches.map(hitOf);
    },
  }),
});
