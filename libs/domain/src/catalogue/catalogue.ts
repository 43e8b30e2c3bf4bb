import { Inject, Injectable } from '@nestjs/common';
import { catalogue, type CatalogueEntry, type ModuleDefinition, type ModuleRegistry } from '@gatehouse/modules';
import { keccak256 } from 'ethers';
import { DataSource, type EntityManager } from 'typeorm';
import { notFound } from '../common';
import { sql } from '../database';
import { SETTINGS, type Settings } from '../settings';
import { loadModules } from './load-modules';

export type ModuleStatus = 'built-in' | 'verified' | 'unverified';
export type ModuleView = CatalogueEntry & { status: ModuleStatus };

/** A third party's module, as the platform's administrator sees it. */
export interface InstalledModuleView {
  name: string;
  kind: ModuleDefinition['kind'];
  description: string;
  /** keccak-256 of the creation code of its contract. */
  codeHash: string;
  verified: boolean;
  /** The ids of the issuers that may use it while it is not verified. */
  issuers: string[];
}

/** The modules that this process has, and who may use them. */
@Injectable()
export class Catalogue {
  readonly installed: ModuleRegistry;
  private readonly thirdParty: Omit<InstalledModuleView, 'verified' | 'issuers'>[];

  constructor(
    @Inject(SETTINGS) settings: Settings,
    private readonly dataSource: DataSource,
  ) {
    this.installed = loadModules(settings.modulePackages);
    this.thirdParty = this.installed.all
      .filter(({ name }) => !this.installed.isBuiltIn(name))
      .map(({ name, kind, description, bytecode }) => ({
        name,
        kind,
        description,
        codeHash: keccak256(bytecode ?? '0x'),
      }));
  }

  /** The modules that an issuer may put in a policy. With no issuer, those that every issuer may. */
  async registryFor(manager: EntityManager, issuerId: string | null): Promise<ModuleRegistry> {
    return this.narrow(await this.standings(manager), issuerId);
  }

  async list(issuerId: string | null): Promise<ModuleView[]> {
    const standings = await this.standings(this.dataSource.manager);
    return catalogue(this.narrow(standings, issuerId)).map((entry) => {
      const standing = standings.find(({ name }) => name === entry.name);
      if (!standing) return { ...entry, status: 'built-in' };
      return { ...entry, status: standing.verified ? 'verified' : 'unverified' };
    });
  }

  listThirdParty(): Promise<InstalledModuleView[]> {
    return this.standings(this.dataSource.manager);
  }

  async getThirdParty(manager: EntityManager, name: string): Promise<InstalledModuleView> {
    const standing = (await this.standings(manager)).find((candidate) => candidate.name === name);
    if (!standing) throw notFound('module', name);
    return standing;
  }

  private narrow(standings: InstalledModuleView[], issuerId: string | null): ModuleRegistry {
    const hidden = standings.filter(({ verified, issuers }) => !verified && !issuers.includes(issuerId ?? ''));
    if (hidden.length === 0) return this.installed;
    return this.installed.filter((definition) => !hidden.some(({ name }) => name === definition.name));
  }

  private async standings(manager: EntityManager): Promise<InstalledModuleView[]> {
    if (this.thirdParty.length === 0) return [];
    return sql<InstalledModuleView>(
      manager,
      `select installed.*,
         exists (select from module_verification where module = name and code_hash = "codeHash") as verified,
         array(select issuer_id::text from module_registration where module = name order by created_at) as issuers
       from json_to_recordset($1) as installed(name text, kind text, description text, "codeHash" text)
       order by name`,
      [JSON.stringify(this.thirdParty)],
    );
  }
}
