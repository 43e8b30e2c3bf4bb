import { z } from 'zod';
import { BUILT_IN } from './built-in';
import type { ModuleDefinition } from './definition';
import { GATES } from './evaluator/gates';
import { paramsSchemaOf } from './json-schemas';
import { type Report, isRecord, read, toFault, under } from './policy/faults';
import { readerFor } from './policy/module-reader';

const callable = z.custom((value) => typeof value === 'function', 'must be a function');
const operations = z.array(z.enum(['transfer', 'mint']));

const COMMON = {
  name: z
    .string()
    .max(64)
    .regex(/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/, 'must be lower-case words joined by hyphens'),
  description: z.string().min(1),
  params: callable,
  example: z.record(z.string(), z.unknown()),
  bytecode: z.string().regex(/^0x([0-9a-fA-F]{2})+$/, "must be the contract's creation code in hexadecimal, with 0x"),
  prepare: callable,
  encode: callable,
};

const KYC_SHAPE = z.object({
  ...COMMON,
  definesGroups: z.literal(false, 'is only for the facts that the registry recounts holders by').optional(),
});

const RULE_SHAPE = z.object({
  ...COMMON,
  kind: z.literal('regulatory', 'must be "kyc" or "regulatory"'),
  on: operations.min(1),
  alsoOn: operations.optional(),
  alwaysOn: operations.optional(),
  subject: z.enum(['sender', 'receiver', 'each party']).nullable(),
});

/** The modules that a policy may use. It never changes: adding and filtering give a new one. */
export class ModuleRegistry {
  private readonly byName: ReadonlyMap<string, ModuleDefinition>;

  constructor(readonly all: readonly ModuleDefinition[]) {
    this.byName = new Map(all.map((module) => [module.name, module]));
  }

  find(name: string): ModuleDefinition | undefined {
    return this.byName.get(name);
  }

  isBuiltIn(name: string): boolean {
    return BUILT_IN.some((module) => module.name === name);
  }

  filter(keep: (module: ModuleDefinition) => boolean): ModuleRegistry {
    return new ModuleRegistry(this.all.filter(keep));
  }

  /** Adds other people's definitions, or throws an error that names all that is wrong with the first bad one. */
  with(definitions: readonly unknown[]): ModuleRegistry {
    return definitions.reduce<ModuleRegistry>(
      (registry, definition) => new ModuleRegistry([...registry.all, registry.vet(definition)]),
      this,
    );
  }

  private vet(definition: unknown): ModuleDefinition {
    const faults: string[] = [];
    const report: Report = (at, text) => faults.push(`${toFault(at, text).path || 'it'} ${text}`);
    const fields = isRecord(definition) ? definition : {};
    const name = read<{ name: string }>(fields.kind === 'kyc' ? KYC_SHAPE : RULE_SHAPE, definition, report)?.name;
    const module = definition as ModuleDefinition;
    if (name !== undefined) {
      if (this.find(name) || this.isBuiltIn(name) || GATES.some((gate) => gate === name)) report(['name'], 'is taken');
      try {
        readerFor(this, 0).params(module, module.example, under(report, 'example'));
        paramsSchemaOf(module, this);
      } catch (error) {
        report(['params'], `failed: ${error instanceof Error ? error.message : String(error)}`);
      }
    }
    if (faults.length === 0) return module;
    const subject = typeof fields.name === 'string' ? `The module "${fields.name}"` : 'A module';
    throw new Error(`${subject} is not well defined: ${faults.join('; ')}`);
  }
}

export const builtInModules = new ModuleRegistry(BUILT_IN);

/** The definitions in what a package exports: a list named `modules`, as CommonJS or as an ES module. */
export function modulesOfPackage(exported: unknown): unknown[] {
  const candidates = isRecord(exported) ? [exported, exported.default] : [];
  for (const candidate of candidates) {
    if (isRecord(candidate) && Array.isArray(candidate.modules) && candidate.modules.length > 0)
      return candidate.modules;
  }
  throw new Error('A package of modules must export "modules", a list of at least one definition');
}
