import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_SECONDS = 90;

/** The addresses and keys of the sandbox that runs in a data directory. */
export async function findSandbox(dataDir) {
  try {
    const sandbox = JSON.parse(await readFile(resolve(dataDir, 'dev.json'), 'utf8'));
    await connectApi(sandbox.apiUrl)('GET', '/health/ready');
    return sandbox;
  } catch (cause) {
    throw new Error(
      `No sandbox is running in ${resolve(dataDir)}.\n` +
        'Run `npm start` in another terminal, and wait until it is ready. ' +
        'For one that runs elsewhere: npm run example -- --data-dir DIR',
      { cause },
    );
  }
}

/** A client that gives each answer's body once the write is on chain, and throws if it was refused or has failed. */
export function connectApi(apiUrl, key) {
  return async (method, path, body, headers = {}) => {
    const response = await fetch(apiUrl + path, {
      method,
      body: typeof body === 'object' ? JSON.stringify(body) : body,
      headers: {
        ...(key && { Authorization: `Bearer ${key}` }),
        ...(body && { 'Content-Type': 'application/json', Prefer: `wait=${PATIENCE_SECONDS}` }),
        ...headers,
      },
    });
    const answer = await response.json();
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${answer.code}. ${answer.detail}`);
    // A 2xx says only that the write was accepted.
    const { status = 'confirmed', failure } = answer.operation ?? {};
    if (status !== 'confirmed') {
      throw new Error(`${method} ${path}: its operation is ${status}. ${failure?.message ?? ''}`);
    }
    return answer;
  };
}

/** Reads until the value is as wanted. A back office would subscribe to webhooks instead. */
export async function until(what, read, isWanted) {
  const deadline = Date.now() + PATIENCE_SECONDS * 1000;
  for (;;) {
    const value = await read();
    if (isWanted(value)) return value;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}. Last seen: ${JSON.stringify(value)}`);
    await sleep(200);
  }
}
