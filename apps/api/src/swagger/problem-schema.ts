import type { JsonSchema } from '../http';

const text = (description: string): JsonSchema => ({ type: 'string', description });

export const PROBLEM_SCHEMA: JsonSchema = {
  type: 'object',
  description: 'An error, as in RFC 9457. Some codes add members of their own.',
  required: ['type', 'title', 'status', 'code', 'detail'],
  properties: {
    type: text('Always `about:blank`.'),
    title: text('The name of the status.'),
    status: { type: 'integer' },
    code: text('What went wrong. It is stable, so programs can rely on it.'),
    detail: text('The same for people.'),
    requestId: text("Finds the request in the server's log."),
    errors: {
      type: 'array',
      description: 'Every fault of the input: by `path`, or for a file by `row` and `column`.',
      items: {
        type: 'object',
        required: ['message'],
        properties: {
          path: text('Such as `rules[0].params.max`; empty for the body as a whole.'),
          row: { type: 'integer', nullable: true },
          column: { type: 'string', nullable: true },
          message: { type: 'string' },
        },
      },
    },
    reasons: { type: 'array', description: 'With `transfer-refused`: as in a check.', items: { type: 'object' } },
  },
};
