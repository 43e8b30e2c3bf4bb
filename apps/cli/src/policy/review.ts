import type { ImpactView } from '@gatehouse/domain/impact';
import type { DiffView, ValidationView } from '@gatehouse/domain/policies';
import type { Client } from '../client/command';
import { Refusal } from '../client/server';
import { printable, table, withProgress } from '../client/terminal';
import { type Finding, PolicyFile } from './policy-file';

const ROWS_SHOWN = 10;
const SIGNS = { added: '+', removed: '-', changed: '~' };

/** A file that the server has found valid. */
export interface Reviewed extends ValidationView {
  policy: unknown;
  /** The token's policies as they were then. */
  etag: string | null;
}

export function policiesPath(symbol: string): string {
  return `/v1/tokens/${encodeURIComponent(symbol)}/policies`;
}

export async function review(client: Client, symbol: string, path: string, from?: string): Promise<Reviewed> {
  const file = await PolicyFile.read(path);
  const { policy } = file;
  try {
    const call = { query: { from }, body: policy };
    const { answer, etag } = await client.server.tagged<ValidationView>(
      'POST',
      `${policiesPath(symbol)}/validate`,
      call,
    );
    return { ...answer, warnings: file.withLines(answer.warnings), policy, etag };
  } catch (error) {
    if (!(error instanceof Refusal) || !error.problem.errors) throw error;
    const errors = file.withLines(error.problem.errors as unknown as Finding[]).map((fault) => ({ ...fault }));
    throw new Refusal({ ...error.problem, errors });
  }
}

export function askImpact(client: Client, symbol: string, { policy }: Reviewed): Promise<ImpactView> {
  return withProgress('Working out the impact', () =>
    client.server.json<ImpactView>('POST', `${policiesPath(symbol)}/impact`, { body: policy }),
  );
}

export function describeWarnings(warnings: Finding[]): string | false {
  return warnings.length > 0 && `Warnings:\n${table(['line', 'path', 'message'], warnings)}`;
}

export function describeDiff({ from, identical, changes }: DiffView): string {
  if (identical) return `The file means the same as version ${from}.`;
  const heading = from === null ? 'No version is active, so all of it is new:' : `Changes from version ${from}:`;
  return [heading, ...changes.map(({ kind, message }) => `  ${SIGNS[kind]} ${printable(message)}`)].join('\n');
}

function section<Item extends { reasons: { message: string }[] }>(
  heading: string,
  total: number,
  items: Item[],
  cells: (item: Item) => Record<string, unknown>,
): string {
  const rows = items
    .slice(0, ROWS_SHOWN)
    .map((item) => ({ ...cells(item), why: [...new Set(item.reasons.map(({ message }) => message))].join(' ') }));
  const lines = [heading, rows[0] && table(Object.keys(rows[0]), rows)];
  return [...lines, total > rows.length && `… and ${total - rows.length} more`].filter(Boolean).join('\n');
}

export function describeImpact(impact: ImpactView): string {
  const { becomeIneligible: lost, becomeEligible: gained, overLimit: over, pastTransfers: past } = impact;
  const holder = ({ ref, wallet, balance }: (typeof lost.items)[number]): Record<string, unknown> => ({
    holder: ref ?? wallet,
    balance,
  });
  return paragraphs(
    section(`Become ineligible: ${lost.total} of ${impact.holders} holders`, lost.total, lost.items, holder),
    section(`Become eligible: ${gained.total}`, gained.total, gained.items, holder),
    section(`Already past a new cap: ${over.total}`, over.total, over.items, (item) =>
      item.kind === 'holder' ? holder(item) : { holder: `(rule ${item.rule})`, balance: '' },
    ),
    section(
      `Past transfers that it would have refused, with today's facts: ${past.refused} of ${past.replayed}`,
      past.refused,
      past.items,
      ({ at, fromRef, from, toRef, to, amount }) => ({ at, from: fromRef ?? from, to: toRef ?? to, amount }),
    ),
  );
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}
