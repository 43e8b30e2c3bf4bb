import { createHash } from 'node:crypto';

/** Short text that stands for a state, so that a writer can say which one it has seen. */
export function tagOf(state: unknown): string {
  return createHash('sha256').update(JSON.stringify(state)).digest('base64url').slice(0, 22);
}
