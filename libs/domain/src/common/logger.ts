import { type Logger, pino } from 'pino';

export type { Logger };

/** Injection token of the process's logger. */
export const LOGGER = Symbol('LOGGER');

/** Errors are logged by name, message and stack alone: their other fields can hold query parameters or RPC URLs. */
export function createLogger(process: string, level: string): Logger {
  return pino({
    level,
    base: { process },
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label: string): object => ({ level: label }) },
    serializers: {
      err: (error: unknown): object =>
        error instanceof Error
          ? { type: error.constructor.name, message: error.message, stack: error.stack }
          : { message: String(error) },
    },
  });
}
