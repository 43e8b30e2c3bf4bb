import type { OpenAPIObject } from '@nestjs/swagger';
import { ANSWER_RETENTION_DAYS, PLATFORM } from '@gatehouse/domain/access';
import { LONGEST_WAIT_SECONDS } from '../http/prefer-wait';
import { problemResponse } from '../http/problem-docs';
import { Tag } from '../http/tags';

export const KEY_SCHEME = 'key';

type Operation = NonNullable<OpenAPIObject['paths'][string]['get']> & {
  'x-roles'?: string[];
  'x-waits'?: boolean;
  'x-examples'?: Record<string, { value: unknown }>;
};

interface Schema {
  $ref?: string;
  required?: string[];
  properties?: Record<string, { example?: unknown }>;
}

const METHODS = ['get', 'post', 'put', 'patch', 'delete'] as const;

const COMMON_ERRORS = {
  400: problemResponse(400, '`invalid-input`: the input is invalid. `errors` lists every fault.', {
    errors: [{ path: 'limit', message: 'must be a whole number from 1 to 1000' }],
  }),
  // One line each, with no body: they are the same on every route, and would bury the route's own answers.
  401: { description: '`unauthenticated`: the key is missing, unknown, expired or revoked.' },
  403: {
    description: '`forbidden`: the key lacks the role or the token. Or `address-not-allowed`, `issuer-suspended`.',
  },
  429: { description: '`rate-limited`: too many requests; `Retry-After` says how long to wait.' },
  default: problemResponse(503, '`database-unavailable`: the database cannot be reached. Every error has this form.'),
};

const NOT_FOUND = {
  description: "`…-not-found`: the path names something that does not exist, or is another issuer's.",
};

const PREFER = {
  name: 'Prefer',
  in: 'header',
  description: `\`wait=SECONDS\` holds the answer until the operation ends, for ${LONGEST_WAIT_SECONDS} at most.`,
  schema: { type: 'string' },
  example: 'wait=30',
} as const;

const IDEMPOTENCY_KEY = {
  name: 'Idempotency-Key',
  in: 'header',
  description: `Makes a retry safe for ${ANSWER_RETENTION_DAYS} days: it gets the first answer. With another request it is 422.`,
  schema: { type: 'string', maxLength: 255 },
} as const;

/** Left alone, Swagger UI would fill every optional field with a placeholder that fails validation. */
function describeBody(document: OpenAPIObject, operation: Operation): void {
  const { requestBody, 'x-examples': examples } = operation;
  delete operation['x-examples'];
  if (!requestBody || !('content' in requestBody)) return;
  const media = requestBody.content['application/json'];
  if (!media) return;

  const name = (media.schema as Schema | undefined)?.$ref?.split('/').at(-1) ?? '';
  const { properties = {} } = (document.components?.schemas?.[name] ?? {}) as Schema;
  const fields = Object.entries(properties).filter(([, { example }]) => example !== undefined);
  if (examples) media.examples = examples;
  else media.example = Object.fromEntries(fields.map(([field, { example }]) => [field, example]));
}

/** Adds to each route what holds for all of them. */
export function describeConventions(document: OpenAPIObject): void {
  for (const [path, item] of Object.entries(document.paths)) {
    for (const method of METHODS) {
      const operation: Operation | undefined = item[method];
      if (!operation) continue;
      const isPublic = operation['x-roles']?.length === 0;
      operation.security = isPublic ? [] : [{ [KEY_SCHEME]: [] }];
      if (isPublic) continue;

      // An issuer cannot call these, so they stay out of the sections of its work.
      if (operation['x-roles']?.join() === PLATFORM) operation.tags = [Tag.platform];
      describeBody(document, operation);
      operation.responses = { ...COMMON_ERRORS, ...(path.includes('{') && { 404: NOT_FOUND }), ...operation.responses };
      operation.parameters = [
        ...(operation.parameters ?? []),
        ...(operation['x-waits'] ? [PREFER] : []),
        ...(method === 'post' ? [IDEMPOTENCY_KEY] : []),
      ];
      delete operation['x-waits'];
    }
  }
}
