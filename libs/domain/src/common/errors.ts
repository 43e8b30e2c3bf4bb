/** What went wrong, without a transport: the API maps each kind to a status. */
export type ErrorKind =
  'invalid' | 'unauthenticated' | 'forbidden' | 'not-found' | 'conflict' | 'too-large' | 'refused' | 'unavailable';

export interface FieldFault {
  path: string;
  message: string;
}

/** A fault that the caller can act on. `code` is stable; `extra` becomes further members of the problem document. */
export class DomainError extends Error {
  constructor(
    readonly kind: ErrorKind,
    readonly code: string,
    message: string,
    readonly extra: Record<string, unknown> = {},
  ) {
    super(message);
  }
}

export function invalidInput(errors: FieldFault[]): DomainError {
  const [first] = errors;
  const others = errors.length > 1 ? ` (and ${errors.length - 1} more)` : '';
  const summary = first ? `${first.path ? `${first.path}: ` : ''}${first.message}${others}` : 'The input is invalid.';
  return new DomainError('invalid', 'invalid-input', summary, { errors });
}

/** Also the answer for another issuer's resource, so that nobody learns what others have. */
export function notFound(what: string, name: string): DomainError {
  return new DomainError('not-found', `${what}-not-found`, `There is no ${what} ${JSON.stringify(name)}.`);
}

export function conflict(code: string, message: string, extra?: Record<string, unknown>): DomainError {
  return new DomainError('conflict', code, message, extra);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
