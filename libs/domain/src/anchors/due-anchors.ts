import { Injectable } from '@nestjs/common';
import { compilePolicy } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { DomainError } from '../common';
import { sql } from '../database';
import { Activations } from '../policies';
import { type AnchorSite, headToAnchor, type NewAnchor, sitesWithout } from './queue-anchors';

interface ActivationRow {
  id: string;
  version: number;
  token: string;
  hash: string | null;
}

/** Finds what an issuer has to anchor. */
@Injectable()
export class DueAnchors {
  constructor(private readonly activations: Activations) {}

  /** The hash of each activated policy, and the audit log's head, where they are not anchored yet. */
  async at(manager: EntityManager, site: AnchorSite): Promise<NewAnchor[]> {
    const due = await this.policies(manager, site);
    const anchored = await headToAnchor(manager, site.issuerId);
    if ((await sitesWithout(manager, [site], anchored)).length > 0) due.push({ site, anchored });
    return due;
  }

  private async policies(manager: EntityManager, site: AnchorSite): Promise<NewAnchor[]> {
    const rows = await sql<ActivationRow>(
      manager,
      `select activation.id, version, token.address as token, compiled_hash as hash
       from token join policy_activation activation on token_id = token.id
       where token.issuer_id = $1 and registry_id = $2 and token.address is not null and not failed
         and not exists (select from anchor join operation on operation.id = operation_id
           where anchor.activation_id = activation.id and status <> 'failed')
       order by activation.id`,
      [site.issuerId, site.registryId],
    );
    const due: NewAnchor[] = [];
    for (const { id, version, token, hash: known } of rows) {
      const hash = known ?? (await this.compiledHash(manager, id));
      if (hash) due.push({ site, activationId: id, anchored: { kind: 'policy', hash, version, token } });
    }
    return due;
  }

  /** For an activation that was replaced before the worker came to it. It waits while one of its modules is missing. */
  private async compiledHash(manager: EntityManager, activationId: string): Promise<string | undefined> {
    try {
      const activation = await this.activations.loadAnew(manager, activationId);
      return compilePolicy(activation.policy, await this.activations.names(manager, activation)).hash;
    } catch (error) {
      if (error instanceof DomainError) return undefined;
      throw error;
    }
  }
}
