import { createReadStream } from 'node:fs';
import type { Document, LineCounter } from 'yaml';
import { CommandFailed, Exit } from '../client/exit';
import { Refusal } from '../client/server';
import { describeError } from '../output';

/** As much as the API takes. */
const LARGEST_BYTES = 2 ** 20;

export interface Finding {
  path: string;
  message: string;
  line?: number;
}

async function readBytes(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (path === '-' ? process.stdin : createReadStream(path)) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((size += chunk.length) > LARGEST_BYTES) break;
    }
  } catch (error) {
    throw new CommandFailed(Exit.usage, `Cannot read ${path}: ${describeError(error)}`);
  }
  return Buffer.concat(chunks);
}

/** In the API's own form, so that a script sees one kind of fault. */
function unreadable(path: string, errors: Finding[]): Refusal {
  const detail = `${path} cannot be read as JSON or YAML: ${errors[0]?.message}`;
  return new Refusal({ status: 400, code: 'invalid-file', detail, errors: errors.map((error) => ({ ...error })) });
}

/** PowerShell writes UTF-16 with a mark. */
function decode(bytes: Buffer): string {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

/** A policy in JSON or YAML. One parser reads both, so a key that is given twice is a fault in either. */
export class PolicyFile {
  private constructor(
    readonly policy: unknown,
    private readonly document: Document,
    private readonly lines: LineCounter,
  ) {}

  /** @throws Refusal with the faults of a file that does not parse */
  static async read(path: string): Promise<PolicyFile> {
    const [bytes, yaml] = await Promise.all([readBytes(path), import('yaml')]);
    const lineCounter = new yaml.LineCounter();
    try {
      if (bytes.length > LARGEST_BYTES) throw new Error('it is larger than 1 MiB');
      // Under YAML 1.1, which a file could ask for, Norway's code would be `false`.
      const options = { schema: 'core', merge: true, lineCounter, prettyErrors: false } as const;
      const document = yaml.parseDocument(decode(bytes), options);
      const faults = [...document.errors, ...document.warnings].map(({ pos, message }) => {
        return { line: lineCounter.linePos(pos[0]).line, path: '', message };
      });
      if (faults.length > 0) throw unreadable(path, faults);
      if (document.contents === null) throw new Error('it is empty');
      // An alias can lead back to itself, which JSON cannot hold.
      return new PolicyFile(JSON.parse(JSON.stringify(document.toJS())), document, lineCounter);
    } catch (error) {
      if (error instanceof Refusal) throw error;
      throw unreadable(path, [{ path: '', message: describeError(error).split('\n')[0] ?? '' }]);
    }
  }

  /** Gives each finding the line of its path, or of the nearest part of it that the file has. */
  withLines(findings: Finding[]): Finding[] {
    return findings.map((finding) => {
      const steps = [...finding.path.matchAll(/\[(\d+)\]|[^.[]+/g)].map(([name, index]) => (index ? +index : name));
      for (; steps.length > 0; steps.pop()) {
        const start = (this.document.getIn(steps, true) as { range?: number[] } | undefined)?.range?.[0];
        if (start !== undefined) return { line: this.lines.linePos(start).line, ...finding };
      }
      return { line: 1, ...finding };
    });
  }
}
