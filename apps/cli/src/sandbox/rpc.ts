interface RpcAnswer<T> {
  result: T;
  error?: { message: string };
}

/** One JSON-RPC call, for steering the embedded chain. */
export async function rpc<T = unknown>(url: string, method: string, ...params: unknown[]): Promise<T> {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
  });
  const { result, error } = (await response.json()) as RpcAnswer<T>;
  if (error) throw new Error(`${method}: ${error.message}`);
  return result;
}

export async function headBlock(url: string): Promise<{ number: number; hash: string; timestamp: number }> {
  type Header = Record<'number' | 'hash' | 'timestamp', string>;
  const { number, hash, timestamp } = await rpc<Header>(url, 'eth_getBlockByNumber', 'latest', false);
  return { number: Number(number), hash, timestamp: Number(timestamp) };
}
