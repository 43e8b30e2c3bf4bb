import * as http from 'node:http';
import * as https from 'node:https';

export interface HttpAnswer {
  status: number;
  text: string;
}

/** On Node's own client, which takes a fraction of the CPU of `fetch` and sends a URL's user and password. */
export function postJson(url: URL, body: string, signal: AbortSignal): Promise<HttpAnswer> {
  const headers = { 'content-type': 'application/json', 'user-agent': 'gatehouse' };
  return new Promise((resolve, reject) => {
    const transport = url.protocol === 'https:' ? https : http;
    const request = transport.request(url, { method: 'POST', headers, signal }, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk: Buffer) => chunks.push(chunk));
      response.on('end', () => resolve({ status: response.statusCode ?? 0, text: Buffer.concat(chunks).toString() }));
      response.on('error', reject);
    });
    request.on('error', reject).end(body);
  });
}
