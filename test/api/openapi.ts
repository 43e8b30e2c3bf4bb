import type { Caller, Json } from '../support/client';

export interface DocumentedRoute {
  method: string;
  path: string;
  operation: Json;
}

/** Every route of the OpenAPI document, in the order that Swagger UI shows them. */
export function routesOf(document: Json): DocumentedRoute[] {
  const tags = document.tags.map(({ name }) => name);
  return Object.entries<Json>(document.paths)
    .flatMap(([path, item]) =>
      Object.entries<Json>(item).map(([method, operation]) => ({ method: method.toUpperCase(), path, operation })),
    )
    .sort((a, b) => tags.indexOf(a.operation.tags[0]) - tags.indexOf(b.operation.tags[0]));
}

export function parametersOf({ operation }: DocumentedRoute, place: 'path' | 'query' | 'header'): Json[] {
  return (operation.parameters ?? []).filter((parameter) => parameter.in === place);
}

/** What Swagger UI puts into a parameter's box. */
export function exampleOf(parameter: Json): string | undefined {
  return (
    parameter.example ?? parameter.schema?.example ?? (parameter.required ? parameter.schema?.enum?.[0] : undefined)
  );
}

/** The route's URL with its examples, and with `values` (already encoded) in place of some. */
export function urlOf(route: DocumentedRoute, values: Record<string, string> = {}): string {
  const valueOf = (parameter: Json) => {
    const example = exampleOf(parameter);
    return values[parameter.name] ?? (example === undefined ? undefined : encodeURIComponent(example));
  };
  const path = parametersOf(route, 'path').reduce(
    (url, parameter) => url.replace(`{${parameter.name}}`, () => valueOf(parameter) ?? '1'),
    route.path,
  );
  const query = parametersOf(route, 'query').filter((parameter) => valueOf(parameter) !== undefined);
  return query.length > 0 ? `${path}?${query.map((each) => `${each.name}=${valueOf(each)}`).join('&')}` : path;
}

/** The example bodies by name; one without a body for a route that takes none. */
export function bodiesOf({ operation }: DocumentedRoute): [string, Json][] {
  if (operation['x-upload']) {
    const form = new FormData();
    form.set('file', new Blob([operation['x-upload'].example]), 'example.csv');
    return [['file', form]];
  }
  const media = operation.requestBody?.content['application/json'];
  if (!media?.examples) return [['example', media?.example]];
  return Object.entries<Json>(media.examples).map(([name, { value }]) => [name, value]);
}

/** An id that the server makes has no example, so it is taken from the list above it, as a user would. */
export async function generatedIds(caller: Caller, route: DocumentedRoute): Promise<Record<string, string>> {
  const ids: Record<string, string> = {};
  for (const { name } of parametersOf(route, 'path').filter((parameter) => exampleOf(parameter) === undefined)) {
    const list = urlOf({ ...route, path: route.path.slice(0, route.path.indexOf(`/{${name}}`)) }, ids);
    const last = (await caller.api('GET', list)).items.at(-1);
    ids[name] = last[name] ?? last.id;
  }
  return ids;
}

/** Where a value departs from its schema: a wrong type, a missing member, or one that is not documented. */
export function departures(document: Json, schema: Json, value: Json, path = ''): string[] {
  const parts = flatten(document, schema);
  if (value === null) return parts.some(({ nullable }) => nullable) ? [] : [`${path} is null`];
  const actual = Array.isArray(value) ? 'array' : typeof value;
  const type = parts.find((part) => part.type)?.type.replace('integer', 'number');
  if (type && type !== actual) return [`${path} is ${actual}, not ${type}`];
  if (parts.some((part) => part.enum && !part.enum.includes(value))) return [`${path} is ${value}`];
  if (actual === 'array') {
    const items = parts.find((part) => part.items)?.items ?? {};
    return value.flatMap((item) => departures(document, items, item, `${path}[]`));
  }
  const properties = Object.assign({}, ...parts.map((part) => part.properties));
  if (actual !== 'object' || Object.keys(properties).length === 0) return [];
  const missing = parts.flatMap((part) => part.required ?? []).filter((name) => !(name in value));
  return [
    ...missing.map((name) => `${path}.${name} is missing`),
    ...Object.entries(value).flatMap(([name, member]) =>
      name in properties
        ? departures(document, properties[name], member, `${path}.${name}`)
        : [`${path}.${name} is not documented`],
    ),
  ];
}

function flatten(document: Json, schema: Json): Json[] {
  if (schema.$ref) return flatten(document, document.components.schemas[schema.$ref.split('/').at(-1)]);
  return [schema, ...(schema.allOf ?? []).flatMap((part) => flatten(document, part))];
}
