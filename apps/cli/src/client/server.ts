import { describeError } from '../output';
import { CommandFailed, Exit } from './exit';
import type { ServerAddress } from './find-server';

export interface Problem {
  status: number;
  code: string;
  detail: string;
  errors?: Record<string, unknown>[];
}

export interface Operation {
  id: string;
  status: string;
  failure?: { code: string; message: string } | null;
  transactions?: { status: string }[];
}

export interface Call {
  /** Undefined values are left out. */
  query?: Record<string, string | boolean | undefined>;
  /** A form goes as it is, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

function exitCodeOf(status: number): number {
  if (status === 401 || status === 403) return Exit.denied;
  if ([408, 429, 502, 503, 504].includes(status)) return Exit.unavailable;
  return status >= 400 && status < 500 ? Exit.refused : Exit.failed;
}

/** An error that the API answered with. */
export class Refusal extends CommandFailed {
  constructor(readonly problem: Problem) {
    super(exitCodeOf(problem.status), problem.detail);
  }
}

/** The API, as the commands use it: whatever is not a success is thrown with its exit code. */
export class Server {
  constructor(private readonly address: ServerAddress) {}

  async json<Answer>(method: string, path: string, call: Call = {}): Promise<Answer> {
    return (await this.tagged<Answer>(method, path, call)).answer;
  }

  /** Gives the answer's `ETag` too. */
  async tagged<Answer>(method: string, path: string, call: Call): Promise<{ answer: Answer; etag: string | null }> {
    const response = await this.send(method, path, call);
    try {
      return { answer: (await response.json()) as Answer, etag: response.headers.get('etag') };
    } catch {
      throw this.stranger(response);
    }
  }

  /** Leaves the body unread, for a download. */
  async send(method: string, path: string, { query = {}, body, headers }: Call = {}): Promise<Response> {
    const url = new URL(this.address.url + path);
    for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, `${value}`);
    const isJson = body !== undefined && !(body instanceof FormData);
    const response = await fetch(url, {
      method,
      redirect: 'manual',
      headers: {
        authorization: `Bearer ${this.address.key}`,
        ...(isJson && { 'content-type': 'application/json' }),
        ...headers,
      },
      body: isJson ? JSON.stringify(body) : (body as FormData | undefined),
    }).catch((error: Error) => {
      throw this.lost(error);
    });
    if (response.ok) return response;
    const problem = (await response.json().catch(() => undefined)) as Partial<Problem> | undefined;
    if (typeof problem?.code !== 'string' || typeof problem.detail !== 'string') throw this.stranger(response);
    throw new Refusal({ ...problem, status: response.status } as Problem);
  }

  /** Asks until the operation has ended or the time is up, and gives it as it then stands. */
  async follow(id: string, seconds: number, onNews: (operation: Operation) => void): Promise<Operation> {
    const deadline = Date.now() + seconds * 1000;
    for (let pause = 100; ; pause = Math.min(pause * 1.5, 2000)) {
      const operation = await this.json<Operation>('GET', `/v1/operations/${id}`);
      if (['confirmed', 'failed'].includes(operation.status) || Date.now() >= deadline) return operation;
      onNews(operation);
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }

  /** The error for a connection that could not be made, or broke. */
  lost(error: Error): CommandFailed {
    return new CommandFailed(
      Exit.unavailable,
      `No answer from ${this.address.url}: ${describeError(error.cause ?? error)}`,
    );
  }

  private stranger({ status }: Response): CommandFailed {
    const message = `${this.address.url} answered with status ${status}, and not as Gatehouse does.`;
    return new CommandFailed(Exit.unavailable, message);
  }
}
