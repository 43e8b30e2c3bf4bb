import { z } from 'zod';
import { defineAdapter } from '../adapter';
import { distinct, fingerprintOf, fraction, label, secret } from '../fields';
import { MAX_NAME_HITS, tooManyHits } from '../people';
import type { NameQuery, NameVendor, Topic, VendorNameHit } from '../types';

const TITLE = 'ComplyAdvantage';
const EXACT_MATCHES = ['name_exact', 'aka_exact'];
/** The vendor's own score ranks the hits of one search, and has no upper end. */
const INEXACT_SCORE = 0.8;
const texts = z.array(z.string());

const Hit = z.object({
  doc: z.object({
    id: z.string().min(1),
    name: z.string(),
    types: texts,
    sources: texts.default([]),
    aka: z.unknown().optional(),
    fields: z.unknown().optional(),
  }),
  match_types: texts.default([]),
  is_whitelisted: z.boolean().default(false),
});

/** `risk_level` and `match_status` are fields of a case that staff edit, so neither is read. */
const Search = z.object({
  status: z.literal('success'),
  content: z.object({ data: z.object({ total_hits: z.int().min(0), hits: z.array(Hit) }) }),
});

function topicOf(native: string): Topic {
  if (native === 'sanction') return 'sanction';
  if (/^pep(-|$)/.test(native)) return 'pep';
  return native.startsWith('adverse-media') ? 'adverse-media' : 'other';
}

function hitOf({ doc, match_types: ways }: z.infer<typeof Hit>): VendorNameHit {
  const nativeTopics = distinct(doc.types);
  const sources = distinct(doc.sources);
  return {
    id: doc.id,
    name: doc.name,
    matchedName: doc.name,
    score: ways.some((way) => EXACT_MATCHES.includes(way)) ? 1 : INEXACT_SCORE,
    explanation: `${TITLE} matched it${ways.length > 0 ? ` by ${ways.join(', ')}` : ''}.`,
    topics: nativeTopics.length > 0 ? distinct(nativeTopics.map(topicOf)) : ['other'],
    nativeTopics,
    sources,
    formerIds: [],
    fingerprint: fingerprintOf(doc.name, nativeTopics, sources, doc.aka, doc.fields),
  };
}

/**
 * A filter drops hits, so a wrong birth year or type, on either side, clears a listed name. There is none on the
 * country, nor on organisations, which the vendor has two types of.
 */
function filtersOf({ type, birthDate }: NameQuery): object {
  return {
    entity_type: type === 'person' ? type : undefined,
    birth_year: birthDate && type !== 'organization' ? Number(birthDate.slice(0, 4)) : undefined,
  };
}

export const complyadvantage = defineAdapter({
  title: TITLE,
  defaultUrl: 'https://api.complyadvantage.com',
  credentials: z.strictObject({ apiKey: secret }),
  options: z.strictObject({
    fuzziness: fraction.default(0.6),
    searchProfile: label.optional(),
    narrowSearch: z.boolean('must be true or false').default(false),
  }),
  perSecond: 10,
  throttledMs: 2000,
  authenticate: (_, { apiKey }) => ({ authorization: `Token ${apiKey}` }),
  create: (client, { fuzziness, searchProfile, narrowSearch }): NameVendor => ({
    async screenName(query): Promise<VendorNameHit[]> {
      const filters = narrowSearch ? filtersOf(query) : undefined;
      const { content } = await client.call({
        method: 'POST',
        path: '/searches',
        body: { search_term: query.name, fuzziness, search_profile: searchProfile, limit: MAX_NAME_HITS, filters },
        // Each search opens a case at the vendor.
        repeatable: false,
        answer: Search,
      });
      const { hits, total_hits: total } = content.data;
      if (total > hits.length) throw tooManyHits(TITLE);
      return hits.filter((hit) => !hit.is_whitelisted).map(hitOf);
    },
  }),
});
