/** No endpoint gave an answer. The request may still have reached one of them. */
export class RpcUnavailable extends Error {}

/** A node understood the request, and answered with an error. */
export class RpcRefusal extends Error {
  constructor(
    message: string,
    readonly code: number,
    readonly data: unknown,
  ) {
    super(message);
  }

  /** What a contract reverted with, `0x` if it gave nothing, and undefined if this is no failed execution. */
  get revertData(): string | undefined {
    const nested = typeof this.data === 'object' && this.data !== null && 'data' in this.data;
    const data = nested ? (this.data as { data: unknown }).data : this.data;
    const failed = /revert|out ?of ?gas|gas required exceeds|invalid opcode|VM execution error|EVM error/i;
    if (this.code !== 3 && !failed.test(this.message)) return undefined;
    return (typeof data === 'string' ? /0x(?:[0-9a-f]{2})*$/i.exec(data)?.[0] : undefined) ?? '0x';
  }
}
