import { Injectable } from '@nestjs/common';
import { diffPolicies, parsePolicy, type PolicyChange, type PolicySource } from '@gatehouse/modules';
import { DataSource } from 'typeorm';
import { Catalogue } from '../catalogue';
import type { FieldFault } from '../common';
import { findToken, type TokenRef } from '../tokens';
import { Activations } from './activations';
import { activeVersion, findVersion } from './policies.queries';
import { PolicyReview } from './policy-review';
import { PolicyVersion } from './policy.entities';

/** How many of the newest versions are searched for one that means the same. */
const VERSIONS_SEARCHED = 100;

export interface DiffView {
  /** Null stands for no policy. */
  from: number | null;
  /** Null for a policy that is not stored. */
  to: number | null;
  identical: boolean;
  changes: PolicyChange[];
}

export interface ValidationView {
  warnings: FieldFault[];
  diff: DiffView;
  /** A stored version that means the same. */
  sameAs: number | null;
}

/** Reviews and compares policies, stored or not, and stores nothing. */
@Injectable()
export class ComparisonQueries {
  constructor(
    private readonly dataSource: DataSource,
    private readonly catalogue: Catalogue,
    private readonly activations: Activations,
    private readonly policyReview: PolicyReview,
  ) {}

  /** `from` is the active version by default. */
  async diff(issuerId: string, symbol: string, version: number, from?: number): Promise<DiffView> {
    const { manager } = this.dataSource;
    const token = await findToken(manager, issuerId, symbol);
    const { body } = await findVersion(manager, token, version);
    return this.compare(token, from, version, await this.sourceOf(token, body));
  }

  /** The warnings as they are today, which need not be those that the draft got. */
  async warnings(issuerId: string, symbol: string, version: number): Promise<{ warnings: FieldFault[] }> {
    const { manager } = this.dataSource;
    const token = await findToken(manager, issuerId, symbol);
    const stored = await findVersion(manager, token, version);
    await this.activations.parseStored(manager, token, stored);
    return { warnings: await this.policyReview.review(manager, token, stored.body) };
  }

  async validate(issuerId: string, symbol: string, body: unknown, from?: number): Promise<ValidationView> {
    const { manager } = this.dataSource;
    const token = await findToken(manager, issuerId, symbol);
    const warnings = await this.policyReview.review(manager, token, body);
    const source = await this.sourceOf(token, body as object);
    const diff = await this.compare(token, from, null, source);
    return { warnings, diff, sameAs: diff.identical ? diff.from : await this.findEqual(token, source) };
  }

  private async compare(
    token: TokenRef,
    asked: number | undefined,
    to: number | null,
    source: PolicySource,
  ): Promise<DiffView> {
    const { manager } = this.dataSource;
    const from = asked ?? (await activeVersion(manager, token));
    const before = from === null ? null : await this.sourceOf(token, (await findVersion(manager, token, from)).body);
    const changes = diffPolicies(before, source);
    return { from, to, identical: changes.length === 0, changes };
  }

  private async findEqual(token: TokenRef, source: PolicySource): Promise<number | null> {
    const versions = await this.dataSource.manager.find(PolicyVersion, {
      where: { tokenId: token.id },
      order: { version: 'DESC' },
      take: VERSIONS_SEARCHED,
    });
    for (const { version, body } of versions) {
      if (diffPolicies(await this.sourceOf(token, body), source).length === 0) return version;
    }
    return null;
  }

  private async sourceOf({ issuerId, decimals }: TokenRef, body: object): Promise<PolicySource> {
    const registry = await this.catalogue.registryFor(this.dataSource.manager, issuerId);
    return { body, policy: parsePolicy(body, { registry, decimals }).policy ?? null };
  }
}
