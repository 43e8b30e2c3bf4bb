import { RpcRefusal, RpcUnavailable } from './errors';
import { AnswerTooLarge, type HttpAnswer, postJson } from './post-json';

const TIMEOUT_MS = 10_000;

interface RpcAnswer {
  id?: unknown;
  result?: unknown;
  error?: { code?: unknown; message?: unknown; data?: unknown };
}

/** One JSON-RPC URL. Errors call it by its label, since hosted providers put the API key in the URL. */
export class Endpoint {
  private readonly url: URL;
  private readonly inFlight = new Set<AbortController>();
  private lastId = 0;
  private onRightChain = false;

  constructor(
    url: string,
    private readonly label: string,
    private readonly chainId: number,
  ) {
    this.url = new URL(url);
  }

  async request(method: string, params: unknown[], maxBytes?: number): Promise<unknown> {
    try {
      if (!this.onRightChain) await this.checkChain();
      return await this.post(method, params, maxBytes);
    } catch (error) {
      // What comes back after an outage may be another chain.
      if (error instanceof RpcUnavailable) this.onRightChain = false;
      throw error;
    }
  }

  abort(): void {
    for (const request of this.inFlight) request.abort();
  }

  async servedChainId(): Promise<number> {
    const found = await this.post('eth_chainId', []).catch((error: unknown) => {
      throw error instanceof RpcRefusal ? this.unavailable(`refused eth_chainId: ${error.message}`) : error;
    });
    return Number(found);
  }

  private async checkChain(): Promise<void> {
    const found = await this.servedChainId();
    if (found !== this.chainId) throw this.unavailable(`serves chain id ${found}, and ${this.chainId} is configured`);
    this.onRightChain = true;
  }

  private async post(method: string, params: unknown[], maxBytes?: number): Promise<unknown> {
    const id = ++this.lastId;
    const { status, text } = await this.exchange(JSON.stringify({ jsonrpc: '2.0', id, method, params }), maxBytes);
    const answer = parseAnswer(text);
    // Providers report log limits in the bodies of non-200 answers, so the body counts before the status.
    if (answer?.error && status !== 429 && status !== 401 && status !== 403) {
      const { code, message, data } = answer.error;
      const refusal = new RpcRefusal(String(message).slice(0, 500), Number(code), data);
      if (refusal.revertData === undefined && /rate.?limit|too many requests|capacity|quota/i.test(refusal.message)) {
        throw this.unavailable('is limiting the rate of requests');
      }
      throw refusal;
    }
    if (status !== 200) throw this.unavailable(`answered HTTP ${status}`);
    if (answer?.result === undefined || answer.id !== id) throw this.unavailable(`gave no answer to ${method}`);
    return answer.result;
  }

  private async exchange(body: string, maxBytes?: number): Promise<HttpAnswer> {
    const request = new AbortController();
    const timer = setTimeout(() => request.abort(), TIMEOUT_MS);
    this.inFlight.add(request);
    try {
      return await postJson(this.url, body, request.signal, maxBytes);
    } catch (error) {
      if (error instanceof AnswerTooLarge)
        throw new RpcRefusal(`The answer is too large: over ${maxBytes} bytes`, 0, undefined);
      const cause = (error as NodeJS.ErrnoException).code ?? 'the connection failed';
      throw this.unavailable(request.signal.aborted ? 'did not answer in time' : `cannot be reached (${cause})`);
    } finally {
      clearTimeout(timer);
      this.inFlight.delete(request);
    }
  }

  private unavailable(why: string): RpcUnavailable {
    return new RpcUnavailable(`${this.label} ${why}`);
  }
}

function parseAnswer(text: string): RpcAnswer | undefined {
  try {
    const parsed: unknown = JSON.parse(text);
    return typeof parsed === 'object' && parsed !== null ? parsed : undefined;
  } catch {
    return undefined;
  }
}
