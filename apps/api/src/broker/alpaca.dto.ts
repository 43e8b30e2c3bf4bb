// Alpaca's wire format, for the documentation. The adapter reads the bodies.
import { ApiResponse } from '@nestjs/swagger';
import type { JsonSchema } from '../http';

function texts(examples: Record<string, string>): JsonSchema {
  const properties = Object.entries(examples).map(([name, example]) => [name, { type: 'string', example }]);
  return { type: 'object', required: Object.keys(examples), properties: Object.fromEntries(properties) };
}

const IDS = { tokenization_request_id: "Alpaca's id", issuer_request_id: "the issuance's id" };

export const LINK_BODY = texts({ email: 'alice@example.com', account: '920000001' });
export const LINK_ANSWER = texts({ client_id: "the client's id", client_external_account_id: "the client's id" });

export const ASSETS_ANSWER: JsonSchema = {
  type: 'object',
  required: ['tokens'],
  properties: { tokens: { type: 'array', items: { type: 'object' } } },
  example: { tokens: [{ underlying: 'ACM', token: 'ACME', networks: ['base'] }] },
};

export const ISSUANCE_BODY = texts({
  tokenization_request_id: IDS.tokenization_request_id,
  qty: '1.5',
  underlying_symbol: 'ACM',
  token_symbol: 'ACME',
  network: 'base',
  client_id: "the client's id",
  wallet_address: '0x…',
});
export const ISSUANCE_ANSWER = texts({ issuer_request_id: IDS.issuer_request_id, status: 'created' });

export const JOURNAL_BODY: JsonSchema = {
  ...texts({ ...IDS, status: 'completed', reason: 'why it was rejected' }),
  required: [...Object.keys(IDS), 'status'],
};

export function AlpacaError(status: number, description: string): MethodDecorator & ClassDecorator {
  return ApiResponse({ status, description, schema: texts({ error: description }) });
}
