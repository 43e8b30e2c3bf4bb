import { z } from 'zod';
import type { KycModule, ModuleDefinition, RegulatoryModule } from './definition';
import { readerFor } from './policy/module-reader';
import { INVESTOR_REF, OPTION_NAME, operationsOf } from './policy/parse-policy';
import { POLICY_LIMITS } from './policy/policy';
import type { ModuleRegistry } from './registry';

/** The part of JSON Schema that OpenAPI 3.0 shares. */
export interface JsonSchema {
  [keyword: string]: unknown;
  type?: string;
  description?: string;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  items?: JsonSchema;
}

export interface CatalogueEntry {
  name: string;
  kind: ModuleDefinition['kind'];
  description: string;
  paramsSchema: JsonSchema;
  /** Parameters that are valid as they stand. */
  example: Record<string, unknown>;
  /** For a rule: the operations that it judges by default, those that `on` may choose from, and whom `exempt` is about. */
  on?: string[];
  operations?: string[];
  subject?: RegulatoryModule['subject'];
}

const VALUE_NOTES: Record<string, string> = {
  amount: 'A decimal string in token units.',
  percent: 'A decimal string: "9.9" is 9.9%.',
  time: 'An RFC 3339 time, or a date for 00:00 UTC.',
  seconds: 'In seconds.',
  country: 'ISO 3166 alpha-2.',
};

function toJsonSchema(schema: z.ZodType, group?: () => JsonSchema): JsonSchema {
  return z.toJSONSchema(schema, {
    io: 'input',
    target: 'openapi-3.0',
    override({ jsonSchema }) {
      const value = jsonSchema['x-value'];
      if (value === 'group') jsonSchema.items = group?.() as z.core.JSONSchema.JSONSchema;
      const note = typeof value === 'string' ? VALUE_NOTES[value] : undefined;
      if (note && !jsonSchema.description?.endsWith(note)) {
        jsonSchema.description = [jsonSchema.description, note].filter(Boolean).join(' ');
      }
    },
  }) as JsonSchema;
}

/** A module's parameters as a schema that stands alone, with no references. */
export function paramsSchemaOf(module: ModuleDefinition, registry: ModuleRegistry): JsonSchema {
  return toJsonSchema(readerFor(registry, 0).schemaOf(module), () => ({
    oneOf: registry.all
      .filter((other): other is KycModule => other.kind === 'kyc' && other.definesGroups === true)
      .map((other) => entrySchema(other, registry)),
  }));
}

export function catalogue(registry: ModuleRegistry): CatalogueEntry[] {
  return registry.all.map((module) => ({
    name: module.name,
    kind: module.kind,
    description: module.description,
    paramsSchema: paramsSchemaOf(module, registry),
    example: module.example,
    ...(module.kind === 'regulatory' && {
      on: [...module.on],
      operations: operationsOf(module),
      subject: module.subject,
    }),
  }));
}

const reference = (name: string): JsonSchema => ({ $ref: `#/components/schemas/${name}` });

function object(properties: Record<string, JsonSchema>, required: string[] = []): JsonSchema {
  return { type: 'object', properties, ...(required.length > 0 && { required }), additionalProperties: false };
}

function list(items: JsonSchema, minItems: number, maxItems: number, description: string): JsonSchema {
  return { type: 'array', items, minItems, maxItems, description };
}

function ruleFields(module: RegulatoryModule, registry: ModuleRegistry): Record<string, JsonSchema> {
  const fields = {
    id: toJsonSchema(readerFor(registry, 0).kit.name.describe("Unique in the policy; by default the module's name.")),
    on: list({ type: 'string', enum: operationsOf(module) }, 1, 2, `By default: ${module.on.join(', ')}.`),
  };
  if (!module.subject) return fields;
  const exempt = `Refs of investors for whom, as ${module.subject === 'each party' ? 'a party' : `the ${module.subject}`}, the rule is skipped.`;
  return {
    ...fields,
    when: reference('PolicyWhen'),
    exempt: list(toJsonSchema(INVESTOR_REF), 0, POLICY_LIMITS.exempt, exempt),
  };
}

function entrySchema(module: ModuleDefinition, registry: ModuleRegistry): JsonSchema {
  const params = paramsSchemaOf(module, registry);
  const needsParams = !readerFor(registry, 0).schemaOf(module).safeParse({}).success;
  const properties = {
    module: { type: 'string', enum: [module.name] },
    params,
    ...(module.kind === 'regulatory' && ruleFields(module, registry)),
  };
  return {
    title: module.name,
    description: module.description,
    ...object(properties, needsParams ? ['module', 'params'] : ['module']),
    example: { module: module.name, params: module.example },
  };
}

/** "max-holders" → "MaxHoldersRule", "country" → "CountryCondition". */
function schemaName({ name, kind }: ModuleDefinition): string {
  const words = name.replace(/(?:^|-)([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return words + (kind === 'kyc' ? 'Condition' : 'Rule');
}

/** The components that describe a policy in an OpenAPI document. `Policy` is the root. */
export function policySchemas(registry: ModuleRegistry): Record<string, JsonSchema> {
  const oneOf = (kind: ModuleDefinition['kind']): JsonSchema => ({
    oneOf: registry.all.filter((module) => module.kind === kind).map((module) => reference(schemaName(module))),
  });
  const condition = reference('PolicyCondition');
  const side = list(condition, 0, POLICY_LIMITS.conditionsPerSide, 'Each must be true or unknown.');
  const eligibility = 'A wallet is eligible when it meets any one option.';
  const rules = 'A move passes when no rule refuses it. Their order does not matter.';
  return {
    Policy: object(
      {
        eligibility: list(reference('PolicyOption'), 1, POLICY_LIMITS.options, eligibility),
        rules: list(reference('PolicyRule'), 0, POLICY_LIMITS.rules, rules),
        checkSpender: {
          type: 'boolean',
          default: false,
          description: 'The caller of `transferFrom` must be eligible too.',
        },
      },
      ['eligibility'],
    ),
    PolicyOption: object(
      {
        name: toJsonSchema(OPTION_NAME.describe('Shown in refusals.')),
        require: list(condition, 1, POLICY_LIMITS.conditionsPerOption, 'Each must be true.'),
      },
      ['require'],
    ),
    PolicyWhen: {
      ...object({ sender: side, receiver: side }),
      description: 'The rule applies only to parties that match.',
    },
    PolicyCondition: oneOf('kyc'),
    PolicyRule: oneOf('regulatory'),
    ...Object.fromEntries(registry.all.map((module) => [schemaName(module), entrySchema(module, registry)])),
  };
}
