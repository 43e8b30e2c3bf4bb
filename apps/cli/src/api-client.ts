export interface RequestOptions {
  /** Instead of the client's own key; null sends none. */
  key?: string | null;
  headers?: Record<string, string>;
}

export interface Answer<T> {
  status: number;
  ok: boolean;
  headers: Headers;
  body: T;
}

/** A client of the HTTP API. */
export class ApiClient {
  constructor(
    readonly apiUrl: string,
    readonly apiKey: string,
  ) {}

  /** Sends a Buffer or FormData as it is and anything else as JSON, and parses an answer that is JSON. */
  async request<T>(method: string, path: string, body?: unknown, options: RequestOptions = {}): Promise<Answer<T>> {
    const { key = this.apiKey } = options;
    const isRaw = body === undefined || Buffer.isBuffer(body) || body instanceof FormData;
    const sent = new Headers();
    if (key) sent.set('authorization', `Bearer ${key}`);
    if (!isRaw) sent.set('content-type', 'application/json');
    for (const [name, value] of Object.entries(options.headers ?? {})) sent.set(name, value);

    const response = await fetch(this.apiUrl + path, {
      method,
      headers: sent,
      body: isRaw ? body : JSON.stringify(body),
    });
    const { status, ok, headers } = response;
    const text = await response.text();
    const isJson = text !== '' && /[/+]json\b/.test(headers.get('content-type') ?? '');
    return { status, ok, headers, body: (isJson ? JSON.parse(text) : text) as T };
  }

  /** The body of a request that has to succeed. */
  async api<T>(method: string, path: string, body?: unknown, options?: RequestOptions): Promise<T> {
    const answer = await this.request<T>(method, path, body, options);
    if (!answer.ok) throw new Error(`${method} ${path} answered ${answer.status}: ${JSON.stringify(answer.body)}`);
    return answer.body;
  }
}
