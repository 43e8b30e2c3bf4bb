import type { Type } from '@nestjs/common';
import { ApiProperty, type ApiPropertyOptions } from '@nestjs/swagger';
import type { FieldFault } from '@gatehouse/domain/common';
import { InvalidValue } from '@gatehouse/modules';
import { getMetadataStorage, validateSync } from 'class-validator';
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

type FieldRule = FieldOptions & { kind: Kind; declaredBy: Type };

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
    Reflect.defineMetadata(
      FIELDS,
      new Map(fieldsOf(type)).set(String(property), { ...options, kind, declaredBy: type }),
      type,
    );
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

interface Shape {
  fields: ReadonlyMap<string, FieldRule>;
  crossCheck?: (dto: object) => FieldFault[];
  /** It has decorators of class-validator, which take longer than all the rest of a check. */
  decorated: boolean;
}

const shapes = new WeakMap<Type, Shape>();

function shapeOf(type: Type): Shape {
  const known = shapes.get(type);
  if (known) return known;
  const inherited = ([, rule]: [string, FieldRule]): number => Number(rule.declaredBy !== type);
  const shape = {
    // Faults are listed in this order, and a DTO's own fields are the ones that its route is about.
    fields: new Map([...fieldsOf(type)].sort((a, b) => inherited(a) - inherited(b))),
    crossCheck: Reflect.getMetadata(CROSS_CHECK, type) as Shape['crossCheck'],
    decorated: getMetadataStorage().getTargetValidationMetadatas(type, '', false, false).length > 0,
  };
  shapes.set(type, shape);
  return shape;
}

function decoratorFaults(dto: object): FieldFault[] {
  return validateSync(dto, { skipMissingProperties: true })
    .filter(({ value }) => !(value instanceof Faults))
    .flatMap(({ property, constraints = {} }) =>
      Object.values(constraints).map((message) => ({ path: property, message: message.replace(`${property} `, '') })),
    );
}

/**
 * Makes a DTO of an object. Only declared names are copied, so `__proto__` or `constructor` is just an unknown field.
 * @throws Faults with all that is wrong
 */
export function readDto<Dto extends object>(type: Type<Dto>, input: unknown, source: Source): Dto {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) throw faultOf('must be a JSON object');
  const { fields, crossCheck, decorated } = shapeOf(type);
  const dto = new type();
  const faults: FieldFault[] = [];
  for (const [name, rule] of fields) {
    const value = readField(
      rule,
      Object.hasOwn(input, name) ? (input as Record<string, unknown>)[name] : undefined,
      source,
    );
    if (value !== undefined) (dto as Record<string, unknown>)[name] = value;
    if (value instanceof Faults) for (const fault of value.under(name)) faults.push(fault);
  }

  if (decorated) faults.push(...decoratorFaults(dto));
  if (crossCheck) faults.push(...crossCheck(dto));
  for (const name of Object.keys(input))
    if (!fields.has(name)) faults.push(unknownField(name, [...fields.keys()], source));
  if (faults.length > 0) throw new Faults(faults);
  return dto;
}
