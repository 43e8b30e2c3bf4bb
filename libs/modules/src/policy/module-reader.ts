import { z } from 'zod';
import type { Condition, Format, ModuleDefinition, ParamsKit } from '../definition';
import type { ModuleRegistry } from '../registry';
import * as values from '../values';
import { type Report, nearest, read, readFields, readList, under } from './faults';
import { ConditionGroup } from './group';
import { POLICY_LIMITS } from './policy';

type Kind = ModuleDefinition['kind'];

const MISPLACED: Record<Kind, string> = {
  kyc: 'is a condition on a wallet, so it belongs in an eligibility option or a "when"',
  regulatory: 'is a rule on a move, so it belongs in "rules"',
};

/** A schema around one of the value parsers, which supplies its message. */
export function valueSchema<T>(parse: (value: unknown) => T, jsonSchema: object): z.ZodType<T> {
  return z
    .unknown()
    .transform((value, context) => {
      try {
        return parse(value);
      } catch (error) {
        if (!(error instanceof values.InvalidValue)) throw error;
        context.addIssue({ code: 'custom', message: value === undefined ? 'is required' : error.message });
        return z.NEVER;
      }
    })
    .meta({ type: 'string', ...jsonSchema });
}

export function formatFor(decimals: number): Format {
  return {
    amount: (units) => values.formatAmount(units, decimals),
    percent: values.formatPercent,
    time: values.formatTime,
    span: values.formatSpan,
  };
}

/** Reads `{module, params}` entries against one registry, for one token's decimals. */
export class ModuleReader {
  readonly format: Format;
  readonly kit: ParamsKit;
  private readonly schemas = new Map<ModuleDefinition, z.ZodType>();

  constructor(
    private readonly registry: ModuleRegistry,
    readonly decimals: number,
  ) {
    const decimal = { pattern: values.DECIMAL_PATTERN.source };
    this.format = formatFor(decimals);
    this.kit = {
      z,
      amount: valueSchema((text) => values.parseAmount(text, decimals), { ...decimal, 'x-value': 'amount' }),
      percent: valueSchema(values.parsePercent, { ...decimal, 'x-value': 'percent' }),
      time: valueSchema(values.parseTime, { 'x-value': 'time' }),
      seconds: z.int().min(1).max(values.LONGEST_SPAN).meta({ 'x-value': 'seconds' }),
      address: valueSchema(values.parseAddress, { pattern: values.ADDRESS_PATTERN.source, 'x-value': 'address' }),
      country: valueSchema(values.parseCountry, { pattern: '^[A-Za-z]{2}$', 'x-value': 'country' }),
      name: valueSchema(values.parseName, { pattern: values.NAME_PATTERN.source, 'x-value': 'name' }),
      among: this.groupSchema(),
    };
  }

  schemaOf(module: ModuleDefinition): z.ZodType {
    const schema = this.schemas.get(module) ?? module.params(this.kit);
    this.schemas.set(module, schema);
    return schema;
  }

  module<K extends Kind>(name: unknown, kind: K, report: Report): Extract<ModuleDefinition, { kind: K }> | undefined {
    if (typeof name !== 'string') {
      report([], name === undefined ? 'is required' : 'must be the name of a module');
      return undefined;
    }
    const module = this.registry.find(name);
    if (module?.kind === kind) return module as Extract<ModuleDefinition, { kind: K }>;
    const known = this.registry.all.filter((other) => other.kind === kind).map((other) => other.name);
    const hint = known.length ? `; did you mean "${nearest(name, known)}"?` : '';
    report([], `${values.quote(name)} ${module ? MISPLACED[module.kind] : `is not a module${hint}`}`);
    return undefined;
  }

  params(module: ModuleDefinition, params: unknown, report: Report): unknown {
    return read(this.schemaOf(module), params === undefined ? {} : params, report);
  }

  condition(value: unknown, report: Report, forGroup = false): Condition | undefined {
    const fields = readFields(value, ['module', 'params'], report);
    const module = fields && this.module(fields.module, 'kyc', under(report, 'module'));
    if (!module) return undefined;
    if (forGroup && !module.definesGroups) {
      const names = this.registry.all.filter((other) => other.kind === 'kyc' && other.definesGroups);
      report(['module'], `"${module.name}" cannot define a group; use ${names.map(({ name }) => name).join(', ')}`);
      return undefined;
    }
    const params = this.params(module, fields.params, under(report, 'params'));
    return params === undefined ? undefined : { module, params, check: module.prepare(params, this.format) };
  }

  private groupSchema(): ParamsKit['among'] {
    const max = POLICY_LIMITS.conditionsPerGroup;
    return z
      .unknown()
      .transform((value, context) => {
        const report: Report = (path, message) => context.addIssue({ code: 'custom', path: [...path], message });
        if (value === undefined) report([], 'is required');
        return new ConditionGroup(readList(value, [0, max], report, (item, at) => this.condition(item, at, true)));
      })
      .meta({ type: 'array', maxItems: max, 'x-value': 'group' });
  }
}

const readers = new WeakMap<ModuleRegistry, Map<number, ModuleReader>>();

/** Building zod schemas is the slow part of reading a policy, so readers are kept. */
export function readerFor(registry: ModuleRegistry, decimals: number): ModuleReader {
  const byDecimals = readers.get(registry) ?? new Map<number, ModuleReader>();
  const reader = byDecimals.get(decimals) ?? new ModuleReader(registry, decimals);
  readers.set(registry, byDecimals.set(decimals, reader));
  return reader;
}
