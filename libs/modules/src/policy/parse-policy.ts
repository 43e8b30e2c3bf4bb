import { z } from 'zod';
import type { Condition, Fault, RegulatoryModule, RuleOperation } from '../definition';
import type { ModuleRegistry } from '../registry';
import { type Report, read, readFields, readList, toFault, under } from './faults';
import { type ModuleReader, readerFor } from './module-reader';
import { type EligibilityOption, POLICY_LIMITS, type Policy, type Rule } from './policy';

export type ParsedPolicy = { policy: Policy; faults?: undefined } | { policy?: undefined; faults: Fault[] };

const MOST_FAULTS = 500;

/** Text that can be stored and shown: no control characters, and no halves of surrogate pairs. */
function plainText(max: number): z.ZodString {
  return z
    .string()
    .min(1)
    .max(max)
    .refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), 'must not hold control characters or broken Unicode');
}

export const OPTION_NAME = plainText(100);
export const INVESTOR_REF = plainText(128);
const FLAG = z.boolean().default(false);

/** Reads a policy for a token with the given decimals. A bad one gets all its faults at once, each with its path. */
export function parsePolicy(json: unknown, token: { registry: ModuleRegistry; decimals: number }): ParsedPolicy {
  const faults: Fault[] = [];
  const report: Report = (path, message) => {
    if (faults.length < MOST_FAULTS) faults.push(toFault(path, message));
  };
  const fields = readFields(json, ['eligibility', 'rules', 'checkSpender'], report);
  if (!fields) return { faults };

  const reader = readerFor(token.registry, token.decimals);
  const options = readList(fields.eligibility, [1, POLICY_LIMITS.options], under(report, 'eligibility'), (...item) =>
    readOption(reader, ...item),
  );
  const taken: Taken = { ids: new Map(), modules: new Map() };
  const rules = readList(fields.rules, [0, POLICY_LIMITS.rules], under(report, 'rules'), (...item) =>
    readRule(reader, taken, ...item),
  );
  const checkSpender = read(FLAG, fields.checkSpender, under(report, 'checkSpender')) ?? false;
  return faults.length ? { faults } : { policy: { options, rules, checkSpender, format: reader.format } };
}

function readOption(
  reader: ModuleReader,
  value: unknown,
  report: Report,
  index: number,
): EligibilityOption | undefined {
  const fields = readFields(value, ['name', 'require'], report);
  if (!fields) return undefined;
  const name = read(OPTION_NAME.optional(), fields.name, under(report, 'name')) ?? `option ${index + 1}`;
  const size = [1, POLICY_LIMITS.conditionsPerOption] as const;
  const require = readList(fields.require, size, under(report, 'require'), (item, at) => reader.condition(item, at));
  return { name, require };
}

/** The index of the first rule with each id, and of each module. */
interface Taken {
  ids: Map<string, number>;
  modules: Map<string, number>;
}

function readRule(reader: ModuleReader, taken: Taken, value: unknown, report: Report, index: number): Rule | undefined {
  const fields = readFields(value, ['id', 'module', 'params', 'on', 'when', 'exempt'], report);
  if (!fields) return undefined;
  const module = reader.module(fields.module, 'regulatory', under(report, 'module'));
  const id = fields.id === undefined ? module?.name : read(reader.kit.name, fields.id, under(report, 'id'));
  const params = module && reader.params(module, fields.params, under(report, 'params'));
  const when = readWhen(reader, fields.when, under(report, 'when'));
  const exempt = readList(fields.exempt, [0, POLICY_LIMITS.exempt], under(report, 'exempt'), (item, at) =>
    read(INVESTOR_REF, item, at),
  );
  if (id !== undefined) {
    if (!taken.ids.has(id)) taken.ids.set(id, index);
    else report(['id'], `must be unique, and rules[${taken.ids.get(id)}] is also "${id}"; give one of them another id`);
  }
  if (!module) return undefined;

  if (!taken.modules.has(module.name)) taken.modules.set(module.name, index);
  else if (module.single) {
    report(['module'], `may be used once in a policy, and rules[${taken.modules.get(module.name)}] already uses it`);
  }
  for (const field of module.subject ? [] : ['when', 'exempt']) {
    if (fields[field] !== undefined) report([field], `is not taken by ${module.name}, which has no subject`);
  }
  const on = readOperations(module, fields.on, under(report, 'on'));
  if (id === undefined || params === undefined) return undefined;

  const check = module.prepare(params, {
    decimals: reader.decimals,
    format: reader.format,
    cellsOf: (wallet) => wallet.investor.cells.get(id),
    totalOf: (wallet, fromKey) => wallet.investor.cells.total(id, fromKey),
  });
  return { id, module, params, on, when, exempt, check };
}

export function operationsOf(module: RegulatoryModule): RuleOperation[] {
  return [...module.on, ...(module.alsoOn ?? [])];
}

function readOperations(module: RegulatoryModule, value: unknown, report: Report): RuleOperation[] {
  const chosen =
    value === undefined
      ? module.on
      : readList(value, [1, 2], report, (item, at) => read(z.enum(operationsOf(module)), item, at));
  return [...new Set([...chosen, ...(module.alwaysOn ?? [])])];
}

function readWhen(reader: ModuleReader, value: unknown, report: Report): Rule['when'] {
  const fields = value === undefined ? null : readFields(value, ['sender', 'receiver'], report);
  const side = (name: string): Condition[] =>
    readList(fields?.[name], [0, POLICY_LIMITS.conditionsPerSide], under(report, name), (item, at) =>
      reader.condition(item, at),
    );
  return { sender: side('sender'), receiver: side('receiver') };
}
