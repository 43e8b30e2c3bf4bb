import { DEFAULT_REFRESH_HOURS, LIST_OWNERS, type ListOwner } from '@gatehouse/domain/lists';
import { LONGEST_LIST_AGE_HOURS } from '@gatehouse/domain/settings';
import { LONGEST_URL, parseUrl } from '@gatehouse/domain/webhooks';
import { InvalidValue } from '@gatehouse/modules';
import { LIST_FORMATS, LIST_LIMITS, type ListFormat } from '@gatehouse/screening';
import { Field, Is, type Kind, PageQuery, ReasonDto } from '../http';

const DIGEST_PATTERN = /^[0-9a-f]{64}$/;
const LONGEST_REFRESH_HOURS = 720;
const VERSION = Is.integer(1, 2 ** 31 - 1);
const OWNER = {
  optional: true,
  description: "Where you and the platform both have a list of this name, `platform` picks the platform's.",
};

const DIGEST: Kind<string> = {
  schema: { type: 'string', pattern: DIGEST_PATTERN.source },
  parse(value): string {
    if (typeof value === 'string' && DIGEST_PATTERN.test(value)) return value;
    throw new InvalidValue('must be the `digest` of a refused load: 64 hexadecimal digits');
  },
};

const SOURCE_URL: Kind<string> = { schema: { type: 'string', maxLength: LONGEST_URL }, parse: parseUrl };

export class ListParams {
  @Field(Is.name, { description: 'A name of your own for the list.', example: 'watchlist' })
  name!: string;
}

export class ListVersionParams extends ListParams {
  @Field(VERSION, { example: 1 })
  version!: number;
}

export class ListFormatQuery {
  @Field(Is.oneOf(LIST_FORMATS), { example: 'simple-csv' })
  format!: ListFormat;
}

export class ListOwnerQuery {
  @Field(Is.oneOf(LIST_OWNERS), OWNER)
  owner?: ListOwner;
}

export class ListPageQuery extends PageQuery {
  @Field(Is.oneOf(LIST_OWNERS), OWNER)
  owner?: ListOwner;
}

export class ListEntriesQuery extends ListPageQuery {
  @Field(VERSION, { optional: true, description: 'The current one by default.' })
  version?: number;

  @Field(Is.text(LIST_LIMITS.idLength), { optional: true, description: 'Only this entry, such as that of a hit.' })
  id?: string;
}

export class ListAgeDto {
  @Field(Is.integer(1, LONGEST_LIST_AGE_HOURS), {
    nullable: true,
    description: "How long after a load the list is stale. Null is the platform's default.",
    example: 72,
  })
  maxAgeHours!: number | null;
}

export class ListOverrideDto extends ReasonDto {
  @Field(DIGEST, { description: 'From the refusal, or from `refreshFailure`.', example: '5f'.repeat(32) })
  digest!: string;
}

export class ListSourceDto {
  @Field(Is.oneOf(LIST_FORMATS), { example: 'simple-csv' })
  format!: ListFormat;

  @Field(Is.list(SOURCE_URL, { min: 1, max: LIST_LIMITS.files, unique: true }), {
    description: "One for each of the list's files. They are stored encrypted, and never shown in full.",
    example: ['https://lists.example.invalid/watchlist.csv'],
  })
  urls!: string[];

  @Field(Is.integer(1, LONGEST_REFRESH_HOURS), { optional: true, description: `${DEFAULT_REFRESH_HOURS} by default.` })
  everyHours?: number;
}
