import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { invalidInput, KEY_SHAPES, type Page, type PageRequest, readPage, Rounds } from '../common';
import { HotStatements, sql } from '../database';
import { hashKey, KEY_COLUMNS, KEY_PATTERN, type KeyView, OF_OWNER } from './keys';
import { ownLineage } from './lineage';
import type { SignedInUser } from './oidc-provider';
import { forbidden, inRoleOrder, issuerSuspended, type Principal, unauthenticated } from './principal';
import type { Role } from './roles';
import { type GroupRoles, readGroups } from './set-groups';

export const ISSUER_HEADER = 'Gatehouse-Issuer';

const KEY_BY_HASH = {
  name: 'key-by-hash',
  text: `select 'key' as kind, id, name, issuer_id as "issuerId", roles, token, cidrs, expires_at as "expiresAt", lineage,
      expires_at <= now() as expired,
      (select suspended_at is not null from issuer where id = issuer_id) as suspended
    from api_key where hash = $1 and revoked_at is null`,
};

interface Membership {
  issuerId: string;
  suspended: boolean;
  groups: string[];
  roles: Role[];
}

type KeyRow = Principal & Record<'expired' | 'suspended', boolean | null>;

/** Nothing is cached, so that a revocation or a suspension holds at once in every process. */
@Injectable()
export class AccessQueries {
  private readonly keyReadings = new Rounds<null, KeyRow[]>((secret) => this.hot.run(KEY_BY_HASH, [hashKey(secret)]));

  constructor(
    private readonly dataSource: DataSource,
    private readonly hot: HotStatements,
  ) {}

  async principalOfKey(secret: string): Promise<Principal> {
    const [row] = KEY_PATTERN.test(secret) ? await this.keyReadings.ask(secret, null) : [];
    if (!row) throw unauthenticated('The key is unknown or has been revoked.');
    const { expired, suspended, ...principal } = row;
    if (expired) throw unauthenticated(`The key expired at ${principal.expiresAt?.toISOString()}.`);
    if (suspended) throw issuerSuspended();
    return principal;
  }

  /** A user whose groups have roles with several issuers must choose one. */
  async principalOfUser(user: SignedInUser, chosenIssuer: string | undefined): Promise<Principal> {
    const memberships = await sql<Membership>(
      this.dataSource.manager,
      `select issuer.id as "issuerId", suspended_at is not null as suspended,
         array_agg(distinct granted.name) as groups, array_agg(distinct role) as roles
       from sign_in_group granted join issuer on issuer.id = issuer_id, unnest(roles) as role
       where granted.name = any($1) and ($2::text is null or issuer.id::text = lower($2))
       group by issuer.id limit 2`,
      [user.groups, chosenIssuer],
    );
    const [membership, another] = memberships;
    if (!membership) throw forbidden(`None of your groups has a role with ${chosenIssuer ? 'that' : 'any'} issuer.`);
    if (another) {
      const message = 'is required, since your groups have roles with several issuers: send the id of one';
      throw invalidInput([{ path: ISSUER_HEADER, message }]);
    }
    const { issuerId, suspended, groups, roles } = membership;
    if (suspended) throw issuerSuspended();
    const id = `oidc:${user.subject}`;
    const grant = { roles: inRoleOrder(roles), token: null, cidrs: null, expiresAt: user.expiresAt };
    return { kind: 'user', id, name: user.name, issuerId, lineage: ownLineage(id), groups, ...grant };
  }

  /** Oldest first, ended keys included. Without an issuer, those of the platform's administrator. */
  async listKeys(issuerId: string | null, request: PageRequest): Promise<Page<KeyView>> {
    const page = await readPage<KeyView & { position: string }>(
      request,
      { shape: KEY_SHAPES.integer, of: (key) => key.position },
      (after, count) =>
        sql(
          this.dataSource.manager,
          `select position, ${KEY_COLUMNS} from api_key where ${OF_OWNER} and position > $2 order by position limit $3`,
          [issuerId, after ?? 0, count],
        ),
    );
    return { ...page, items: page.items.map(({ position, ...key }) => key) };
  }

  async groups(issuerId: string): Promise<{ groups: GroupRoles[] }> {
    return { groups: await readGroups(this.dataSource.manager, issuerId) };
  }
}
