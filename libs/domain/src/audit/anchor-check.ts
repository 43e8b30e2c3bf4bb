import type { AnchoredHead } from '@gatehouse/chain';
import type { Break } from './log-check';

export interface AnchorFindings {
  /** How many anchored heads the log agrees with. */
  heads: number;
  /** The newest entry that one of them covers, and when it was anchored, in Unix seconds. */
  through: number;
  anchoredAt: number | null;
  broken?: Break;
}

/**
 * Compares a log with every head that was ever anchored. The newest would not do: after a rewrite, the worker goes on
 * to anchor the head of the rewritten log.
 */
export async function checkAnchoredHeads(
  pages: AsyncIterable<AnchoredHead[]> | AnchoredHead[][],
  hashesOf: (sequences: number[]) => Promise<Map<number, string>>,
): Promise<AnchorFindings> {
  const findings: AnchorFindings = { heads: 0, through: 0, anchoredAt: null };
  for await (const page of pages) {
    const hashes = await hashesOf(page.map(({ sequence }) => sequence));
    for (const head of page) {
      const found = hashes.get(head.sequence);
      if (found !== head.hash) return { ...findings, broken: contradiction(head, findings.through, found) };
      findings.heads++;
      if (head.sequence > findings.through) [findings.through, findings.anchoredAt] = [head.sequence, head.time];
    }
  }
  return findings;
}

function contradiction({ anchorId, sequence, time }: AnchoredHead, through: number, found?: string): Break {
  const first = Math.min(through + 1, sequence);
  const anchor = `Anchor ${anchorId} of ${new Date(time * 1000).toISOString()}`;
  const span = `The change lies in entries ${first} to ${sequence}.`;
  return found === undefined
    ? {
        sequence: first,
        id: null,
        code: 'shortened',
        message: `${anchor} is of entry ${sequence}, which is gone. ${span}`,
      }
    : {
        sequence: first,
        id: null,
        code: 'rewritten',
        message: `${anchor} has another hash for entry ${sequence}. ${span}`,
      };
}
