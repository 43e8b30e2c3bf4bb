import { closest } from 'fastest-levenshtein';
import type { z } from 'zod';
import type { Fault } from '../definition';
import { plural, quote } from '../values';

export type Path = readonly PropertyKey[];

/** Takes down one fault, at a path from the value that is being read. */
export type Report = (path: Path, message: string) => void;

const LONGEST_NAME = 64;

export function under(report: Report, ...prefix: Path): Report {
  return (path, message) => report([...prefix, ...path], message);
}

export function toFault(path: Path, message: string): Fault {
  const steps = path.map((key) => {
    if (typeof key === 'number') return `[${key}]`;
    return /^[\w-]{1,64}$/.test(String(key)) ? `.${String(key)}` : `[${quote(String(key))}]`;
  });
  return { path: steps.join('').replace(/^\./, ''), message };
}

/** A name that was cut short or added to is nearer to its original than edit distance makes it. */
export function nearest(name: string, known: readonly string[]): string {
  const typed = name.slice(0, LONGEST_NAME).toLowerCase();
  const related = known.filter(
    (candidate) => typed.length > 2 && (candidate.includes(typed) || typed.includes(candidate)),
  );
  return closest(typed, related.length > 0 ? related : known);
}

const TYPE_NAMES: Record<string, string> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'an object',
  string: 'a string',
};

function sizeMessage(origin: string, bound: 'at least' | 'at most', size: number | bigint): string {
  if (origin === 'array') return `must have ${bound} ${plural(Number(size), 'item')}`;
  if (origin === 'string') return `must have ${bound} ${plural(Number(size), 'character')}`;
  return `must be ${bound} ${size}`;
}

/** Zod's own messages, reworded to read on from a path as all others do. */
function wording(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'is required';
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case 'too_small':
      return issue.inclusive ? sizeMessage(issue.origin, 'at least', issue.minimum) : `must be above ${issue.minimum}`;
    case 'too_big':
      return issue.inclusive ? sizeMessage(issue.origin, 'at most', issue.maximum) : `must be below ${issue.maximum}`;
    case 'invalid_value':
      return `must be ${issue.values.map((value) => JSON.stringify(value)).join(' or ')}`;
    case 'unrecognized_keys': {
      const known = Object.keys((issue.inst as Partial<z.ZodObject> | undefined)?.shape ?? {});
      return known.length ? `is unknown; the fields here are ${known.join(', ')}` : 'is unknown; no field belongs here';
    }
    default:
      return undefined;
  }
}

/** A huge number is both beyond the safe integers and beyond the field's own limit, which says more. */
function isSuperseded(issue: z.core.$ZodIssue, next: z.core.$ZodIssue | undefined): boolean {
  return issue.code !== 'custom' && issue.code === next?.code && issue.path.join() === next.path.join();
}

/** Parses a value, or reports all that is wrong with it and gives undefined. */
export function read<T>(schema: z.ZodType<T>, value: unknown, report: Report): T | undefined {
  const result = schema.safeParse(value, { error: wording });
  if (result.success) return result.data;
  const { issues } = result.error;
  issues.forEach((issue, index) => {
    if (issue.code === 'unrecognized_keys') for (const key of issue.keys) report([...issue.path, key], issue.message);
    else if (!isSuperseded(issue, issues[index + 1])) report(issue.path, issue.message);
  });
  return undefined;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reports unknown fields and still gives the known ones, so that one fault does not hide the next. */
export function readFields(value: unknown, known: readonly string[], report: Report): Record<string, unknown> | null {
  if (!isRecord(value)) {
    report([], 'must be an object');
    return null;
  }
  for (const key of Object.keys(value)) {
    if (!known.includes(key)) report([key], `is unknown; the fields here are ${known.join(', ')}`);
  }
  return value;
}

/** Reads the items of a list, and gives the good ones. Items far beyond its limit are not looked at. */
export function readList<T>(
  value: unknown,
  [min, max]: readonly [number, number],
  report: Report,
  readItem: (item: unknown, report: Report, index: number) => T | undefined,
): T[] {
  if (value === undefined && min === 0) return [];
  if (!Array.isArray(value)) {
    report([], value === undefined ? 'is required' : 'must be a list');
    return [];
  }
  if (value.length < min) report([], sizeMessage('array', 'at least', min));
  if (value.length > max) report([], `${sizeMessage('array', 'at most', max)}, and has ${value.length}`);
  return value
    .slice(0, 2 * max)
    .map((item, index) => readItem(item, under(report, index), index))
    .filter((item) => item !== undefined);
}
