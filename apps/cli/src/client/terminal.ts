const WIDEST_COLUMN = 48;
const REDRAW_MS = 200;

/** Text from a file or a server must not steer the terminal. */
export function printable(value: unknown): string {
  const text = typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value ?? '');
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, ' ');
}

/** The API's messages name its parameters, which are flags here: `dateOrder` is --date-order. */
export function withFlags(message: string): string {
  const flag = (name: string): string => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  return message
    .replace(/the parameter `(\w+)`/g, (_, name: string) => flag(name))
    .replaceAll('format=polymath', '--format polymath');
}

/** Lines up the named members of each row under a heading. The last column is never padded or cut. */
export function table(columns: string[], rows: readonly object[]): string {
  const lines = [
    columns.map((name) => name.toUpperCase()),
    ...rows.map((row) => columns.map((name) => printable(Reflect.get(row, name)))),
  ];
  const widths = columns.map((_, index) =>
    Math.min(
      WIDEST_COLUMN,
      lines.reduce((widest, cells) => Math.max(widest, cells[index]?.length ?? 0), 0),
    ),
  );
  const line = (cells: string[]): string => cells.map((cell, index) => cell.padEnd(widths[index] ?? 0)).join('  ');
  return lines.map((cells) => line(cells).trimEnd()).join('\n');
}

export function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} bytes`;
  return bytes < 2 ** 20 ? `${Math.round(bytes / 1024)} KB` : `${(bytes / 2 ** 20).toFixed(1)} MB`;
}

/** Shows on a terminal what is going on and for how long, while the work runs. `say` changes the words. */
export async function withProgress<Result>(
  words: string,
  work: (say: (words: string) => void) => Promise<Result>,
): Promise<Result> {
  const { stderr } = process;
  if (!stderr.isTTY) return work(() => undefined);
  const started = Date.now();
  const timer = setInterval(() => {
    const line = `${printable(words)} (${Math.floor((Date.now() - started) / 1000)} s)`;
    stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
  }, REDRAW_MS);
  try {
    return await work((news) => void (words = news));
  } finally {
    clearInterval(timer);
    stderr.write('\r\x1b[K');
  }
}
