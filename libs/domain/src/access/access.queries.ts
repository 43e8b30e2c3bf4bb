import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { MoreThan, Repository } from 'typeorm';
import { KEY_SHAPES, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { ApiKey, keyView, type KeyView } from './api-key.entity';
import { hashKey, KEY_PATTERN } from './keys';

/** Whom a request comes from. */
export type Principal = Pick<ApiKey, 'id' | 'name' | 'issuerId' | 'roles'>;

@Injectable()
export class AccessQueries {
  constructor(@InjectRepository(ApiKey) private readonly keys: Repository<ApiKey>) {}

  /** Nothing is cached, so that a revoked key stops working at once in every process. */
  async authenticate(secret: string): Promise<Principal | undefined> {
    if (!KEY_PATTERN.test(secret)) return undefined;
    const [principal] = await sql<Principal>(
      this.keys.manager,
      'select id, name, issuer_id as "issuerId", roles from api_key where hash = $1 and revoked_at is null',
      [hashKey(secret)],
    );
    return principal;
  }

  /** Oldest first, revoked keys included. */
  async listKeys(issuerId: string, request: PageRequest): Promise<Page<KeyView>> {
    const page = await readPage<ApiKey>(
      request,
      { shape: KEY_SHAPES.integer, of: (key) => key.position },
      (after, take) =>
        this.keys.find({ where: { issuerId, position: MoreThan(after ?? '0') }, order: { position: 'ASC' }, take }),
    );
    return { ...page, items: page.items.map(keyView) };
  }
}
