import type { Caller } from '../support/client';

type Query = Record<string, string | boolean>;

/** Sends a file's bytes, or a form if the file has a name. */
export function send(caller: Caller, kind: string, file: string | string[] | Buffer, query: Query = {}, name?: string) {
  const bytes = Buffer.from(Array.isArray(file) ? file.join('\n') : file);
  const form = new FormData();
  form.set('file', new Blob([bytes]), name);
  const parameters = new URLSearchParams(
    Object.entries(query).map(([key, value]): [string, string] => [key, `${value}`]),
  );
  return caller.request('POST', `/v1/imports/${kind}?${parameters}`, name ? form : bytes);
}

/** The answer to an import that has to succeed. */
export async function imported(...request: Parameters<typeof send>) {
  const { status, body } = await send(...request);
  if (status !== 200) throw new Error(`The import answered ${status}: ${JSON.stringify(body)}`);
  return body;
}

/** The faults of a file that has to be refused. */
export async function refused(...request: Parameters<typeof send>) {
  const { status, body } = await send(...request);
  expect({ status, code: body.code }).toEqual({ status: 400, code: 'invalid-file' });
  return body.errors;
}

export async function download(caller: Caller, path: string): Promise<Buffer> {
  const { apiUrl, apiKey } = caller.client;
  const response = await fetch(`${apiUrl}/v1/exports/${path}`, { headers: { 'x-api-key': apiKey } });
  const bytes = Buffer.from(await response.arrayBuffer());
  if (!response.ok) throw new Error(`The export answered ${response.status}: ${bytes}`);
  return bytes;
}

export const counts = (created: number, updated: number, unchanged: number) => ({ created, updated, unchanged });
