import { destination, type DestinationStream, type Logger, pino } from 'pino';

export type { Logger };

/** Injection token of the process's logger. */
export const LOGGER = Symbol('LOGGER');

/** Standard output, written once in each turn of the event loop: under load, a write for each line is a tenth of a check. */
function standardOutput(): DestinationStream {
  let waiting = '';
  const flush = (): void => {
    const lines = waiting;
    waiting = '';
    if (lines !== '') output.write(lines);
  };
  // pino adds its own last flush with the destination, and this one has to come before it.
  process.once('exit', flush);
  const output = destination({ sync: false });
  return {
    write(line): void {
      if (waiting === '') setImmediate(flush);
      waiting += line;
    },
  };
}

/** Errors are logged by name, message and stack alone: their other fields can hold query parameters or RPC URLs. */
export function createLogger(process: string, level: string): Logger {
  return pino(
    {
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
    },
    standardOutput(),
  );
}
