import type { Json } from '../../support/client';
import { randomSecret, type Received, type Reply, VendorServer } from './vendor-server';

/** Found by its name or an alias, whatever the case. `topics` are in the vendor's words; `fields` go into its hit. */
export interface Entity {
  id: string;
  name: string;
  aliases?: string[];
  topics: string[];
  fields?: Json;
}

function nameIn({ name, aliases = [] }: Entity, sought: string) {
  return [name, ...aliases].find((each) => each.toLowerCase() === sought.toLowerCase());
}

const PROPERTIES: Record<string, string[]> = {
  Person: ['name', 'country', 'nationality', 'birthDate'],
  Organization: ['name', 'country'],
  LegalEntity: ['name', 'country'],
};

export class YenteServer extends VendorServer {
  readonly vendor = 'opensanctions';
  readonly credentials = { apiKey: randomSecret() };
  readonly entities: Entity[] = [];
  /** Null for a server of one's own, which asks for nothing. */
  scheme: string | null = 'ApiKey';

  protected refusal({ headers }: Received): Reply | undefined {
    if (this.scheme === null || headers.authorization === `${this.scheme} ${this.credentials.apiKey}`) return undefined;
    return [401, { detail: 'No API key provided.' }];
  }

  protected answer({ route, query, body }: Received): Reply | undefined {
    if (route !== 'POST /match/default') return undefined;
    const [[key, { schema, properties }]] = Object.entries<Json>(body.queries);
    if (!PROPERTIES[schema]) return [400, { detail: 'Unknown schema' }];
    const understood = Object.entries(properties).filter(([name]) => PROPERTIES[schema].includes(name));
    const found = this.entities.flatMap((entity) => {
      const candidate = nameIn(entity, properties.name[0]);
      const { id, name: caption, topics, fields } = entity;
      const explanations = { name_match: { score: 1, detail: null, query: properties.name[0], candidate } };
      const facts = { datasets: ['us_ofac_sdn'], referents: [], target: true, last_change: '2026-01-05T10:00:00' };
      return candidate
        ? [{ id, caption, properties: { topics }, score: 0.95, match: true, explanations, ...facts, ...fields }]
        : [];
    });
    const limit = Number(query.get('limit') ?? 5);
    const response = {
      status: 200,
      total: { value: found.filter(({ match }) => match).length, relation: 'eq' },
      query: { schema, properties: Object.fromEntries(understood) },
      results: found.slice(0, limit),
    };
    return [200, { limit, responses: { [key]: response } }];
  }
}

export class ComplyAdvantageServer extends VendorServer {
  readonly vendor = 'complyadvantage';
  readonly credentials = { apiKey: randomSecret() };
  readonly entities: Entity[] = [];

  protected refusal({ headers }: Received): Reply | undefined {
    if (headers.authorization === `Token ${this.credentials.apiKey}`) return undefined;
    return [401, { code: 401, status: 'failure', message: 'API Key is invalid or was not provided' }];
  }

  protected answer({ route, body }: Received): Reply | undefined {
    if (route !== 'POST /searches') return undefined;
    const hits = this.entities.flatMap((entity) => {
      const { id, name, topics: types, fields } = entity;
      const matched = nameIn(entity, body.search_term);
      const doc = { id, name, types, sources: ['ofac-sdn-list'], aka: [], fields: [] };
      const ways = [matched === name ? 'name_exact' : 'aka_fuzzy'];
      return matched ? [{ doc, match_types: ways, score: 14.2, is_whitelisted: false, ...fields }] : [];
    });
    const data = {
      id: 1,
      match_status: 'no_match',
      risk_level: 'low',
      total_hits: hits.length,
      hits: hits.slice(0, 100),
    };
    return [200, { code: 200, status: 'success', content: { data } }];
  }
}
