export const VENDOR_ERROR_CODES = [
  'timeout',
  'unreachable',
  'rate-limited',
  'server-error',
  'circuit-open',
  'pending',
  'unauthorized',
  'address-refused',
  'malformed',
  'rejected',
  'unsupported',
  'not-configured',
] as const;
export type VendorErrorCode = (typeof VENDOR_ERROR_CODES)[number];

const TRANSIENT: VendorErrorCode[] = [
  'timeout',
  'unreachable',
  'rate-limited',
  'server-error',
  'circuit-open',
  'pending',
];

/** A vendor gave no usable answer. The message repeats nothing that was sent or received, so it may be shown and logged. */
export class VendorError extends Error {
  constructor(
    readonly code: VendorErrorCode,
    message: string,
    readonly answer: { status?: number; retryAfterMs?: number } = {},
  ) {
    super(message);
  }

  /** It may pass without anyone doing anything. */
  get transient(): boolean {
    return TRANSIENT.includes(this.code);
  }
}

export class WebhookRefused extends Error {
  constructor(
    readonly code: 'bad-signature' | 'malformed' | 'test-event',
    message: string,
  ) {
    super(message);
  }
}
