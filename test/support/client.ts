import type { Answer, ApiClient, RequestOptions } from '../../apps/cli/src/api-client';

/** Tests assert on the shape of an answer, so they do not declare it. */
export type Json = ReturnType<typeof JSON.parse>;

/** Calls the API with one key. */
export abstract class Caller {
  abstract get client(): ApiClient;

  request(method: string, path: string, body?: unknown, options?: RequestOptions): Promise<Answer<Json>> {
    return this.client.request(method, path, body, options);
  }

  /** The body of a request that has to succeed. */
  api(method: string, path: string, body?: unknown, options?: RequestOptions): Promise<Json> {
    return this.client.api(method, path, body, options);
  }
}
