import type { Type } from '@nestjs/common';
import { ApiProperty, type ApiPropertyOptions } from '@nestjs/swagger';
import type { FieldFault } from '@gatehouse/domain/common';
import { InvalidValue } from '@gatehouse/modules';
import { ValidateBy, validateSync } from 'class-validator';
import { distance } from 'fastest-levenshtein';

/** Where a value came from. In a URL everything is text, so numbers and booleans are read from it. */
export type Source = 'json' | 'url';

/** A kind of value: how it is read, and how it is documented. */
export interface Kind<Value = unknown> {
  /** @throws InvalidValue or Faults */
  parse(value: unknown, source: Source): Value;
  schema: Record<string, unknown>;
}

export interface FieldOptions {
  description?: string;
  /** Goes into the request that Swagger UI offers, so it must succeed against the sample. */
  example?: unknown;
  optional?: boolean;
  /** Only where null means "clear". */
  nullable?: boolean;
}

/** What is wrong with a value, by paths that start at it. */
export class Faults extends Error {
  constructor(readonly faults: FieldFault[]) {
    super(faults[0]?.message);
  }

  under(parent: string): FieldFault[] {
    return this.faults.map(({ path, message }) => ({
      path: parent && path && !path.startsWith('[') ? `${parent}.${path}` : parent + path,
      message,
    }));
  }
}

type FieldRule = FieldOptions & { kind: Kind };

const FIELDS = Symbol('FIELDS');
const CROSS_CHECK = Symbol('CROSS_CHECK');
const LONGEST_SHOWN_NAME = 64;

export function fieldsOf(type: Type): ReadonlyMap<string, FieldRule> {
  return (Reflect.getMetadata(FIELDS, type) as Map<string, FieldRule> | undefined) ?? new Map();
}

/** Declares a property of a DTO: it is parsed, validated and documented. Other class-validator decorators may join it. */
export function Field(kind: Kind, options: FieldOptions = {}): PropertyDecorator {
  return (target, property) => {
    const type = target.constructor as Type;
    const { optional = false, ...documented } = options;
    Reflect.defineMetadata(FIELDS, new Map(fieldsOf(type)).set(String(property), { ...options, kind }), type);
    ValidateBy({ name: 'parsed', validator: { validate: (value) => !(value instanceof Faults) } })(target, property);
    ApiProperty({ ...kind.schema, ...documented, required: !optional } as ApiPropertyOptions)(target, property);
  };
}

/** Declares a check between a DTO's fields. It also runs when some are bad, and then finds `Faults` in their place. */
export function CrossCheck<Dto>(check: (dto: Dto) => FieldFault[]): ClassDecorator {
  return (type) => Reflect.defineMetadata(CROSS_CHECK, check, type);
}

/** For a cross-check: the items of a list that repeat an earlier one's `member`. */
export function repeatsIn<Item>(path: string, items: Item[] | undefined, member: keyof Item & string): FieldFault[] {
  const values = Array.isArray(items) ? items.map((item) => item[member]) : [];
  return values.flatMap((value, index) => {
    const first = values.indexOf(value);
    return first < index ? [{ path: `${path}[${index}].${member}`, message: `repeats item ${first}` }] : [];
  });
}

/** The parsed value, or the faults in its place. */
export function attempt<Value>(kind: Kind<Value>, value: unknown, source: Source): Value | Faults {
  try {
    return kind.parse(value, source);
  } catch (error) {
    if (error instanceof InvalidValue) return faultOf(error.message);
    if (error instanceof Faults) return error;
    throw error;
  }
}

function faultOf(message: string): Faults {
  return new Faults([{ path: '', message }]);
}

function readField(rule: FieldRule, value: unknown, source: Source): unknown {
  if (value === undefined) return rule.optional ? undefined : faultOf('is required');
  if (value === null) {
    return rule.nullable
      ? null
      : faultOf(rule.optional ? 'must not be null; leave it out instead' : 'must not be null');
  }
  if (source === 'url' && Array.isArray(value)) return faultOf('must be given only once');
  return attempt(rule.kind, value, source);
}

function unknownField(name: string, known: string[], source: Source): FieldFault {
  const path = name.length > LONGEST_SHOWN_NAME ? `${name.slice(0, LONGEST_SHOWN_NAME)}…` : name;
  const meant = known.find(
    (other) => distance(other.toLowerCase(), path.toLowerCase()) <= Math.min(2, other.length / 3),
  );
  const noun = source === 'url' ? 'parameter' : 'field';
  return { path, message: `is not a known ${noun}${meant ? `; did you mean "${meant}"?` : ''}` };
}

/**
 * Makes a DTO of an object. Only declared names are copied, so `__proto__` or `constructor` is just an unknown field.
 * @throws Faults with all that is wrong
 */
export function readDto<Dto extends object>(type: Type<Dto>, input: unknown, source: Source): Dto {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) throw faultOf('must be a JSON object');
  const fields = fieldsOf(type);
  const given = new Map<string, unknown>(Object.entries(input));
  const dto = new type();
  for (const [name, rule] of fields) {
    const value = readField(rule, given.get(name), source);
    if (value !== undefined) Object.assign(dto, { [name]: value });
  }

  const errors = fields.size > 0 ? validateSync(dto, { skipMissingProperties: true }) : [];
  const faults = errors.flatMap(({ property, value, constraints = {} }) =>
    value instanceof Faults
      ? value.under(property)
      : Object.values(constraints).map((message) => ({ path: property, message: message.replace(`${property} `, '') })),
  );
  const crossCheck = Reflect.getMetadata(CROSS_CHECK, type) as ((dto: Dto) => FieldFault[]) | undefined;
  faults.push(...(crossCheck?.(dto) ?? []));
  for (const name of given.keys()) if (!fields.has(name)) faults.push(unknownField(name, [...fields.keys()], source));
  if (faults.length > 0) throw new Faults(faults);
  return dto;
}
