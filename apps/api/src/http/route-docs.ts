import {
  ApiBody,
  ApiConsumes,
  ApiExtension,
  ApiExtraModels,
  ApiHeader,
  ApiOperation,
  ApiResponse,
  getSchemaPath,
} from '@nestjs/swagger';
import { PLATFORM } from '@gatehouse/domain/access';
import { problemResponse } from './problem-docs';
import type { JsonSchema, RouteOptions, Signing, UploadLimits } from './route';

const BINARY = { type: 'string', format: 'binary' };

const AWAITING_APPROVAL = {
  status: 202,
  description: 'Under four eyes: nothing is done until a second person approves `proposal`.',
  schema: { $ref: getSchemaPath('AwaitingApproval') },
};

function answerSchema({ answer, page, chain }: RouteOptions): JsonSchema {
  const item = typeof answer === 'function' ? { $ref: getSchemaPath(answer) } : (answer ?? { type: 'object' });
  if (chain) return { allOf: [item, { $ref: getSchemaPath('Accepted') }] };
  if (!page) return item;
  return {
    type: 'object',
    required: ['items', 'nextCursor'],
    properties: {
      items: { type: 'array', items: item },
      nextCursor: { type: 'string', nullable: true, description: 'The `cursor` of the next page; null on the last.' },
    },
  };
}

function callers(roles: RouteOptions['roles']): string[] {
  if (roles === 'public') return [];
  return roles.some((role) => role !== PLATFORM) ? [...new Set(['admin', ...roles])] : [...roles];
}

function describeUpload({ maxBytes, maxFiles = 1, example }: UploadLimits): MethodDecorator[] {
  const file = maxFiles > 1 ? { type: 'array', items: BINARY, maxItems: maxFiles } : BINARY;
  return [
    ApiConsumes('multipart/form-data'),
    ApiBody({
      description: `At most ${maxBytes / 2 ** 20} MiB, as a multipart form or as the raw body.`,
      schema: { type: 'object', required: ['file'], properties: { file } },
    }),
    ApiExtension('x-upload', { maxBytes, example }),
  ];
}

function describeSigning({ header, isKey }: Signing, schema: JsonSchema = { type: 'object' }): MethodDecorator[] {
  const description = `The sender's own event. ${header} holds the signature of these very bytes.`;
  return [
    isKey ? ApiHeader({ name: header, required: true }) : ApiBody({ description, schema }),
    ApiExtension('x-signed', true),
  ];
}

/** The Swagger decorators that a route's declaration stands for. */
export function describeRoute(options: RouteOptions): MethodDecorator[] {
  const { summary, answer, body, examples, upload, produces, status = 200 } = options;
  const roles = callers(options.roles);
  const open = options.signed?.isKey ? 'Takes only a key that was made for it.' : 'Needs no key.';
  const who = roles.length > 0 ? `Roles: ${roles.map((role) => `\`${role}\``).join(', ')}.` : open;
  const content = produces
    ? Object.fromEntries(produces.map((type) => [type, { schema: BINARY }]))
    : { 'application/json': { schema: answerSchema(options) } };
  return [
    ApiOperation({ summary, description: [options.description, who].filter(Boolean).join('\n\n') }),
    ApiExtension('x-roles', roles),
    ApiResponse({
      status,
      description: options.chain ? 'Stored. `operation` follows it to the chain.' : 'Success.',
      content,
    }),
    ...(options.mayWait ? [ApiResponse(AWAITING_APPROVAL)] : []),
    ...Object.entries(options.errors ?? {}).map(([code, text]) =>
      ApiResponse({ status: Number(code), ...problemResponse(Number(code), text) }),
    ),
    ...(options.chain || options.waitsForItself ? [ApiExtension('x-waits', true)] : []),
    ...(typeof answer === 'function' ? [ApiExtraModels(answer)] : []),
    ...(body && (!options.signed || options.signed.isKey) ? [ApiBody({ schema: body })] : []),
    ...(examples ? [ApiExtension('x-examples', examples)] : []),
    ...(upload ? describeUpload(upload) : []),
    ...(options.signed ? describeSigning(options.signed, body) : []),
  ];
}
