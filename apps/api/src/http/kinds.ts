import type { Type } from '@nestjs/common';
import {
  LONGEST_REASON,
  LONGEST_REF,
  parseRef,
  parseSymbol,
  parseText,
  SYMBOL_PATTERN,
} from '@gatehouse/domain/common';
import {
  ADDRESS_PATTERN,
  DECIMAL_PATTERN,
  InvalidValue,
  NAME_PATTERN,
  parseAddress,
  parseAmount,
  parseCountry,
  parseName,
  parseTime,
} from '@gatehouse/modules';
import { attempt, Faults, type Kind, readDto } from './fields';

const LONGEST_AMOUNT = 128;

function stringKind<Value>(parse: (value: unknown) => Value, schema: object = {}): Kind<Value> {
  return { parse, schema: { type: 'string', ...schema } };
}

/** Only the token says how many decimals an amount may have, so here it stays text. */
function checkAmount(value: unknown): string {
  // The parser has the words for a value of the wrong form.
  if (typeof value !== 'string' || !DECIMAL_PATTERN.test(value)) parseAmount(value, 0);
  return parseText(value, LONGEST_AMOUNT);
}

function text(maxLength: number, layout?: { multiline: boolean }): Kind<string> {
  return stringKind((value) => parseText(value, maxLength, layout), { minLength: 1, maxLength });
}

function integer(minimum: number, maximum: number): Kind<number> {
  return {
    schema: { type: 'integer', minimum, maximum },
    parse(value, source): number {
      const number = source === 'url' && typeof value === 'string' && /^-?\d+$/.test(value) ? Number(value) : value;
      if (typeof number === 'number' && Number.isInteger(number) && number >= minimum && number <= maximum)
        return number;
      throw new InvalidValue(`must be a whole number from ${minimum} to ${maximum}`);
    },
  };
}

const boolean: Kind<boolean> = {
  schema: { type: 'boolean' },
  parse(value, source): boolean {
    if (typeof value === 'boolean') return value;
    if (source === 'url' && (value === 'true' || value === 'false')) return value === 'true';
    throw new InvalidValue('must be true or false');
  },
};

function oneOf<Option extends string>(options: readonly Option[]): Kind<Option> {
  return stringKind(
    (value) => {
      const chosen = options.find((option) => option === value);
      if (chosen === undefined) throw new InvalidValue(`must be one of ${options.join(', ')}`);
      return chosen;
    },
    { enum: [...options] },
  );
}

function list<Item>(item: Kind<Item>, limits: { min?: number; max: number; unique?: boolean }): Kind<Item[]> {
  const { min = 0, max, unique = false } = limits;
  const items =
    typeof item.schema.type === 'function' ? { type: [item.schema.type] } : { type: 'array', items: item.schema };
  return {
    schema: { ...items, minItems: min, maxItems: max, ...(unique && { uniqueItems: true }) },
    parse(value, source): Item[] {
      if (!Array.isArray(value)) throw new InvalidValue('must be an array');
      if (value.length < min || value.length > max) {
        throw new InvalidValue(`must have ${min > 0 ? `${min} to` : 'at most'} ${max} items, and has ${value.length}`);
      }
      const parsed = value.map((entry: unknown) => attempt(item, entry, source));
      const faults = parsed.flatMap((entry, index) => {
        if (entry instanceof Faults) return entry.under(`[${index}]`);
        const first = unique ? parsed.indexOf(entry) : index;
        return first < index ? [{ path: `[${index}]`, message: `repeats item ${first}` }] : [];
      });
      if (faults.length > 0) throw new Faults(faults);
      return parsed as Item[];
    },
  };
}

function object<Dto extends object>(type: Type<Dto>): Kind<Dto> {
  return { schema: { type }, parse: (value, source) => readDto(type, value, source) };
}

/** The kinds of value that `@Field` takes. */
export const Is = {
  /** Gives EIP-55. */
  address: stringKind(parseAddress, { pattern: ADDRESS_PATTERN.source }),
  amount: stringKind(checkAmount, { pattern: DECIMAL_PATTERN.source }),
  /** Gives Unix seconds. The schema has no `date-time` format, with which Swagger UI would refuse a bare date. */
  time: stringKind(parseTime, { description: 'An RFC 3339 time, or a date (00:00 UTC).' }),
  country: stringKind(parseCountry, { description: 'ISO 3166 alpha-2.', minLength: 2, maxLength: 2 }),
  /** Of an allowlist, a claim topic or an attester. */
  name: stringKind(parseName, { pattern: NAME_PATTERN.source }),
  ref: stringKind(parseRef, { description: 'Your own identifier of the investor.', maxLength: LONGEST_REF }),
  symbol: stringKind(parseSymbol, { description: "The token's symbol.", pattern: SYMBOL_PATTERN.source }),
  reason: text(LONGEST_REASON, { multiline: true }),
  text,
  integer,
  boolean,
  oneOf,
  list,
  object,
};
