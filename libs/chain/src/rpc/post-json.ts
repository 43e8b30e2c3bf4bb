import * as http from 'node:http';
import * as https from 'node:https';

export interface HttpAnswer {
  status: number;
  text: string;
}

export class AnswerTooLarge extends Error {}

/** On Node's own client, which takes a fraction of the CPU of `fetch` and sends a URL's user and password. */
export function postJson(
  url: URL,
  body: string,
  signal: AbortSignal,
  maxBytes: number = Infinity,
): Promise<HttpAnswer> {
  const headers = { 'content-type': 'application/json', 'user-agent': 'gatehouse' };
  return new Promise((resolve, reject) => {
    const transport = url.protocol === 'https:' ? https : http;
    const request = transport.request(url, { method: 'POST', headers, signal }, (response) => {
      const chunks: Buffer[] = [];
      let bytes = 0;
      response.on('data', (chunk: Buffer) => {
        bytes += chunk.length;
        if (bytes <= maxBytes) chunks.push(chunk);
        else response.destroy(new AnswerTooLarge());
      });
      response.on('end', () => resolve({ status: response.statusCode ?? 0, text: Buffer.concat(chunks).toString() }));
      response.on('error', reject);
    });
    request.on('error', reject).end(body);
  });
}
